/* The sizes |yᵢ| of the groups that a model penalises. */
#pragma once

#include "app/inspect/field.h"
#include "app/problem/problem.h"
#include "app/settings/settings.h"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(PdncgDictionary, pdncg_dictionary_free)

/* Of the model's penalty at `index`; NULL if it cannot be built. */
PdncgDictionary *penalty_dictionary(const Problem *problem, const Settings *settings, size_t index);
/* One row. A group gathers all planes. */
Field *penalty_group_sizes(PdncgDictionary *dictionary, const Problem *problem,
                           const Settings *settings, const double *x);
/* Σₜ κₜ Σᵢ |yₜᵢ|; NAN if a dictionary cannot be built. */
double penalty_total(const Problem *problem, const Settings *settings, const double *x);
