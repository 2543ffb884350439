#include "app/solving/penalties.h"

#include <string.h>

Penalties penalties_for(const Problem *problem, const Settings *settings)
{
    Penalties penalties = {model_resolve(settings->model, problem->is_signal)};
    for (size_t i = 0; i < penalties.model.count; i++) {
        const PdncgDictionaryInfo *info = pdncg_dictionary_find(penalties.model.penalties[i].name);
        const int levels =
            info->default_levels && settings->levels ? settings->levels : info->default_levels;
        penalties.dictionaries[i] =
            (PdncgDictionarySpec){sizeof(PdncgDictionarySpec), info->name, problem->spec.height,
                                  problem->spec.width, levels};
    }
    return penalties;
}

int penalties_levels(const Penalties *penalties)
{
    int levels = 0;
    for (size_t i = 0; i < penalties->model.count; i++) {
        const int own = penalties->dictionaries[i].levels;
        if (own && levels && own != levels)
            return 0;
        levels = MAX(levels, own);
    }
    return levels;
}

bool penalties_share_dictionary(const Penalties *a, const Penalties *b, size_t index)
{
    const PdncgDictionarySpec *first = &a->dictionaries[index], *second = &b->dictionaries[index];
    return index < a->model.count && index < b->model.count &&
           strcmp(first->name, second->name) == 0 && first->levels == second->levels &&
           first->height == second->height && first->width == second->width;
}

PdncgDictionary *penalties_new_dictionary(const Penalties *penalties, size_t index, PdncgTeam *team,
                                          GError **error)
{
    const PdncgDictionarySpec *spec = &penalties->dictionaries[index];
    g_autofree char *what = g_strdup_printf(_("a %zu×%zu solve with the model “%s”"), spec->height,
                                            spec->width, spec->name);
    if (!app_check_memory(pdncg_solver_bytes(spec), what, error))
        return NULL;
    PdncgError cause;
    PdncgDictionary *dictionary = pdncg_dictionary_new(spec, team, &cause);
    if (!dictionary)
        app_fail_from(error, &cause);
    return dictionary;
}
