/* The part of the data in view. Linked panes share one, so all of it is in fractions. */
#pragma once

#include "ui/draw/look.h"
#include "ui/draw/pen.h"

typedef struct {
    double start, length;
} Span;

typedef enum {
    SPAN_WHOLE, /* never zoomed */
    SPAN_ACROSS,
    SPAN_DOWN,
    SPAN_TIME,
    SPAN_FREQUENCY,
    SPAN_COUNT,
} SpanName;

typedef struct {
    Span spans[SPAN_COUNT];
    Point pointer; /* over a picture, or NAN */
    Point line[2]; /* the ends of a profile, or NAN */
    double wipe;   /* where the second picture begins */
    Look look;
} Viewport;

Viewport viewport_whole(void);
void viewport_reset_zoom(Viewport *viewport);
/* `about` is the fraction of the span that stays in place. */
void span_zoom(Span *span, double factor, double about);
void span_pan(Span *span, double lengths);

/* As text, for a project. The pointer is left out. */
char *viewport_to_text(const Viewport *viewport);
/* Text that is no viewport changes nothing. */
void viewport_from_text(Viewport *viewport, const char *text);
