/* Walks the fronts, to factorise and to solve. */
#include "preconditioners/cholesky.h"

#include <stdatomic.h>
#include <string.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

enum {
    FRONTS_PER_POLL = 32
};

typedef struct Walk {
    const Cholesky *self;
    void (*visit)(const struct Walk *walk, const Task *task, size_t front);
    bool backward;
    const Task *tasks; /* of the present wave */
    double *planes;
    const double *extra;
    const double *r;
    double *z;
    const Cancel *cancel; /* NULL in a solve */
    atomic_bool *abandoned;
} Walk;

/* Entries of L decay with distance until they are subnormal, which is very slow on some chips. */
static unsigned flush_subnormals(void)
{
#ifdef __x86_64__
    const unsigned before = _mm_getcsr();
    _mm_setcsr(before | 0x8040);
    return before;
#else
    return 0;
#endif
}

static void restore_subnormals(unsigned before)
{
#ifdef __x86_64__
    _mm_setcsr(before);
#else
    (void)before;
#endif
}

/* Only the first part runs on the caller's thread, so it polls for all. */
static bool goes_on(const Walk *walk, size_t part, size_t fronts_done)
{
    if (!walk->cancel)
        return true;
    if (part == 0 && (fronts_done + 1) % FRONTS_PER_POLL == 0 && is_cancelled(walk->cancel))
        *walk->abandoned = true;
    return !*walk->abandoned;
}

static Sums walk_tasks(const void *context, Span span)
{
    const Walk *walk = context;
    const unsigned before = flush_subnormals();
    for (const Task *task = walk->tasks + span.begin; task < walk->tasks + span.end; task++)
        for (size_t i = 0; i < task->end - task->begin && goes_on(walk, span.part, i); i++)
            walk->visit(walk, task, walk->backward ? task->end - 1 - i : task->begin + i);
    restore_subnormals(before);
    return (Sums){0};
}

static void walk_waves(Walk walk)
{
    const Cholesky *self = walk.self;
    for (size_t turn = 0; turn < self->waves; turn++) {
        const size_t wave = walk.backward ? self->waves - 1 - turn : turn;
        const size_t count = self->first_task[wave + 1] - self->first_task[wave];
        walk.tasks = self->tasks + self->first_task[wave];
        if (count)
            team_split(self->team, smaller(count, pdncg_team_size(self->team)), count, walk_tasks,
                       &walk);
    }
}

static size_t pixel_count(const Dissection *plan)
{
    return (size_t)plan->height * (size_t)plan->width;
}

/* Copies each tile of a batch between the image and its lane of `grid`. `margin` takes in the row
 * above and the column to the left as well, which hold a tile's links to those sides. */
SPECIALISED void copy_lanes(const Cholesky *self, const Batch *batch, double *image, double *grid,
                            bool to_grid, bool margin)
{
    const size_t lanes = self->kernels->lanes;
    const Dissection *inner = &self->tile_plan;
    const double scale = self->scale;
    if (to_grid)
        memset(grid, 0, pixel_count(inner) * lanes * sizeof *grid);
    for (size_t lane = 0; lane < batch->count; lane++) {
        const Rect rect = batch->tiles[lane]->rect;
        const int left = rect.left - (margin && rect.left);
        for (int r = rect.top - (margin && rect.top); r < rect.bottom; r++) {
            double *pixel = image + (size_t)r * (size_t)self->plan.width + left;
            double *cell = grid + lane +
                           lanes * (size_t)((r - rect.top + inner->rect.top) * inner->width + left -
                                            rect.left + inner->rect.left);
            for (size_t k = 0; k < (size_t)(rect.right - left); k++) {
                if (to_grid)
                    cell[k * lanes] = scale * pixel[k];
                else
                    pixel[k] = cell[k * lanes];
            }
        }
    }
}

static void factor_tile(const Walk *walk, const Task *task, size_t index)
{
    const Cholesky *self = walk->self;
    const Front *tile = &self->plan.fronts[index];
    const TileLink *link = &self->links[index];
    const Dissection *inner = &self->tile_plan;
    const size_t lanes = self->kernels->lanes;
    if (link->lane == 0) {
        for (size_t plane = 0; plane < plane_count(self->plan.slants); plane++)
            copy_lanes(self, link->batch, walk->planes + plane * pixel_count(&self->plan),
                       task->tile_planes + plane * pixel_count(inner) * lanes, true, true);
        self->kernels->factor_tiles(inner, task->tile_planes, task->tile_work, link->batch->factor);
    }
    const double *update =
        task->tile_work + inner->fronts[inner->count - 1].work * lanes + link->lane;
    for (size_t i = 0; i < tile->border; i++) {
        double *row = self->work + tile->work + front_place(i, 0, lanes);
        for (size_t j = 0; j <= i; j++) {
            const size_t a = (size_t)link->row[i];
            const size_t b = (size_t)link->row[j];
            row[j * lanes] = update[front_place(larger(a, b), smaller(a, b), 1) * lanes];
        }
    }
}

static const Front *child_of(const Cholesky *self, const Front *front, size_t side)
{
    return front->children[side] < 0 ? NULL : &self->plan.fronts[front->children[side]];
}

static void factor_front(const Walk *walk, const Task *task, size_t index)
{
    const Cholesky *self = walk->self;
    const Front *front = &self->plan.fronts[index];
    if (front->is_tile) {
        factor_tile(walk, task, index);
        return;
    }
    double *work = self->work + front->work;
    memset(work, 0, strip_start(front->rows / self->plan.strip, self->plan.strip) * sizeof *work);
    for (const Entry *entry = front->entries; entry < front->entries + front->entry_count; entry++)
        work[entry->place] = self->scale * walk->planes[entry->source];
    for (size_t side = 0; side < 2; side++) {
        const Front *child = child_of(self, front, side);
        if (child)
            self->kernels->add_child(child, self->work + child->work, work);
    }
    self->kernels->factor(front, work, self->factor + front->factor);
}

VECTORISED static Sums fill_diagonal(const void *context, Span rows)
{
    const Walk *walk = context;
    const size_t width = (size_t)walk->self->plan.width;
    const size_t n = pixel_count(&walk->self->plan);
    const double rho = 1 / walk->self->scale;
    double *restrict diagonal = walk->planes;
    const Stencil s = stencil_in(walk->planes, n);
    const bool slants = walk->self->plan.slants;
    for (size_t first = rows.begin * width; first < rows.end * width; first += width) {
        const size_t end = first + width;
        for (size_t i = first; i < end; i++)
            diagonal[i] = rho + (walk->extra ? walk->extra[i] : 0) - s.east[i] - s.south[i] -
                          (slants ? s.slant[i] : 0);
        for (size_t i = first + 1; i < end; i++)
            diagonal[i] -=
                s.east[i - 1] + s.cross[i - 1] + (slants && first ? s.slant[i - width - 1] : 0);
        for (size_t i = first; first > 0 && i < end; i++)
            diagonal[i] -= s.south[i - width] + s.cross[i - width];
    }
    return (Sums){0};
}

bool cholesky_factor(Cholesky *self, double *planes, double rho, const double *extra,
                     const Cancel *cancel)
{
    atomic_bool abandoned = false;
    const Walk walk = {.self = self,
                       .visit = factor_front,
                       .planes = planes,
                       .extra = extra,
                       .cancel = cancel,
                       .abandoned = &abandoned};
    self->scale = 1 / rho;
    team_split(self->team, team_parts(self->team, pixel_count(&self->plan)),
               (size_t)self->plan.height, fill_diagonal, &walk);
    walk_waves(walk);
    return !abandoned;
}

static void forward_front(const Walk *walk, const Task *task, size_t index)
{
    (void)task;
    const Cholesky *self = walk->self;
    const Front *front = &self->plan.fronts[index];
    double *vector = self->vectors + front->vector;
    if (front->is_tile) {
        const TileLink *link = &self->links[index];
        if (link->lane == 0) {
            copy_lanes(self, link->batch, (double *)walk->r, link->batch->grid, true, false);
            self->kernels->forward_tiles(&self->tile_plan, link->batch->factor, link->batch->grid);
        }
        for (size_t i = 0; i < front->border; i++)
            vector[i] =
                link->batch->grid[(size_t)link->pixel[i] * self->kernels->lanes + link->lane];
        return;
    }
    memset(vector, 0, front->rows * sizeof *vector);
    for (size_t i = 0; i < front->pivots && front->pixels[i] >= 0; i++)
        vector[i] = self->scale * walk->r[front->pixels[i]];
    for (size_t side = 0; side < 2; side++) {
        const Front *child = child_of(self, front, side);
        for (size_t i = 0; child && i < child->border; i++)
            vector[child->in_parent[i]] += self->vectors[child->vector + child->pivots + i];
    }
    self->kernels->forward(front, self->factor + front->factor, vector);
}

static void backward_front(const Walk *walk, const Task *task, size_t index)
{
    (void)task;
    const Cholesky *self = walk->self;
    const Front *front = &self->plan.fronts[index];
    double *vector = self->vectors + front->vector;
    if (front->is_tile) {
        const TileLink *link = &self->links[index];
        for (size_t i = 0; i < front->border; i++)
            link->batch->grid[(size_t)link->pixel[i] * self->kernels->lanes + link->lane] =
                vector[i];
        if (link->lane == 0) {
            self->kernels->backward_tiles(&self->tile_plan, link->batch->factor, link->batch->grid);
            copy_lanes(self, link->batch, walk->z, link->batch->grid, false, false);
        }
        return;
    }
    self->kernels->backward(front, self->factor + front->factor, vector);
    for (size_t i = 0; i < front->pivots && front->pixels[i] >= 0; i++)
        walk->z[front->pixels[i]] = vector[i];
    for (size_t side = 0; side < 2; side++) {
        const Front *child = child_of(self, front, side);
        for (size_t i = 0; child && i < child->border; i++)
            self->vectors[child->vector + child->pivots + i] = vector[child->in_parent[i]];
    }
}

void cholesky_solve(Cholesky *self, const double *r, double *z)
{
    walk_waves((Walk){.self = self, .visit = forward_front, .r = r});
    walk_waves((Walk){.self = self, .visit = backward_front, .backward = true, .z = z});
}
