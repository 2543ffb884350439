/* How to read a file: the text of each import flag, or NULL to work it out. An array is named as
 * FILE, FILE:VARIABLE or, within the input, :VARIABLE. */
#pragma once

#include "app/settings/settings.h"

enum {
    IMPORT_MAX_OWN_FLAGS = 32
};

typedef struct {
    char *as; /* the kind of source */
    char *matrix, *data;
    char *image;    /* an array to open as an original, in place of the two above */
    char *slice;    /* of a stack, from 0 */
    char *shape;    /* HxW, or N for a signal */
    char *order;    /* row, column */
    char *layout;   /* rows, columns: where the matrix has its patterns */
    char *flatten;  /* row, column: how an array of readings becomes a list */
    char *pairs;    /* alternate, halves */
    char *hadamard; /* natural, sequency, and the same with 01 for 0/1 patterns */
    char *kspace;   /* centred, corner, centred-both, corner-centred */
    char *zeros;    /* measured, unmeasured */
    char *repeats;  /* merge, keep */
    char *keep;     /* a share in (0, 1] */
    char *subset;   /* random, first, coarsest */
    char *truth;    /* an array, or "all" for the solution from all the readings */
    struct {
        const char *name;
        char *text;
    } own[IMPORT_MAX_OWN_FLAGS]; /* of the flags that a kind of source declares in its own file */
} ImportOptions;

typedef struct {
    const char *name;  /* the flag without its dashes */
    const char *label; /* in the window; pass it and `help` through _() */
    const char *placeholder, *help;
    const Choice *choices; /* ended by a NULL name; NULL for free text */
    bool names_array;      /* it takes FILE[:VARIABLE], or one of its `choices` */
    const char *hint;      /* for an empty entry in the window; or NULL */
    size_t offset;         /* of its field, plus 1; 0 for a kind's own flag */
} ImportFlag;

/* The flags that have a field above, ended by a NULL name. For all flags, see import_flag_at. */
extern const ImportFlag shared_import_flags[];

const char *import_options_get(const ImportOptions *options, const ImportFlag *flag);
/* Where the flag's text is kept. */
char **import_options_place(ImportOptions *options, const ImportFlag *flag);
/* Copies `text`, which may be NULL. */
void import_options_set(ImportOptions *options, const ImportFlag *flag, const char *text);
ImportOptions import_options_copy(const ImportOptions *options);
void import_options_clear(ImportOptions *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ImportOptions, import_options_clear)

/* Frees the text at `place`, and puts `text` there. */
void replace_text(char **place, char *text);

typedef struct {
    size_t height, width; /* 0 while unknown */
    bool is_signal;
} Shape;

bool parse_shape(const char *text, Shape *shape);
bool parse_share(const char *text, double *share);
/* The FILE of FILE[:VARIABLE], which may be empty. */
char *split_reference(const char *reference, const char **variable);
