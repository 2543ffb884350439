/* Every setting, described once. Flags, controls, projects and lessons all come from this table. */
#pragma once

#include "app/base/number-text.h"
#include "app/settings/model.h"
#include "app/settings/region.h"
#include "app/settings/schedule.h"

/* A plain value: copy it by assignment. Its strings are static. */
typedef struct {
    /* Sampling an original. */
    const char *operator_name; /* from the library's registry */
    const char *pattern;       /* auto, gaussian, signs, or one of patterns.h */
    double ratio;
    bool scramble;
    bool drop_mean;       /* leave the constant row out */
    double noise_psnr;    /* 0: none */
    const char *noise_on; /* pixels, readings */
    bool colour;          /* keep an original's colour, rather than take its luminance */
    int seed;
    int size; /* the longer side of a picture is reduced to this; 0: full size */
    /* Restoring a picture, in the pixels of its file. */
    const char *blur; /* psf, none, gaussian, disc, motion */
    double blur_size, blur_angle;
    Region region;
    double axis_shift; /* of a scan, measured or simulated */
    /* The model. A number that is 0 is automatic. */
    const char *model; /* see model.h */
    int levels;
    double c, mu, rho;
    double residual; /* the ‖Ax − b‖ that an automatic c aims for; 0: cross-validation */
    double chroma;
    double min, max; /* infinite where there is no bound */
    bool fits_offset;
    /* The method. */
    const char *method;         /* pdncg, newton, pdhg */
    const char *profile;        /* default, paper */
    const char *continuation;   /* auto, paper, off, custom */
    const char *preconditioner; /* in the order of PdncgPreconditioner */
    const char *warm_up;        /* in the order of PdncgWarmUp */
    Schedule stages;
    double tol, eta, tau1, tau2, pdhg_step;
    int inner_iterations, max_iterations, threads;
    int tile;
} Settings;

typedef enum {
    SETTING_REAL,
    SETTING_INTEGER,
    SETTING_SWITCH,
    SETTING_CHOICE,
    SETTING_STAGES,
    SETTING_REGION
} SettingType;
typedef enum {
    SETTING_SAMPLING,
    SETTING_MODEL,
    SETTING_METHOD
} SettingGroup;

/* How readily the window shows a setting. Its group says where. */
typedef enum {
    SETTING_ADVANCED,
    SETTING_FOLDED, /* behind the line that says how the picture is measured */
    SETTING_ADDED,  /* offered by Add, and in sight while it is in use */
    SETTING_ALWAYS
} Prominence;

/* Titles, labels and help are marked for translation: show them through _(). */
typedef struct {
    const char *name, *title;
} Choice;

typedef struct {
    const char *name;  /* the flag without its dashes */
    const char *label; /* in the window */
    const char *help;  /* in plain words */
    SettingGroup group;
    SettingType type;
    size_t offset;
    const char *default_text;
    const char *zero_word; /* "auto", "none" or "full": stands for `unset` */
    double least, most;
    bool logarithmic;
    bool is_sum;          /* of choices, as in model.h */
    bool is_for_pictures; /* it applies only to one that is being restored */
    bool is_for_scans;    /* and this only to CT, measured or simulated */
    /* Fills `choice`; false past the last. */
    bool (*choice_at)(size_t index, Choice *choice);
    const char *unit; /* or NULL */
    double unset;     /* 0, but infinite for a bound */
    Prominence prominence;
    bool changes_only_work; /* and never the result */
} Setting;

/* NULL past the last, or for an unknown name. */
const Setting *setting_at(size_t index);
const Setting *setting_find(const char *name);
/* The translated title of a choice. */
const char *setting_choice_title(const Setting *setting, const char *name);
/* "a, b, c" */
char *setting_list_choices(const Setting *setting);

Settings settings_defaults(void);
/* Text always has a decimal point and round-trips exactly. A switch is "true" or "false". Stages
 * are "c:mu:steps:on|off", separated by commas. */
bool settings_set_text(Settings *settings, const char *name, const char *text, GError **error);
char *settings_get_text(const Settings *settings, const Setting *setting);
/* For real, integer and switch settings; the value is clamped to the range, unless it is the
 * setting's `unset`. Giving one of c and residual makes the other automatic. */
void settings_set_number(Settings *settings, const Setting *setting, double value);
double settings_get_number(const Settings *settings, const Setting *setting);
/* Whether a number has the value that its `zero_word` stands for. */
bool settings_is_unset(const Settings *settings, const Setting *setting);
bool settings_have_bounds(const Settings *settings);
/* Fails if settings that are each in range contradict one another. */
bool settings_check(const Settings *settings, GError **error);
/* Applies "name=value name=value …". */
bool settings_apply(Settings *settings, const char *assignments, GError **error);
bool settings_differ(const Settings *a, const Settings *b, const Setting *setting);
bool settings_equal_in(const Settings *a, const Settings *b, SettingGroup group);
bool settings_equal(const Settings *a, const Settings *b);
/* In the window's words: "c = 0.02", "Preconditioner: None". */
char *settings_describe(const Settings *settings, const Setting *setting);
/* The same for all values in `settings` that differ from `before`. Empty if none. */
char *settings_describe_change(const Settings *settings, const Settings *before);
/* A quoted `pdncg solve` line. `arguments` name the source; `sampled` adds the sampling flags. */
char *settings_command(const Settings *settings, const char *const *arguments, bool sampled,
                       const char *output);

/* To and from the library's settings. The first borrows the stages. */
PdncgSettings settings_for_library(const Settings *settings);
void settings_take_resolved(Settings *settings, const PdncgSettings *resolved);
