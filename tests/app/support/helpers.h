/* What the tests of files and problems share. */
#pragma once

#include "app/import/import.h"

/* Runs the tests in a scratch folder whose name has spaces, quotes and non-ASCII letters. */
int run_in_scratch_folder(void);
/* These paths stay valid to the end. */
const char *fixture(const char *name);
const char *shared_file(const char *name);
/* False, after marking the test as skipped, if the shared files are absent. */
bool need_shared(void);

void put_file(const char *path, const void *bytes, size_t size);
GBytes *get_file(const char *path);
size_t count_files(const char *folder);

/* These assert success. `flags` are as on the command line, split at spaces. */
DataFile *must_read(const char *path);
Source *must_open(const char *path, const char *flags);
Problem *must_import(const char *path, const char *flags);
Settings settings_from(const char *assignments);
Problem *must_sample(const Source *source, const char *assignments);
Source *random_original(size_t height, size_t width);

void assert_refused(const char *path, const char *flags, AppError code, const char *words);
/* Clears the error. */
void assert_error(GError **error, AppError code, const char *words);
void assert_near(const double *found, const double *expected, size_t count, double tolerance);
/* That measuring `x` gives the problem's readings. */
void assert_measures(const Problem *problem, const double *x, double tolerance);
void assert_same_problem(const Problem *a, const Problem *b);
bool has_notice(const GPtrArray *notices, const char *words);
