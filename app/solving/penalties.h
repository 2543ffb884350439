/* The dictionaries that the settings mean for a problem, with nothing left automatic. */
#pragma once

#include "app/problem/problem.h"
#include "app/settings/settings.h"

/* A plain value. */
typedef struct {
    Model model;
    PdncgDictionarySpec dictionaries[MODEL_MAX_PENALTIES];
} Penalties;

Penalties penalties_for(const Problem *problem, const Settings *settings);
/* The levels of those dictionaries that have any; 0 if none has, or they differ. */
int penalties_levels(const Penalties *penalties);
bool penalties_share_dictionary(const Penalties *a, const Penalties *b, size_t index);
/* Fails, before it takes any memory, if a solve with that dictionary would not fit. */
PdncgDictionary *penalties_new_dictionary(const Penalties *penalties, size_t index, PdncgTeam *team,
                                          GError **error);
