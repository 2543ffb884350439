/* What the import-*.c files share. */
#pragma once

#include "app/import/import.h"

typedef struct {
    size_t height, width; /* 0 while unknown */
    bool is_signal;
} Shape;

/* An array and the file it is in. Before the roles are settled `array` may be NULL: any of them. */
typedef struct {
    const DataFile *file;
    const Array *array;
} Variable;

typedef struct {
    Importer *importer;
    const DataFile *input; /* or NULL */
    ImportOptions options; /* as given, and then as worked out */
    Variable matrix, data, truth;
    Shape shape;
    bool patterns_last; /* they are the columns of the matrix, or the stack's last axis */
    GPtrArray *notices;
    GCancellable *cancellable;
    GError **error;
} ImportJob;

/* import-options.c */

void replace_text(char **place, char *text);
bool parse_shape(const char *text, Shape *shape);
bool parse_share(const char *text, double *share);

/* import-roles.c: which array is what. */

/* A NULL `reference` is the input. */
bool job_locate(const ImportJob *job, const char *reference, Variable *variable);
/* Narrows `variable` to its one array with from `least` to `most` long axes. `flag` would name it.
 */
bool job_choose(const ImportJob *job, Variable *variable, size_t least, size_t most,
                const char *flag);
size_t count_arrays(const DataFile *file, size_t least, size_t most);
/* Settles job->matrix, job->data and job->patterns_last. */
bool job_match_patterns(ImportJob *job);
/* Settles job->shape for `n` pixels. */
bool job_settle_shape(ImportJob *job, size_t n);
/* Settles whether a list of pixels runs down the columns, if it comes from `file`. */
bool job_by_columns(ImportJob *job, const DataFile *file);
/* Real and finite, or else an error that names the file. */
bool job_check_numbers(const ImportJob *job, Variable variable, bool may_be_complex);
char *job_reference(const ImportJob *job, Variable variable);
/* "both.mat:Phi (120×192)" */
char *variable_describe(Variable variable);

/* Each builds a problem from all the readings. */

Problem *import_matrix(ImportJob *job);
Problem *import_hadamard(ImportJob *job);
Problem *import_kspace(ImportJob *job);
/* The readings, with pairs combined. */
double *import_readings(ImportJob *job, size_t *count);
/* Where the negative or positive half of a pair lies, of `count` pairs. */
size_t pair_member(const ImportJob *job, size_t pair, size_t count, bool negative);
