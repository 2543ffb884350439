/* Line integrals through the picture, along parallel rays or a fan's. The back-projector is the
 * projector's exact transpose. */
#include "operators/radon.h"

#include "operators/operator.h"

#include <math.h>
#include <string.h>

enum {
    /* So many lines stay in cache while every view passes over them. */
    STRIP = 16,
    /* A fan spans less than half a turn. */
    MOST_BUNDLES_IN_VIEW = 3,
    MOST_RAYS = 1 << 28,
};
static const double DEGREE = 3.14159265358979323846 / 180;

typedef struct {
    Lines rows, columns;
    Bundle *bundles;
    size_t bundle_count;
    double *lengths; /* of each ray, from one line to the next */
    RadonKernels kernels;
} Radon;

typedef struct {
    double x, y;
} Point;

typedef struct {
    const PdncgOperatorSpec *spec;
    Point across;     /* along the detector */
    double closeness; /* 1 over the source's distance in pixels */
} View;

static double closeness_of(const PdncgOperatorSpec *spec)
{
    return spec->fan[0] > 0 ? spec->fan[2] / spec->fan[1] : 0;
}

static Point direction_of(const View *view, size_t detector)
{
    const double tilt = ((double)detector - view->spec->centre) * view->closeness;
    return (Point){tilt * view->across.x - view->across.y, tilt * view->across.y + view->across.x};
}

static bool is_level(const View *view, size_t detector)
{
    const Point direction = direction_of(view, detector);
    return fabs(direction.x) > fabs(direction.y);
}

/* A vector in the coordinates of lines: x along them, and y from one to the next. */
static Point on_lines(Point vector, bool are_columns)
{
    return are_columns ? (Point){-vector.y, vector.x} : (Point){vector.x, -vector.y};
}

static Point middle_of(const Lines *lines)
{
    return (Point){((double)lines->length + 1) / 2, ((double)lines->count - 1) / 2};
}

/* `constant` plus the product of `vector` with a point's offset from the middle. */
static Affine affine(double constant, Point vector, const Lines *lines)
{
    const Point middle = middle_of(lines);
    return (Affine){constant - vector.x * middle.x - vector.y * middle.y, vector.y, vector.x};
}

static void find_rays_of_pixels(Bundle *bundle, const View *view, const Lines *lines, size_t first)
{
    const Point across = on_lines(view->across, bundle->is_level);
    const Point away =
        on_lines((Point){-view->across.y * view->closeness, view->across.x * view->closeness},
                 bundle->is_level);
    const double sign = bundle->is_reversed ? -1 : 1;
    const double axis = sign * (view->spec->centre - (double)first);
    bundle->below = affine(1, away, lines);
    bundle->above = affine(
        axis, (Point){sign * across.x + axis * away.x, sign * across.y + axis * away.y}, lines);
    bundle->is_parallel = view->closeness == 0;
    for (size_t d = 0; bundle->spacings && d < bundle->count; d++)
        bundle->spacings[d] = 1 / (bundle->above.per_place - (double)d * bundle->below.per_place);
}

static double *with_margins(Arena *arena, size_t count)
{
    double *values = ARENA_NEW(arena, double, count + 2 * (size_t)RADON_MARGIN);
    return values ? values + RADON_MARGIN : NULL;
}

static size_t reading_of(const Bundle *bundle, size_t ray)
{
    return bundle->is_reversed ? bundle->first_reading - ray : bundle->first_reading + ray;
}

static void add_bundle(Radon *self, Arena *arena, const View *view, size_t view_start, Span rays)
{
    Bundle *bundle = &self->bundles[self->bundle_count++];
    bundle->count = rays.end - rays.begin;
    bundle->is_level = is_level(view, rays.begin);
    const Lines *lines = bundle->is_level ? &self->columns : &self->rows;
    const Point across = on_lines(view->across, bundle->is_level), middle = middle_of(lines);
    const Point lead = on_lines(direction_of(view, rays.begin), bundle->is_level);
    bundle->is_reversed = across.x < across.y * lead.x / lead.y;
    const size_t first = bundle->is_reversed ? rays.end - 1 : rays.begin;
    bundle->first_reading = view_start + first;
    bundle->start = with_margins(arena, bundle->count);
    bundle->slope = with_margins(arena, bundle->count);
    bundle->spacings = with_margins(arena, bundle->count);
    bundle->values = with_margins(arena, bundle->count);
    for (size_t d = 0; !arena->failed && d < bundle->count; d++) {
        const size_t detector = reading_of(bundle, d) - view_start;
        const Point direction = on_lines(direction_of(view, detector), bundle->is_level);
        const double t = (double)detector - view->spec->centre, slope = direction.x / direction.y;
        bundle->slope[d] = slope;
        bundle->start[d] = middle.x + t * across.x - (middle.y + t * across.y) * slope;
        self->lengths[view_start + detector] = sqrt(1 + slope * slope);
    }
    find_rays_of_pixels(bundle, view, lines, first);
}

static void add_view(Radon *self, Arena *arena, const PdncgOperatorSpec *spec, size_t index)
{
    const double angle = fmod(spec->angles[index], 360) * DEGREE;
    const View view = {spec, {cos(angle), sin(angle)}, closeness_of(spec)};
    size_t begin = 0, made = 0;
    for (size_t end = 1; end <= spec->detectors; end++)
        if (end == spec->detectors ||
            (made + 1 < MOST_BUNDLES_IN_VIEW && is_level(&view, end) != is_level(&view, begin))) {
            add_bundle(self, arena, &view, index * spec->detectors, (Span){begin, end});
            begin = end;
            made++;
        }
}

typedef struct {
    const Radon *self;
    const double *in;
    double *out;
} Pass;

/* The spans of these two count rows. */
static Sums lay_out(const void *context, Span span)
{
    const Pass *pass = context;
    const Lines rows = pass->self->rows, columns = pass->self->columns;
    for (size_t top = span.begin; top < span.end; top += STRIP) {
        const size_t end = smaller(top + STRIP, span.end);
        for (size_t r = top; r < end; r++) {
            double *line = rows.values + r * rows.stride;
            memcpy(line + 1, pass->in + r * rows.length, rows.length * sizeof *line);
        }
        for (size_t k = 0; k < rows.length; k++)
            for (size_t r = top; r < end; r++)
                columns.values[k * columns.stride + 1 + r] = rows.values[r * rows.stride + 1 + k];
    }
    return (Sums){0};
}

static Sums add_up(const void *context, Span span)
{
    const Pass *pass = context;
    const Lines rows = pass->self->rows, columns = pass->self->columns;
    for (size_t top = span.begin; top < span.end; top += STRIP) {
        const size_t end = smaller(top + STRIP, span.end);
        for (size_t k = 0; k < rows.length; k++)
            for (size_t r = top; r < end; r++)
                rows.values[r * rows.stride + 1 + k] += columns.values[k * columns.stride + 1 + r];
        for (size_t r = top; r < end; r++)
            memcpy(pass->out + r * rows.length, rows.values + r * rows.stride + 1,
                   rows.length * sizeof(double));
    }
    return (Sums){0};
}

/* The span counts bundles. */
static Sums project(const void *context, Span span)
{
    const Pass *pass = context;
    const Radon *self = pass->self;
    const Bundle *const first = self->bundles + span.begin, *const end = self->bundles + span.end;
    for (const Bundle *bundle = first; bundle < end; bundle++)
        memset(bundle->values, 0, bundle->count * sizeof(double));
    for (size_t top = 0; top < larger(self->rows.count, self->columns.count); top += STRIP)
        for (const Bundle *bundle = first; bundle < end; bundle++) {
            const Lines *lines = bundle->is_level ? &self->columns : &self->rows;
            if (top < lines->count)
                self->kernels.project(bundle, lines, top, smaller(top + STRIP, lines->count));
        }
    for (const Bundle *bundle = first; bundle < end; bundle++)
        for (size_t d = 0; d < bundle->count; d++)
            pass->out[reading_of(bundle, d)] =
                bundle->values[d] * self->lengths[reading_of(bundle, d)];
    return (Sums){0};
}

static void spread_over(const Radon *self, const Lines *lines, Span span)
{
    for (size_t top = span.begin; top < span.end; top += STRIP) {
        const size_t end = smaller(top + STRIP, span.end);
        memset(lines->values + top * lines->stride, 0,
               (end - top) * lines->stride * sizeof(double));
        for (size_t i = 0; i < self->bundle_count; i++)
            if (self->bundles[i].is_level == (lines == &self->columns))
                self->kernels.spread(&self->bundles[i], lines, top, end);
        /* The projector needs zeros beside the picture. */
        for (size_t r = top; r < end; r++) {
            double *line = lines->values + r * lines->stride;
            line[0] = 0;
            memset(line + 1 + lines->length, 0, RADON_MARGIN * sizeof *line);
        }
    }
}

/* The span counts rows, and takes the same share of the columns. */
static Sums spread(const void *context, Span span)
{
    const Radon *self = ((const Pass *)context)->self;
    const size_t height = self->rows.count, width = self->columns.count;
    spread_over(self, &self->rows, span);
    spread_over(self, &self->columns,
                (Span){span.begin * width / height, span.end * width / height});
    return (Sums){0};
}

static size_t parts_of(const Map *map)
{
    const Radon *self = map->data;
    return team_parts(map->team, map->outputs * self->rows.count / 4);
}

static void forward(Map *map, const double *x, double *y)
{
    const Radon *self = map->data;
    const Pass pass = {self, x, y};
    team_split(map->team, team_parts(map->team, map->inputs), self->rows.count, lay_out, &pass);
    team_split(map->team, parts_of(map), self->bundle_count, project, &pass);
}

static void adjoint(Map *map, const double *y, double *x)
{
    const Radon *self = map->data;
    const Pass pass = {self, y, x};
    for (const Bundle *bundle = self->bundles; bundle < self->bundles + self->bundle_count;
         bundle++)
        for (size_t d = 0; d < bundle->count; d++)
            bundle->values[d] = y[reading_of(bundle, d)] * self->lengths[reading_of(bundle, d)];
    team_split(map->team, parts_of(map), self->rows.count, spread, &pass);
    team_split(map->team, team_parts(map->team, map->inputs), self->rows.count, add_up, &pass);
}

static PdncgShape sinogram_shape(const PdncgOperatorSpec *spec)
{
    const bool fits = spec->detectors > 0 && spec->views <= MOST_RAYS / spec->detectors;
    return fits ? (PdncgShape){spec->views, spec->detectors} : (PdncgShape){0};
}

static bool check_geometry(const PdncgOperatorSpec *spec, PdncgError *error)
{
    const double *fan = spec->fan;
    if (!spec->angles || sinogram_shape(spec).height == 0)
        return fail(error, PDNCG_ERROR_ARGUMENT,
                    "the operator “radon” needs angles and detectors, for 1 to %d rays", MOST_RAYS);
    if (!(fabs(spec->centre) <= MOST_RAYS))
        return fail(error, PDNCG_ERROR_ARGUMENT, "the centre, %g, is no detector", spec->centre);
    if (!check_finite(spec->angles, spec->views, "angle", error) ||
        !check_finite(fan, 3, "fan distance", error))
        return false;
    if (fan[0] == 0 && fan[1] == 0 && fan[2] == 0)
        return true;
    if (fan[0] <= 0 || fan[1] < fan[0] || fan[2] <= 0)
        return fail(error, PDNCG_ERROR_ARGUMENT,
                    "a fan needs three positive lengths, with the detector no nearer to the source "
                    "than the axis is");
    const double corner = hypot((double)spec->height + 1, (double)spec->width + 1) / 2;
    return corner * closeness_of(spec) < 1 ||
           fail(error, PDNCG_ERROR_ARGUMENT,
                "the fan’s source is %.4g pixels from the axis, so it would pass through the "
                "picture",
                1 / closeness_of(spec));
}

static Lines new_lines(Arena *arena, size_t count, size_t length)
{
    /* An odd number of cache lines, so that a strip does not crowd into a few cache sets. */
    const size_t stride = ((length + 1 + RADON_MARGIN + 7) / 8 | 1) * 8;
    return (Lines){ARENA_NEW(arena, double, count *stride), count, length, stride};
}

static Map *create(const PdncgOperatorSpec *spec, MapHome home, PdncgError *error)
{
    Radon *self = check_geometry(spec, error) ? ARENA_NEW(home.arena, Radon, 1) : NULL;
    if (!self)
        return NULL;
    const size_t rays = spec->views * spec->detectors;
    self->rows = new_lines(home.arena, spec->height, spec->width);
    self->columns = new_lines(home.arena, spec->width, spec->height);
    self->bundles = ARENA_NEW(home.arena, Bundle, MOST_BUNDLES_IN_VIEW * spec->views);
    self->lengths = ARENA_NEW(home.arena, double, rays);
    self->kernels = radon_kernels();
    for (size_t view = 0; !home.arena->failed && view < spec->views; view++)
        add_view(self, home.arena, spec, view);
    return map_new(home, (Map){spec->height * spec->width, rays, forward, adjoint, self});
}

const OperatorKind radon_operator = {
    .info = {"radon", "X-ray views (CT)", PDNCG_DOMAIN_RAYS},
    .create = create,
    .grid = sinogram_shape,
};
