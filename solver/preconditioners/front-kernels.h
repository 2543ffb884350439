/* Dense kernels for one front; part of kernels.c. L is kept in single precision, by block
 * columns, each diagonal block as its inverse, so that both sweeps stream it in order. */
#pragma once

#include "preconditioners/kernels.h"
#include "preconditioners/lanes.h"

enum {
    STRIPS_AT_ONCE = 3
};

SPECIALISED Lanes *strip_at(double *work, size_t index)
{
    return (Lanes *)(work + strip_start(index, LANES));
}

/* A shifted, masked load moves each piece. It may read just outside the child's strip, and it
 * fills the unused upper halves of diagonal blocks with finite rubbish. */
static void add_child(const Front *child, const double *child_work, double *work)
{
    LaneMask lane = {0};
    for (size_t i = 0; i < LANES; i++)
        lane[i] = (int64_t)i;
    for (const Piece *piece = child->pieces; piece < child->pieces + child->piece_count; piece++) {
        const int64_t first = (int64_t)(piece->parent_row % LANES);
        const LaneMask mask = (lane >= first) & (lane < first + piece->count);
        const Lanes *from =
            (const Lanes *)(child_work + front_place(piece->row, child->pivots, LANES) - first);
        Lanes *to = strip_at(work, piece->parent_row / LANES);
        const size_t columns = piece->row + piece->count - child->pivots;
        for (size_t j = 0; j < columns; j++)
            to[child->in_parent[j]] += (Lanes)((LaneMask)from[j] & mask);
    }
}

/* Leaves the reciprocal of each pivot on the diagonal. */
SPECIALISED void factor_diagonal(Lanes *block)
{
    UNROLLED
    for (size_t j = 0; j < LANES; j++) {
        const double inverse = inverse_pivot(block[j][j]);
        Lanes column = block[j] * inverse;
        UNROLLED
        for (size_t k = j + 1; k < LANES; k++)
            block[k] -= column * column[k];
        column[j] = inverse;
        block[j] = column;
    }
}

/* Finishes block column `j` of `count` strips from `first`, given the columns to its left. */
SPECIALISED void finish_blocks(double *work, size_t pivots, size_t first, size_t count, size_t j)
{
    const double *across = (const double *)strip_at(work, j);
    const size_t depth = smaller(j * LANES, pivots);
    Lanes *strips[STRIPS_AT_ONCE];
    Lanes block[STRIPS_AT_ONCE][LANES];
    UNROLLED
    for (size_t s = 0; s < count; s++) {
        strips[s] = strip_at(work, first + s);
        UNROLLED
        for (size_t c = 0; c < LANES; c++)
            block[s][c] = strips[s][j * LANES + c];
    }
    for (size_t k = 0; k < depth; k++) {
        UNROLLED
        for (size_t c = 0; c < LANES; c++) {
            UNROLLED
            for (size_t s = 0; s < count; s++)
                block[s][c] -= strips[s][k] * across[k * LANES + c];
        }
    }
    if (depth < pivots && count == 1 && first == j) {
        factor_diagonal(block[0]);
    } else if (depth < pivots) {
        const double *diagonal = across + depth * LANES;
        UNROLLED
        for (size_t c = 0; c < LANES; c++) {
            UNROLLED
            for (size_t s = 0; s < count; s++) {
                block[s][c] *= diagonal[c * LANES + c];
                UNROLLED
                for (size_t e = c + 1; e < LANES; e++)
                    block[s][e] -= block[s][c] * diagonal[c * LANES + e];
            }
        }
    }
    UNROLLED
    for (size_t s = 0; s < count; s++) {
        UNROLLED
        for (size_t c = 0; c < LANES; c++)
            strips[s][j * LANES + c] = block[s][c];
    }
}

static void finish_strips(double *work, size_t pivots, size_t first, size_t count, size_t j)
{
    if (count == STRIPS_AT_ONCE)
        finish_blocks(work, pivots, first, STRIPS_AT_ONCE, j);
    else if (count == 2)
        finish_blocks(work, pivots, first, 2, j);
    else if (count == 1)
        finish_blocks(work, pivots, first, 1, j);
}

/* Stores the inverse of a factored diagonal block, transposed: out[i] is its row i. */
static void store_inverse(const Lanes *block, ShortLanes *out)
{
    Lanes rows[LANES];
    UNROLLED
    for (size_t i = 0; i < LANES; i++) {
        Lanes row = {0};
        row[i] = 1;
        UNROLLED
        for (size_t k = 0; k < i; k++)
            row -= block[k][i] * rows[k];
        rows[i] = row * block[i][i];
        out[i] = narrow(rows[i]);
    }
}

static void factor_front(const Front *front, double *work, float *factor)
{
    const size_t strips = front->rows / LANES;
    for (size_t first = 0; first < strips; first += STRIPS_AT_ONCE) {
        const size_t end = smaller(first + STRIPS_AT_ONCE, strips);
        for (size_t j = 0; j < first; j++)
            finish_strips(work, front->pivots, first, end - first, j);
        for (size_t j = first; j < end; j++) {
            finish_strips(work, front->pivots, j, 1, j);
            finish_strips(work, front->pivots, j + 1, end - j - 1, j);
        }
    }
    ShortLanes *out = (ShortLanes *)factor;
    for (size_t j = 0; j < front->pivots / LANES; j++) {
        store_inverse(strip_at(work, j) + j * LANES, out);
        out += LANES;
        for (size_t s = j + 1; s < strips; s++) {
            const Lanes *block = strip_at(work, s) + j * LANES;
            UNROLLED
            for (size_t c = 0; c < LANES; c++)
                *out++ = narrow(block[c]);
        }
    }
}

SPECIALISED double sum_lanes(Lanes v)
{
    double sum = 0;
    UNROLLED
    for (size_t i = 0; i < LANES; i++)
        sum += v[i];
    return sum;
}

static void forward_front(const Front *front, const float *factor, double *vector)
{
    const ShortLanes *l = (const ShortLanes *)factor;
    Lanes *v = (Lanes *)vector;
    for (size_t j = 0; j < front->pivots / LANES; j++) {
        double solved[LANES];
        UNROLLED
        for (size_t c = 0; c < LANES; c++)
            solved[c] = sum_lanes(widen(*l++) * v[j]);
        UNROLLED
        for (size_t c = 0; c < LANES; c++)
            vector[j * LANES + c] = solved[c];
        for (size_t s = j + 1; s < front->rows / LANES; s++) {
            Lanes rest = v[s];
            UNROLLED
            for (size_t c = 0; c < LANES; c++)
                rest -= widen(*l++) * solved[c];
            v[s] = rest;
        }
    }
}

static void backward_front(const Front *front, const float *factor, double *vector)
{
    const ShortLanes *l = (const ShortLanes *)(factor + front_factor_size(front, LANES));
    Lanes *v = (Lanes *)vector;
    for (size_t j = front->pivots / LANES; j-- > 0;) {
        Lanes sums[LANES] = {{0}};
        for (size_t s = front->rows / LANES; --s > j;) {
            l -= LANES;
            UNROLLED
            for (size_t c = 0; c < LANES; c++)
                sums[c] += widen(l[c]) * v[s];
        }
        l -= LANES;
        Lanes solved = {0};
        UNROLLED
        for (size_t c = 0; c < LANES; c++)
            solved += widen(l[c]) * (v[j][c] - sum_lanes(sums[c]));
        v[j] = solved;
    }
}
