#include "preconditioners/cholesky-layout.h"

enum {
    MAX_DEPTH = 32
};

const CholeskyKernels *cholesky_kernels(size_t index)
{
#ifdef __x86_64__
    if (WIDEST_VECTORS >= 512 && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512dq") && index-- == 0)
        return &kernels_avx512;
    if (WIDEST_VECTORS >= 256 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
        index-- == 0)
        return &kernels_avx2;
#endif
    return index == 0 ? &kernels_baseline : NULL;
}

/* A front is needed only until its parent is formed, so those of one depth and side share space. */
static size_t place_work(Dissection *plan, size_t begin, size_t end, size_t offset)
{
    size_t slots[MAX_DEPTH][2] = {{0}};
    for (const Front *front = plan->fronts + begin; front < plan->fronts + end; front++) {
        size_t *slot = &slots[front->depth][front->side];
        *slot = larger(*slot, strip_start(front->rows / plan->strip, plan->strip));
    }
    for (size_t depth = 0; depth < MAX_DEPTH; depth++) {
        for (size_t side = 0; side < 2; side++) {
            const size_t size = slots[depth][side];
            slots[depth][side] = offset;
            offset += size;
        }
    }
    for (Front *front = plan->fronts + begin; front < plan->fronts + end; front++)
        front->work = slots[front->depth][front->side];
    return offset;
}

static size_t place_factors(Dissection *plan)
{
    size_t offset = 0;
    for (Front *front = plan->fronts; front < plan->fronts + plan->count; front++) {
        front->factor = offset;
        offset += front_factor_size(front, plan->strip);
    }
    return offset;
}

static void plan_tasks(Cholesky *self, size_t threads)
{
    size_t cut = 0;
    while (((size_t)1 << cut) < threads)
        cut++;
    size_t count = 0;
    for (self->waves = 0; self->waves <= cut; self->waves++) {
        for (size_t i = 0; i < self->plan.count; i++) {
            const Front *front = &self->plan.fronts[i];
            if (front->depth + self->waves == cut)
                self->tasks[count++] =
                    (Task){.begin = self->waves ? i : front->first, .end = i + 1};
        }
        self->first_task[self->waves + 1] = count;
    }
}

static void link_border(const Cholesky *self, const Front *tile, TileLink *link)
{
    const Dissection *inner = &self->tile_plan;
    const Front *root = &inner->fronts[inner->count - 1];
    for (size_t i = 0, row = root->pivots; i < tile->border; i++) {
        const int r = tile->pixels[i] / self->plan.width - tile->rect.top + inner->rect.top;
        const int k = tile->pixels[i] % self->plan.width - tile->rect.left + inner->rect.left;
        link->pixel[i] = r * inner->width + k;
        while (root->pixels[row] != link->pixel[i])
            row = row + 1 < root->rows ? row + 1 : root->pivots;
        link->row[i] = (int32_t)row;
    }
}

static void batch_tiles(Cholesky *self, Arena *arena, Task *task, size_t work_size,
                        size_t factor_size)
{
    const size_t lanes = self->kernels->lanes;
    const size_t pixels = (size_t)self->tile_plan.height * (size_t)self->tile_plan.width;
    Batch *batch = NULL;
    for (size_t i = task->begin; i < task->end; i++) {
        const Front *tile = &self->plan.fronts[i];
        if (!tile->is_tile)
            continue;
        if (!batch) {
            task->tile_planes =
                ARENA_NEW(arena, double, plane_count(self->plan.slants) * pixels * lanes);
            task->tile_work = ARENA_NEW(arena, double, work_size *lanes);
        }
        if (!batch || batch->count == lanes) {
            batch = ARENA_NEW(arena, Batch, 1);
            if (batch)
                *batch = (Batch){.factor = ARENA_NEW(arena, float, factor_size *lanes),
                                 .grid = ARENA_NEW(arena, double, pixels *lanes)};
        }
        int32_t *border = ARENA_NEW(arena, int32_t, 2 * tile->border);
        if (!batch || !border)
            return;
        self->links[i] = (TileLink){batch, batch->count, border, border + tile->border};
        batch->tiles[batch->count++] = tile;
        link_border(self, tile, &self->links[i]);
    }
}

/* A tile with a margin for its border, except along an axis that one tile spans. */
static Dissection tile_plan_for(int height, int width)
{
    const int top = height > TILE_SIDE;
    const int left = width > TILE_SIDE;
    const Rect rect = {top, left, top ? TILE_SIDE + 1 : height, left ? TILE_SIDE + 1 : width};
    return (Dissection){
        .height = rect.bottom + top, .width = rect.right + left, .rect = rect, .strip = 1};
}

Cholesky *cholesky_new(Arena *arena, PdncgTeam *team, size_t height, size_t width, bool slants,
                       const CholeskyKernels *kernels)
{
    Cholesky *self = ARENA_NEW(arena, Cholesky, 1);
    if (!self)
        return NULL;
    Dissection *plan = &self->plan;
    self->team = team;
    self->kernels = kernels;
    *plan = (Dissection){.height = (int)height,
                         .width = (int)width,
                         .rect = {0, 0, (int)height, (int)width},
                         .pitch = TILE_SIDE + 1,
                         .strip = kernels->lanes};
    self->tile_plan = tile_plan_for(plan->height, plan->width);
    plan->slants = self->tile_plan.slants = slants;
    dissect(plan, arena);
    dissect(&self->tile_plan, arena);
    self->links = ARENA_NEW(arena, TileLink, plan->count);
    if (arena->failed)
        return NULL;

    plan_tasks(self, team_parts(team, 32 * height * width));
    const size_t tile_work = place_work(&self->tile_plan, 0, self->tile_plan.count, 0);
    const size_t tile_factor = place_factors(&self->tile_plan);
    size_t work = MAX_LANES; /* shifted loads reach this far beyond a task's space */
    for (Task *task = self->tasks; task < self->tasks + self->first_task[self->waves]; task++) {
        work = place_work(plan, task->begin, task->end, work) + MAX_LANES;
        batch_tiles(self, arena, task, tile_work, tile_factor);
    }
    size_t rows = 0;
    for (Front *front = plan->fronts; front < plan->fronts + plan->count; front++) {
        front->vector = rows;
        rows += front->rows;
    }
    self->work = ARENA_NEW(arena, double, work);
    self->vectors = ARENA_NEW(arena, double, rows);
    self->factor = ARENA_NEW(arena, float, place_factors(plan));
    return arena->failed ? NULL : self;
}
