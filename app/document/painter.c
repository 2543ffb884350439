#include "app/document/painter.h"

#include "app/problem/mask.h"

#include <math.h>

struct Painter {
    LiveSolve *live;
    Setup *setup;
    Brush brush;
    guint gesture;
    double x, y, radius;
    bool measures;
};

Painter *painter_new(LiveSolve *live)
{
    Painter *painter = g_new0(Painter, 1);
    painter->live = live;
    painter->setup = live_solve_setup(live);
    return painter;
}

void painter_free(Painter *painter)
{
    g_free(painter);
}

Brush *painter_brush(Painter *painter)
{
    return &painter->brush;
}

/* A picture's mask covers all of it, whatever part is shown. */
static PdncgShape mask_shape(const Problem *problem)
{
    return problem->picture ? problem->picture->whole
                            : (PdncgShape){problem->spec.height, problem->spec.width};
}

static uint8_t *copy_holes(GBytes *painted, PdncgShape shape)
{
    const size_t size = shape.height * shape.width;
    return painted && g_bytes_get_size(painted) == size
               ? g_memdup2(g_bytes_get_data(painted, NULL), size)
               : memset(g_malloc(size), 1, size);
}

static const Problem *shown_problem(const Painter *painter)
{
    const Run *run = live_solve_shown(painter->live);
    return run ? run->problem : NULL;
}

static uint8_t *copy_mask(const Painter *painter)
{
    const Problem *problem = shown_problem(painter);
    GBytes *mask = setup_mask(painter->setup);
    if (!problem)
        return NULL;
    if (problem->picture)
        return copy_holes(mask, mask_shape(problem));
    if (mask && g_bytes_get_size(mask) == problem_pixels(problem))
        return g_memdup2(g_bytes_get_data(mask, NULL), problem_pixels(problem));
    return problem_mask(problem);
}

Field *painter_mask(const Painter *painter)
{
    const Problem *problem = shown_problem(painter);
    g_autofree uint8_t *mask = !problem           ? NULL
                               : problem->picture ? problem_mask(problem)
                                                  : copy_mask(painter);
    if (!mask)
        return NULL;
    Field *field = field_new(FIELD_MASK, problem->spec.height, problem->spec.width, 0);
    for (size_t i = 0; i < problem_pixels(problem); i++) {
        field->values[i] = mask[i];
        field->share += mask[i];
    }
    field->share /= (double)problem_pixels(problem);
    return field;
}

void painter_begin(Painter *painter, double x, double y, double radius, bool measures)
{
    painter->gesture = setup_new_gesture(painter->setup);
    painter->x = x;
    painter->y = y;
    painter->radius = radius;
    painter->measures = measures;
    painter_extend(painter, x, y);
}

/* Applies the brush along the line from the stroke's last place. Returns whether anything changed.
 */
static bool brush_to(const Painter *painter, double x, double y, uint8_t *mask)
{
    const Problem *shown = shown_problem(painter),
                  *measured = setup_source(painter->setup)->measured;
    const PdncgShape shape = mask_shape(shown);
    const Region place =
        shown->picture ? shown->picture->place : (Region){0, 0, shape.width, shape.height};
    g_autofree uint8_t *available = measured && !shown->picture && !problem_can_measure(measured)
                                        ? problem_mask(measured)
                                        : NULL;
    const double width = (double)place.width, height = (double)place.height;
    const double dx = (x - painter->x) * width, dy = (y - painter->y) * height;
    const double reach = MAX(painter->radius * MAX(width, height), M_SQRT1_2);
    bool has_changed = false;
    for (size_t row = 0; row < place.height; row++) {
        for (size_t column = 0; column < place.width; column++) {
            const size_t i = (place.top + row) * shape.width + place.left + column;
            const double px = (double)column + 0.5 - painter->x * width;
            const double py = (double)row + 0.5 - painter->y * height;
            const double along = (px * dx + py * dy) / MAX(dx * dx + dy * dy, 1e-12);
            const double off_x = px - CLAMP(along, 0, 1) * dx, off_y = py - CLAMP(along, 0, 1) * dy;
            const bool is_touched = off_x * off_x + off_y * off_y <= reach * reach;
            if (is_touched && mask[i] != painter->measures && (!available || available[i])) {
                mask[i] = painter->measures;
                has_changed = true;
            }
        }
    }
    return has_changed;
}

void painter_extend(Painter *painter, double x, double y)
{
    g_autofree uint8_t *mask = copy_mask(painter);
    const bool has_changed = mask && brush_to(painter, x, y, mask);
    const PdncgShape shape = mask ? mask_shape(shown_problem(painter)) : (PdncgShape){0};
    const size_t size = shape.height * shape.width;
    painter->x = x;
    painter->y = y;
    if (!has_changed || !memchr(mask, 1, size))
        return;
    g_autoptr(GBytes) painted = g_bytes_new_take(g_steal_pointer(&mask), size);
    setup_set_mask(painter->setup, painted, painter->gesture);
}
