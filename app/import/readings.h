/* From the array import->data to a list of readings, in which NaN marks one that is missing. */
#pragma once

#include "app/import/variables.h"
#include "app/problem/problem.h"

/* With --pairs, a text table of two columns is the data, rather than one of its columns. */
void import_prefer_pair_table(Import *import);
/* Whether the data are a whole 2-D array, and not a list or a table of pairs. */
bool import_data_is_grid(const Import *import);
/* Real readings, with pairs combined. Where `keeps_grid`, an array goes row by row; otherwise in
 * its file's own order. Where `doubts_zeros`, zeros are unmeasured unless chance explains them. */
double *import_readings(Import *import, bool keeps_grid, bool doubts_zeros, size_t *count);
/* Where the negative or positive half of a pair lies, of `count` pairs. */
size_t pair_member(const Import *import, size_t pair, size_t count, bool negative);

/* For `count` readings of `size` numbers each: notes those that are not finite and, if --zeros says
 * that they are unmeasured, marks those that are zero. */
void import_mark_missing(Import *import, double *readings, size_t count, size_t size);
/* Warns if zeros were taken as readings although many of them are hard to believe. */
void import_warn_of_zeros(Import *import, const Problem *problem);
