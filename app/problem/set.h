/* The measurement set: a problem as a NumPy .npz. */
#pragma once

#include "app/formats/data-file.h"
#include "app/problem/planes.h"

bool set_write(const char *path, const Problem *problem, GError **error);

/* These two keep a set among other entries, with `prefix` before each name. */
void set_add_entries(NpzWriter *writer, const char *prefix, const Problem *problem);
Problem *set_from_entries(const DataFile *file, const char *prefix, GError **error);
bool file_is_set(const DataFile *file);
/* A user's own set, whose readings may have gaps: see problem_without_gaps. */
Problem *set_with_gaps(const DataFile *file, GError **error);
/* The entry that holds a kernel, a matrix or blocks. */
const char *set_entries_name(PdncgEntries entries);

/* Moves the numbers of a matrix or of blocks into the problem's operator. */
void problem_take_entries(Problem *problem, Array *array);
