/* Every setting, described once. Flags, controls, projects and lessons all come from this table. */
#pragma once

#include "app/base/error.h"
#include "app/base/number-text.h"

typedef struct {
    size_t count;
    PdncgStage stages[PDNCG_MAX_STAGES];
} Schedule;

/* A plain value: copy it by assignment. Its strings are static. */
typedef struct {
    /* Sampling an original. */
    const char *operator_name; /* from the library's registry */
    const char *pattern; /* auto, uniform, variable, lowest, radial, cartesian, gaussian, signs */
    double ratio;
    bool scramble;
    bool drop_mean;    /* leave the constant row out */
    double noise_psnr; /* 0: none */
    int seed;
    int size; /* the longer side of a picture is reduced to this; 0: full size */
    /* The model. A number that is 0 is automatic. */
    const char *model; /* "auto", or from the library's registry */
    int levels;
    double c, mu, rho;
    /* The method. */
    const char *method;         /* pdncg, newton, pdhg */
    const char *profile;        /* default, paper */
    const char *continuation;   /* auto, paper, off, custom */
    const char *preconditioner; /* in the order of PdncgPreconditioner */
    Schedule stages;
    double tol, eta, tau1, tau2, pdhg_step;
    int inner_iterations, max_iterations, threads;
} Settings;

typedef enum {
    SETTING_REAL,
    SETTING_INTEGER,
    SETTING_SWITCH,
    SETTING_CHOICE,
    SETTING_STAGES
} SettingType;
typedef enum {
    SETTING_SAMPLING,
    SETTING_MODEL,
    SETTING_METHOD
} SettingGroup;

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
    const char *zero_word; /* "auto", "none" or "full" where 0 has that meaning */
    double least, most;
    bool logarithmic;
    /* Fills `choice`; false past the last. */
    bool (*choice_at)(size_t index, Choice *choice);
    const char *unit; /* or NULL */
} Setting;

/* NULL past the last, or for an unknown name. */
const Setting *setting_at(size_t index);
const Setting *setting_find(const char *name);
/* "a, b, c" */
char *setting_list_choices(const Setting *setting);

Settings settings_defaults(void);
/* Text always has a decimal point and round-trips exactly. A switch is "true" or "false". Stages
 * are "c:mu:steps:on|off", separated by commas. */
bool settings_set_text(Settings *settings, const char *name, const char *text, GError **error);
char *settings_get_text(const Settings *settings, const Setting *setting);
/* For real, integer and switch settings; the value is clamped to the range. */
void settings_set_number(Settings *settings, const Setting *setting, double value);
double settings_get_number(const Settings *settings, const Setting *setting);
/* Applies "name=value name=value …". */
bool settings_apply(Settings *settings, const char *assignments, GError **error);
bool settings_differ(const Settings *a, const Settings *b, const Setting *setting);
bool settings_equal_in(const Settings *a, const Settings *b, SettingGroup group);
/* "c = 0.02, μ = 1e-4": the values in `settings` that differ from `before`. Empty if none. */
char *settings_describe_change(const Settings *settings, const Settings *before);
/* A quoted `pdncg solve` line. `arguments` name the source; `sampled` adds the sampling flags. */
char *settings_command(const Settings *settings, const char *const *arguments, bool sampled,
                       const char *output);

/* To and from the library's settings. The first borrows the stages. */
PdncgSettings settings_for_library(const Settings *settings);
void settings_take_resolved(Settings *settings, const PdncgSettings *resolved);
