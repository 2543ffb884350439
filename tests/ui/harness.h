/* Starts the real application for a test, with settings in memory and folders of its own, and works
 * its window as a user would. Any GTK warning fails the test. */
#pragma once

#include "ui/shell/window.h"
#include "ui/widgets/canvas.h"

/* All NULL while no window is open. */
typedef struct {
    GtkWidget *window;
    Workbench *workbench;
    Setup *setup;
    LiveSolve *live;
    Document *document;
} Harness;

typedef void (*HarnessTest)(Harness *harness);

/* Takes the place of g_test_init. Returns whether there is a display. */
bool harness_init(int *argc, char ***argv);
/* The test begins with no window and fresh settings, and is skipped without a display. A window
 * that it leaves open is closed. */
void harness_add(const char *path, HarnessTest test);
/* Takes the place of g_test_run. */
int harness_run(void);
/* For a program that is not a GLib test: starts the application, or removes it and its folders. */
bool harness_start(void);
void harness_finish(void);

/* As from the command line, with a file or NULL. Returns once the window shows, maybe mid-solve. */
void harness_open(Harness *harness, const char *path);
/* Opens a window on the phantom at this working size, and waits for its one run. */
void harness_open_small(Harness *harness, int size);
/* Discards unsaved work if asked, and checks that its widgets and workbench are freed. */
void harness_close(Harness *harness);

/* Activates an action such as "bench.set('c=0.1')" on a widget, and checks that it exists. */
void harness_do(void *widget, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Activates an action that takes a file. */
void harness_do_file(void *widget, const char *action, const char *path);
/* Applies settings such as "c=0.1 mu=1e-3" and settles. Returns the run, which has converged. */
Run *harness_solve(Harness *harness, const char *settings);
/* Runs what Copy as Command gives in a shell, as its user would, and compares the result. */
void harness_assert_command_agrees(Harness *harness);
/* Opens a fold of the sidebar: "Measurement" or "Advanced". */
void harness_unfold(Harness *harness, const char *name);
/* Types into an entry and presses Enter. */
void harness_type(GtkWidget *entry, const char *text);
/* Picks the first item that contains the text. */
void harness_choose(GtkWidget *drop_down, const char *text);

/* Runs the main loop until the condition holds, and fails after a minute. */
#define HARNESS_AWAIT(condition)                                                                   \
    for (const gint64 since_ = g_get_monotonic_time();                                             \
         harness_waits((condition), since_, G_STRLOC ": " #condition);)                            \
    g_main_context_iteration(NULL, TRUE)
bool harness_waits(bool holds, gint64 since, const char *awaited);
/* Returns when a whole frame has been laid out and drawn. */
void harness_draw(void *widget);
/* Waits until nothing is being solved, read or saved, and the outcome is drawn. */
void harness_settle(Harness *harness);

/* The widgets of that type that show within `root`, in order. */
GPtrArray *harness_find_all(void *root, GType type);
/* The first of them that, or a descendant of which, has a text, tooltip, tile title or name (from
 * widget_describe or the "name" property) containing `text`. NULL matches all; NULL if none. */
void *harness_find(void *root, GType type, const char *text);
/* The same, but it must be there. */
void *harness_get(void *root, GType type, const char *text);
/* What the canvas with that title shows. */
const Tile *harness_tile(void *root, const char *title);
/* The dialog of that type that is open, or NULL. */
void *harness_dialog(GType type);
/* Waits for a question and gives the response: "save", "discard" or "close". */
void harness_answer(const char *response);
/* What the bar for failures says; NULL while it is hidden. */
const char *harness_failure(const Harness *harness);

/* These strings last until the program ends. A name in a folder that is removed at the end: */
const char *harness_path(const char *name);
/* A file in the build folder: */
const char *harness_built(const char *name);
/* A file in ../shared; where that is absent it marks the test as skipped and returns NULL: */
const char *harness_shared(const char *name);
