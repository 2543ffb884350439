#include "ui/draw/viewport.h"

#include "app/base/number-text.h"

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

enum {
    STORED_NUMBERS = 2 * SPAN_COUNT + 7
};

static void list_numbers(Viewport *viewport, double *numbers[STORED_NUMBERS])
{
    double *const others[] = {&viewport->look.level, &viewport->look.width, &viewport->wipe,
                              &viewport->line[0].x,  &viewport->line[0].y,  &viewport->line[1].x,
                              &viewport->line[1].y};
    for (int i = 0; i < SPAN_COUNT; i++) {
        *numbers++ = &viewport->spans[i].start;
        *numbers++ = &viewport->spans[i].length;
    }
    memcpy(numbers, others, sizeof others);
}

char *viewport_to_text(const Viewport *viewport)
{
    Viewport copy = *viewport;
    double *numbers[STORED_NUMBERS];
    GString *text = g_string_new(NULL);
    list_numbers(&copy, numbers);
    g_string_printf(text, "%s %s", copy.look.map->name, copy.look.shows_scale ? "scale" : "plain");
    for (int i = 0; i < STORED_NUMBERS; i++)
        g_string_append_printf(text, " %s",
                               isnan(*numbers[i]) ? "none" : number_text(*numbers[i], 0).text);
    return g_string_free(text, FALSE);
}

void viewport_from_text(Viewport *viewport, const char *text)
{
    g_auto(GStrv) words = g_strsplit(text, " ", -1);
    if (g_strv_length(words) != STORED_NUMBERS + 2 || !colour_map_find(words[0]))
        return;
    double *numbers[STORED_NUMBERS], value = 0;
    *viewport = viewport_whole();
    viewport->look.map = colour_map_find(words[0]);
    viewport->look.shows_scale = g_str_equal(words[1], "scale");
    list_numbers(viewport, numbers);
    for (int i = 0; i < STORED_NUMBERS; i++)
        if (number_parse(words[i + 2], &value) && value >= 0)
            *numbers[i] = numbers[i] == &viewport->look.width ? value : MIN(value, 1);
    /* Moves of nothing bring each value within its limits. */
    viewport->spans[SPAN_WHOLE] = (Span){0, 1};
    for (int i = 0; i < SPAN_COUNT; i++)
        span_zoom(&viewport->spans[i], 1, 0);
    look_drag(&viewport->look, 0, 0);
    if (isnan(viewport->line[0].y + viewport->line[1].x + viewport->line[1].y))
        viewport->line[0].x = NAN;
}
