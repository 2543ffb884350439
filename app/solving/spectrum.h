/* The eigenvalues of one Newton system. Immutable once shared. */
#pragma once

#include <glib.h>
#include <stdbool.h>

enum {
    SIDE_B,
    SIDE_PRECONDITIONED, /* the pencil (B, N) */
    SIDE_COUNT
};

typedef struct {
    int system;                 /* the step that solves it, from 1 */
    bool complete;              /* every eigenvalue, not Ritz values */
    double *values[SIDE_COUNT]; /* ascending */
    double *shares[SIDE_COUNT]; /* of all eigenvalues, that each Ritz value stands for; or NULL */
    size_t counts[SIDE_COUNT];
} Spectrum;

/* Fill it with arrays from g_malloc. */
Spectrum *spectrum_new(int system, bool complete);
Spectrum *spectrum_ref(Spectrum *spectrum);
void spectrum_unref(Spectrum *spectrum);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Spectrum, spectrum_unref)

double spectrum_share(const Spectrum *spectrum, int side, size_t index);
/* How many of the first values are zero but for rounding, as in a singular B. */
size_t spectrum_zeros(const Spectrum *spectrum, int side);
