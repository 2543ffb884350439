/* Kernels for the small fronts inside tiles; part of kernels.c. These are too small to vectorise
 * one by one, but all tiles share a plan, so each lane takes a tile and the code reads as scalar.
 * L is kept by rows, with the reciprocal of each pivot. */
#pragma once

#include "preconditioners/kernels.h"
#include "preconditioners/lanes.h"

#include <string.h>

/* A constant pivot count keeps a row in registers. These are the counts in a full tile. */
#define WITH_CONSTANT_PIVOTS(function, front, ...)                                                 \
    switch ((front)->pivots) {                                                                     \
    case 3:                                                                                        \
        function((front), 3, __VA_ARGS__);                                                         \
        break;                                                                                     \
    case 7:                                                                                        \
        function((front), 7, __VA_ARGS__);                                                         \
        break;                                                                                     \
    case TILE_SIDE:                                                                                \
        function((front), TILE_SIDE, __VA_ARGS__);                                                 \
        break;                                                                                     \
    default:                                                                                       \
        function((front), smaller((front)->pivots, TILE_SIDE), __VA_ARGS__);                       \
    }

SPECIALISED void factor_pivot_rows(size_t pivots, Lanes *work, ShortLanes *factor)
{
    for (size_t i = 0; i < pivots; i++) {
        Lanes *row = work + strip_start(i, 1);
        for (size_t j = 0; j <= i; j++) {
            const Lanes *other = work + strip_start(j, 1);
            Lanes value = row[j];
            for (size_t k = 0; k < j; k++)
                value -= row[k] * other[k];
            if (j < i)
                value *= other[j];
            else
                for (size_t lane = 0; lane < LANES; lane++)
                    value[lane] = inverse_pivot(value[lane]);
            row[j] = value;
            *factor++ = narrow(value);
        }
    }
}

SPECIALISED void factor_small(const Front *front, size_t pivots, Lanes *work, ShortLanes *factor)
{
    factor_pivot_rows(pivots, work, factor);
    factor += strip_start(pivots, 1);
    for (size_t i = pivots; i < front->rows; i++) {
        Lanes *row = work + strip_start(i, 1);
        Lanes l[TILE_SIDE] = {{0}};
        const Lanes *other = work;
        UNROLLED
        for (size_t j = 0; j < pivots; j++) {
            Lanes value = row[j];
            UNROLLED
            for (size_t k = 0; k < j; k++)
                value -= l[k] * other[k];
            row[j] = l[j] = value * other[j];
            *factor++ = narrow(l[j]);
            other += j + 1;
        }
        for (size_t j = pivots; j <= i; j++) {
            Lanes value = row[j];
            UNROLLED
            for (size_t k = 0; k < pivots; k++)
                value -= l[k] * other[k];
            row[j] = value;
            other += j + 1;
        }
    }
}

static void add_small_child(const Front *child, const Lanes *child_work, Lanes *work)
{
    for (size_t i = 0; i < child->border; i++) {
        const Lanes *from = child_work + front_place(child->pivots + i, child->pivots, 1);
        Lanes *to = work + strip_start((size_t)child->in_parent[i], 1);
        for (size_t j = 0; j <= i; j++)
            to[child->in_parent[j]] += from[j];
    }
}

static void factor_tiles(const Dissection *plan, const double *planes, double *all_work,
                         float *factor)
{
    for (const Front *front = plan->fronts; front < plan->fronts + plan->count; front++) {
        Lanes *work = (Lanes *)all_work + front->work;
        memset(work, 0, strip_start(front->rows, 1) * sizeof(Lanes));
        for (const Entry *entry = front->entries; entry < front->entries + front->entry_count;
             entry++)
            work[entry->place] = ((const Lanes *)planes)[entry->source];
        for (size_t side = 0; side < 2; side++) {
            if (front->children[side] >= 0) {
                const Front *child = &plan->fronts[front->children[side]];
                add_small_child(child, (Lanes *)all_work + child->work, work);
            }
        }
        WITH_CONSTANT_PIVOTS(factor_small, front, work, (ShortLanes *)factor + front->factor)
    }
}

SPECIALISED void forward_small(const Front *front, size_t pivots, const ShortLanes *l, Lanes *grid)
{
    Lanes solved[TILE_SIDE] = {{0}};
    UNROLLED
    for (size_t i = 0; i < pivots; i++) {
        Lanes value = grid[front->pixels[i]];
        UNROLLED
        for (size_t k = 0; k < i; k++)
            value -= widen(*l++) * solved[k];
        grid[front->pixels[i]] = solved[i] = value * widen(*l++);
    }
    for (size_t i = pivots; i < front->rows; i++) {
        Lanes value = grid[front->pixels[i]];
        UNROLLED
        for (size_t k = 0; k < pivots; k++)
            value -= widen(*l++) * solved[k];
        grid[front->pixels[i]] = value;
    }
}

SPECIALISED void backward_small(const Front *front, size_t pivots, const ShortLanes *l, Lanes *grid)
{
    Lanes rest[TILE_SIDE] = {{0}};
    l += front_factor_size(front, 1);
    for (size_t i = front->rows; i-- > pivots;) {
        const Lanes value = grid[front->pixels[i]];
        l -= pivots;
        UNROLLED
        for (size_t k = 0; k < pivots; k++)
            rest[k] += widen(l[k]) * value;
    }
    UNROLLED
    for (size_t done = 0; done < pivots; done++) {
        const size_t i = pivots - 1 - done;
        l -= i + 1;
        const Lanes value = (grid[front->pixels[i]] - rest[i]) * widen(l[i]);
        grid[front->pixels[i]] = value;
        UNROLLED
        for (size_t k = 0; k < i; k++)
            rest[k] += widen(l[k]) * value;
    }
}

static void forward_tiles(const Dissection *plan, const float *factor, double *grid)
{
    for (const Front *front = plan->fronts; front < plan->fronts + plan->count; front++) {
        WITH_CONSTANT_PIVOTS(forward_small, front, (const ShortLanes *)factor + front->factor,
                             (Lanes *)grid)
    }
}

static void backward_tiles(const Dissection *plan, const float *factor, double *grid)
{
    for (const Front *front = plan->fronts + plan->count; front-- > plan->fronts;) {
        WITH_CONSTANT_PIVOTS(backward_small, front, (const ShortLanes *)factor + front->factor,
                             (Lanes *)grid)
    }
}
