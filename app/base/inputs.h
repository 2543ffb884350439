/* The files that were read, known by device and inode, so that no name or link lets a writer
 * replace one. Any thread may call these. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Its files are inputs for as long as it is held. */
typedef struct Inputs Inputs;

Inputs *inputs_new(void);
Inputs *inputs_ref(Inputs *inputs);
void inputs_unref(Inputs *inputs);

void inputs_add(Inputs *inputs, const char *path);

/* For a program that does one thing and ends: from now on, what was read stays an input. */
void inputs_keep_all(void);
/* For a program's own file, which it has read in order to bring it up to date. */
void inputs_release(const char *path);

bool is_an_input(const char *path);
