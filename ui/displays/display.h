/* All that a pane can show of the run in the window. A new display is one function and one line in
 * the table in display.c. */
#pragma once

#include "ui/displays/input.h"
#include "ui/draw/tile.h"

typedef enum {
    DISPLAY_PICTURES,
    DISPLAY_SIGNALS, /* offered only for signals */
    DISPLAY_INSIDE,
    DISPLAY_PLOTS,
    DISPLAY_GROUPS,
} DisplayGroup;

/* Panes zoom together, and share their contrast, only within one domain. */
typedef enum {
    DOMAIN_IMAGE,
    DOMAIN_READINGS,
    DOMAIN_COEFFICIENTS,
    DOMAIN_COUNT
} Domain;

typedef struct {
    const char *name, *title, *help;
    DisplayGroup group;
    guint depends; /* the changes that outdate it */
    /* Called only while a run is shown. */
    Tile *(*build)(const DisplayInput *in, int variant);
    int variant;
    bool (*applies)(const Problem *problem); /* NULL if it is offered for all */
    Domain domain;
    bool flips; /* to the ghost, while the user asks for that */
    bool needs_spectra;
} Display;

/* NULL past the last, or for an unknown name. */
const Display *display_at(size_t index);
const Display *display_find(const char *name);
/* `problem` may be NULL. */
bool display_suits(const Display *display, const Problem *problem);
/* Some are named after the problem that is shown. */
const char *display_title(const Display *display, const LiveSolve *live);
/* While c is being chosen, the search takes the place of the error. */
const Display *display_in_effect(const Display *display, const LiveSolve *live);
Tile *display_build(const Display *display, const Workbench *workbench);
/* Where readings or coefficients lie pixel for pixel on the picture, they are in its domain. */
Domain display_domain(const Display *display, const Run *run);
