#include "preconditioners/dissection.h"

#include <stdlib.h>
#include <string.h>

enum {
    LEAF_PIXELS = 3,
    ENTRIES_PER_PIVOT = 9
};

typedef struct {
    Dissection *plan;
    Arena *arena;
    int32_t *row_of; /* for each pixel, its row + 1 in the front being indexed, else 0 */
} Planner;

typedef struct {
    Rect pivots, halves[2];
} Cut;

static size_t area(Rect rect)
{
    return (size_t)(rect.bottom - rect.top) * (size_t)(rect.right - rect.left);
}

static size_t whole_strips(size_t rows, size_t strip)
{
    return (rows + strip - 1) / strip * strip;
}

/* The permitted line nearest the middle, or -1. */
static int middle_line(int begin, int end, int pitch)
{
    if (!pitch)
        return (begin + end) / 2;
    const int line = (begin + end + 1 + pitch) / (2 * pitch) * pitch - 1;
    return line >= begin && line < end ? line : -1;
}

static Cut cut_of(Rect rect, int pitch)
{
    Cut cut = {rect, {rect, rect}};
    const int row = middle_line(rect.top, rect.bottom, pitch);
    const int column = middle_line(rect.left, rect.right, pitch);
    if (!pitch && area(rect) <= LEAF_PIXELS)
        return (Cut){.pivots = rect};
    if (row < 0 && column < 0)
        return (Cut){0};
    if (column < 0 || (row >= 0 && rect.bottom - rect.top >= rect.right - rect.left)) {
        cut.pivots.top = cut.halves[0].bottom = row;
        cut.pivots.bottom = cut.halves[1].top = row + 1;
    } else {
        cut.pivots.left = cut.halves[0].right = column;
        cut.pivots.right = cut.halves[1].left = column + 1;
    }
    return cut;
}

static size_t count_fronts(Rect rect, int pitch)
{
    if (!area(rect))
        return 0;
    const Cut cut = cut_of(rect, pitch);
    return 1 + count_fronts(cut.halves[0], pitch) + count_fronts(cut.halves[1], pitch);
}

/* Only slants reach the north-western and south-eastern corners. */
static bool borders(Rect rect, bool slants, int row, int column)
{
    const int vertical = (row >= rect.bottom) - (row < rect.top);
    const int horizontal = (column >= rect.right) - (column < rect.left);
    return (vertical != horizontal || (slants && vertical)) && row >= rect.top - 1 &&
           row <= rect.bottom && column >= rect.left - 1 && column <= rect.right;
}

/* Taking the border in the parent's order keeps a lower triangle lower when it is handed up. */
static void list_pixels(const Planner *planner, Front *front, Rect pivots, const int32_t *around,
                        size_t around_count)
{
    const int width = planner->plan->width;
    const Rect rect = front->rect;
    const size_t perimeter = 2 * (size_t)(rect.bottom - rect.top + rect.right - rect.left + 2);
    front->pivots = whole_strips(area(pivots), planner->plan->strip);
    const size_t most = front->pivots + whole_strips(perimeter, planner->plan->strip);
    front->pixels = ARENA_NEW(planner->arena, int32_t, most + perimeter);
    if (!front->pixels)
        return;
    front->in_parent = front->pixels + most;
    memset(front->pixels, -1, most * sizeof(int32_t));
    size_t count = 0;
    for (int r = pivots.top; r < pivots.bottom; r++)
        for (int k = pivots.left; k < pivots.right; k++)
            front->pixels[count++] = r * width + k;
    for (size_t i = 0; i < around_count; i++) {
        if (around[i] >= 0 &&
            borders(rect, planner->plan->slants, around[i] / width, around[i] % width)) {
            front->pixels[front->pivots + front->border] = around[i];
            front->in_parent[front->border++] = (int32_t)i;
        }
    }
    front->rows = front->pivots + whole_strips(front->border, planner->plan->strip);
}

static void list_entries_of(const Planner *planner, Front *front, size_t pivot)
{
    /* Each neighbour, the plane that joins the two, and where that plane keeps the entry. */
    static const struct {
        int down, right, plane, source_down, source_right;
    } NEIGHBOURS[ENTRIES_PER_PIVOT] = {
        {0, 0, PLANE_DIAGONAL, 0, 0}, {0, 1, PLANE_EAST, 0, 0},    {0, -1, PLANE_EAST, 0, -1},
        {1, 0, PLANE_SOUTH, 0, 0},    {-1, 0, PLANE_SOUTH, -1, 0}, {1, -1, PLANE_CROSS, 0, -1},
        {-1, 1, PLANE_CROSS, -1, 0},  {1, 1, PLANE_SLANT, 0, 0},   {-1, -1, PLANE_SLANT, -1, -1},
    };
    const int height = planner->plan->height;
    const int width = planner->plan->width;
    const int pixel = front->pixels[pivot];
    for (size_t i = 0; i < 2 * plane_count(planner->plan->slants) - 1; i++) {
        const int r = pixel / width + NEIGHBOURS[i].down;
        const int k = pixel % width + NEIGHBOURS[i].right;
        const size_t row = r >= 0 && r < height && k >= 0 && k < width
                               ? (size_t)planner->row_of[r * width + k]
                               : 0;
        if (row > pivot)
            front->entries[front->entry_count++] = (Entry){
                (uint32_t)front_place(row - 1, pivot, planner->plan->strip),
                (uint32_t)((NEIGHBOURS[i].plane * height + NEIGHBOURS[i].source_down) * width +
                           pixel + NEIGHBOURS[i].source_right)};
    }
}

static void list_entries(const Planner *planner, Front *front, size_t pivots)
{
    front->entries = ARENA_NEW(planner->arena, Entry, ENTRIES_PER_PIVOT * pivots);
    if (!front->entries || !pivots)
        return;
    for (size_t row = 0; row < front->rows; row++)
        if (front->pixels[row] >= 0)
            planner->row_of[front->pixels[row]] = (int32_t)row + 1;
    for (size_t pivot = 0; pivot < pivots; pivot++)
        list_entries_of(planner, front, pivot);
    for (size_t row = 0; row < front->rows; row++)
        if (front->pixels[row] >= 0)
            planner->row_of[front->pixels[row]] = 0;
}

static void list_pieces(const Planner *planner, Front *front)
{
    const size_t strip = planner->plan->strip;
    front->pieces = ARENA_NEW(planner->arena, Piece, front->border);
    for (size_t i = 0; front->pieces && i < front->border; i++) {
        const size_t parent_row = (size_t)front->in_parent[i];
        if (i % strip == 0 || parent_row % strip == 0 ||
            front->in_parent[i - 1] + 1 != front->in_parent[i])
            front->pieces[front->piece_count++] =
                (Piece){(uint32_t)(front->pivots + i), (uint32_t)parent_row, 0};
        front->pieces[front->piece_count - 1].count++;
    }
}

static int plan_front(const Planner *planner, Front front, const int32_t *around,
                      size_t around_count)
{
    Dissection *plan = planner->plan;
    if (!area(front.rect))
        return -1;
    const Cut cut = cut_of(front.rect, plan->pitch);
    front.first = plan->count;
    front.is_tile = !area(cut.pivots);
    list_pixels(planner, &front, cut.pivots, around, around_count);
    list_entries(planner, &front, area(cut.pivots));
    list_pieces(planner, &front);
    if (planner->arena->failed)
        return -1;
    for (size_t side = 0; side < 2; side++)
        front.children[side] = plan_front(
            planner, (Front){.rect = cut.halves[side], .depth = front.depth + 1, .side = side},
            front.pixels, front.rows);
    plan->fronts[plan->count] = front;
    return (int)plan->count++;
}

void dissect(Dissection *plan, Arena *arena)
{
    const size_t pixels = (size_t)plan->height * (size_t)plan->width;
    const Planner planner = {plan, arena, calloc(pixels, sizeof(int32_t))};
    const size_t outside = area(plan->rect) < pixels ? pixels : 0;
    int32_t *around = ARENA_NEW(arena, int32_t, outside);
    plan->fronts = ARENA_NEW(arena, Front, count_fronts(plan->rect, plan->pitch));
    arena->failed |= !planner.row_of;
    if (!arena->failed) {
        for (size_t i = 0; i < outside; i++)
            around[i] = (int32_t)i;
        plan_front(&planner, (Front){.rect = plan->rect}, around, outside);
    }
    free(planner.row_of);
}
