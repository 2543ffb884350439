/* How a kind of source gives its slices. Its `read` makes one slice, and says here how many there
 * are. The others are opened with the options as it left them, so what it finds once and writes
 * into import->options, such as an axis of rotation, holds for the whole volume. */
#pragma once

#include "app/import/variables.h"

/* The slice to read, of the `count` in the file of this name: the one that --slice names, or else
 * the middle one of its range or of all. Every call in one import gives the same. */
bool import_choose_slice(Import *import, const char *name, size_t count, size_t *slice);
/* That slice of an array, whether the array is in memory or was left in its file. */
Array *import_read_slice(Import *import, Variable variable, size_t axis);
/* For a kind that cuts an array by itself: says that each slice needs only its own part. Trials
 * that come before the slice is chosen do not count. */
void import_note_slices(const Import *import, Variable variable, size_t axis);
/* Goes through all of 0 to `count` − 1 from the middle outwards, as `turn` does from 0. */
size_t nearest_to_middle(size_t count, size_t turn);
/* For an array that turns out to be no stack: points `variable` at all of its values. */
bool import_load_whole(const Import *import, Variable *variable);
