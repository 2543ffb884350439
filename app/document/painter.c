#include "app/document/painter.h"

#include "app/problem/mask.h"

#include <math.h>

enum {
    UNDO_DEPTH = 64,
    UNDO_BYTES = 128 << 20
};

struct Painter {
    LiveSolve *live;
    Brush brush;
    GQueue earlier; /* GBytes, or NULL for the unpainted mask; newest first */
    GBytes *latest; /* what this painter last gave the live solve */
    guint gesture;
    double x, y, radius;
    bool measures;
    bool has_marked; /* this stroke has changed the mask */
};

Painter *painter_new(LiveSolve *live)
{
    Painter *painter = g_new0(Painter, 1);
    painter->live = live;
    return painter;
}

static void forget(Painter *painter)
{
    g_queue_clear_full(&painter->earlier, (GDestroyNotify)g_bytes_unref);
    g_clear_pointer(&painter->latest, g_bytes_unref);
}

void painter_free(Painter *painter)
{
    forget(painter);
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

static uint8_t *copy_mask(const LiveSolve *live)
{
    const Problem *problem = live->shown.run ? live->shown.run->problem : NULL;
    if (!problem)
        return NULL;
    const bool is_browsing = live->state == LIVE_IDLE && live->setup.painted != problem;
    if (problem->picture)
        return copy_holes(is_browsing ? problem->picture->painted : live->setup.mask,
                          mask_shape(problem));
    if (live->setup.mask && !is_browsing &&
        g_bytes_get_size(live->setup.mask) == problem_pixels(problem))
        return g_memdup2(g_bytes_get_data(live->setup.mask, NULL), problem_pixels(problem));
    return problem_mask(problem);
}

Field *painter_mask(const Painter *painter)
{
    const Problem *problem = painter->live->shown.run ? painter->live->shown.run->problem : NULL;
    g_autofree uint8_t *mask =
        problem && problem->picture ? problem_mask(problem) : copy_mask(painter->live);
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

static void give(Painter *painter, GBytes *mask, guint gesture)
{
    g_clear_pointer(&painter->latest, g_bytes_unref);
    painter->latest = mask;
    live_solve_set_mask(painter->live, mask, gesture);
}

static void remember(Painter *painter)
{
    GBytes *mask = painter->live->setup.mask;
    if (mask != painter->latest)
        forget(painter);
    g_queue_push_head(&painter->earlier, mask ? g_bytes_ref(mask) : NULL);
    if (painter->earlier.length > UNDO_DEPTH ||
        (mask && painter->earlier.length * g_bytes_get_size(mask) > UNDO_BYTES))
        g_bytes_unref(g_queue_pop_tail(&painter->earlier));
}

void painter_begin(Painter *painter, double x, double y, double radius, bool measures)
{
    painter->has_marked = false;
    painter->gesture = live_solve_new_gesture(painter->live);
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
    const LiveSolve *live = painter->live;
    const Problem *shown = live->shown.run->problem, *measured = live->setup.source->measured;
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
    g_autofree uint8_t *mask = copy_mask(painter->live);
    const bool has_changed = mask && brush_to(painter, x, y, mask);
    const PdncgShape shape = mask ? mask_shape(painter->live->shown.run->problem) : (PdncgShape){0};
    const size_t size = shape.height * shape.width;
    painter->x = x;
    painter->y = y;
    if (!has_changed || !memchr(mask, 1, size))
        return;
    if (!painter->has_marked)
        remember(painter);
    painter->has_marked = true;
    give(painter, g_bytes_new_take(g_steal_pointer(&mask), size), painter->gesture);
}

bool painter_can_undo(const Painter *painter)
{
    return painter->earlier.length > 0 && painter->live->setup.mask == painter->latest;
}

void painter_undo(Painter *painter)
{
    if (painter_can_undo(painter))
        give(painter, g_queue_pop_head(&painter->earlier), 0);
}

void painter_reset(Painter *painter)
{
    if (!painter->live->setup.mask)
        return;
    remember(painter);
    give(painter, NULL, 0);
}
