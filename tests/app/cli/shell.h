/* Runs the built `pdncg` as a user does. */
#pragma once

#include "tests/app/support/helpers.h"

#include <json-glib/json-glib.h>

/* Puts the command on the PATH and runs the tests, each of which starts in an empty folder. */
int run_command_tests(void);
/* The test finds scene.npy, a 12×16 picture, and set.npz, half of its DCT, in its folder. */
void add_command_test(const char *path, void (*test)(void));

/* Runs a line of shell, which must end with `status` and print `words`, on either stream. */
G_GNUC_PRINTF(3, 4) void expect(int status, const char *words, const char *format, ...);
/* Starts `pdncg` with a terminal for its standard error, and signals it once it has printed
 * `words`. Returns the wait status. */
int signal_after(const char *words, int signal_number, const char *arguments);

JsonObject *read_report(const char *path);
/* The relative distance between two files' arrays. */
double distance_between(const char *path, const char *other);
