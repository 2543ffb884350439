/* How a grey picture's values become colours. Linked panes share one. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    COLOUR_STOPS = 5
};

typedef struct {
    const char *name, *title;     /* pass the title through _() */
    uint32_t stops[COLOUR_STOPS]; /* 0xRRGGBB, from the lowest value to the highest */
} ColourMap;

/* The first is plain grey. NULL past the last, or for an unknown name. */
const ColourMap *colour_map_at(size_t index);
const ColourMap *colour_map_find(const char *name);

typedef struct {
    const ColourMap *map;
    double level, width; /* the middle and length of the scale, in fractions of a picture's range */
    bool shows_scale;    /* even where it is the plain one */
} Look;

Look look_plain(void);
bool look_has_own_contrast(const Look *look);
bool look_needs_scale(const Look *look);
/* By a drag, in fractions of the picture: rightwards for more contrast, and up for brighter. */
void look_drag(Look *look, double across, double down);
