#include "ui/draw/viewport.h"

#include <math.h>

static const double SHORTEST_SPAN = 1.0 / 512;

Viewport viewport_whole(void)
{
    Viewport viewport = {
        .pointer = {NAN, NAN}, .line = {{NAN, NAN}, {NAN, NAN}}, .wipe = 0.5, .look = look_plain()};
    viewport_reset_zoom(&viewport);
    return viewport;
}

void viewport_reset_zoom(Viewport *viewport)
{
    for (int i = 0; i < SPAN_COUNT; i++)
        viewport->spans[i] = (Span){0, 1};
}

void span_zoom(Span *span, double factor, double about)
{
    const double length = CLAMP(span->length / factor, SHORTEST_SPAN, 1);
    span->start += about * (span->length - length);
    span->length = length;
    span_pan(span, 0);
}

void span_pan(Span *span, double lengths)
{
    span->start = CLAMP(span->start + lengths * span->length, 0, 1 - span->length);
}
