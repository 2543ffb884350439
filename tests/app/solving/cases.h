/* The reference cases in ../shared/cases and ../shared/general, for tests and benchmarks. */
#pragma once

#include "app/solving/engine.h"

typedef struct {
    char *name, *path;
    Problem *problem;
    Settings settings; /* with the case's model, c, μ and flags */
    double *minimiser;
    double objective, psnr, relative_error; /* of the minimiser; the PSNR may be NAN */
} Case;

/* The names in `folder`, which are none if it is absent. */
GStrv case_names(const char *folder);
Case *case_load(const char *folder, const char *name);
void case_free(Case *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Case, case_free)

/* Multiplies the readings and everything in their units. */
void case_rescale(Case *self, double factor);
/* The case's settings with "name=value …" applied. */
Settings case_settings(const Case *self, const char *changes);
/* With an engine of its own, so that set-up counts. A positive `stop_error` is from `reference`. */
Run *solve_afresh(Problem *problem, Settings settings, const double *reference, double stop_error);
