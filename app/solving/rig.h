/* The library's objects for one problem and model. Only what a change outdates is rebuilt. */
#pragma once

#include "app/solving/run.h"

typedef struct {
    PdncgTeam *team;
    int threads;
    Problem *problem;
    PdncgOperator *op;
    PdncgDictionarySpec model;
    PdncgDictionary *dictionary;
    PdncgSolver *solver;
} Rig;

/* The dictionary that the settings mean for this problem. */
PdncgDictionarySpec rig_model(const Problem *problem, const Settings *settings);
bool rig_has_model(const Rig *rig, const PdncgDictionarySpec *model);
/* Whether rig_prepare would keep the solver, and so its iterate. */
bool rig_fits(const Rig *rig, const Problem *problem, const Settings *settings);
bool rig_prepare(Rig *rig, Problem *problem, const Settings *settings, GError **error);
void rig_clear(Rig *rig);

/* A copy of the solver's x and, if asked, g. */
Iterate *rig_copy_iterate(const Rig *rig, bool with_dual);
void rig_set_iterate(const Rig *rig, const Iterate *iterate);
