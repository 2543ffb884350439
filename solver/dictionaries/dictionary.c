#include "dictionaries/dictionary.h"

#include <stdlib.h>

static void analyse(Map *map, const double *x, double *y)
{
    PdncgDictionary *dictionary = map->data;
    dictionary->kind->analyse(dictionary, x, y);
}

static void synthesise(Map *map, const double *y, double *x)
{
    PdncgDictionary *dictionary = map->data;
    dictionary->kind->synthesise(dictionary, y, x);
}

static Map *map_of(PdncgDictionary *dictionary)
{
    const PdncgDictionaryInfo *info = &dictionary->kind->info;
    const double differences = dictionary->height > 1 ? 8 : 4;
    return map_new((MapHome){&dictionary->arena, dictionary->team},
                   (Map){dictionary->n, dictionary_coefficients(dictionary), analyse, synthesise,
                         dictionary, .is_isometry = !info->is_variation && info->redundancy > 0,
                         .norm2 = info->is_variation ? differences : 0});
}

PdncgDictionary *dictionary_create(const DictionaryKind *kind, const PdncgDictionarySpec *spec,
                                   const void *data, PdncgTeam *team, PdncgError *error)
{
    Space space;
    if (!space_init(&space, spec->height, spec->width, 1, false, error))
        return NULL;
    PdncgDictionary *dictionary = calloc(1, sizeof *dictionary);
    if (dictionary) {
        dictionary->kind = kind;
        dictionary->team = team;
        dictionary->data = (void *)data;
        dictionary->height = space.height;
        dictionary->width = space.width;
        dictionary->n = space.pixels;
        dictionary->levels = (size_t)(spec->levels ? spec->levels : kind->info.default_levels);
        dictionary->group_size = 1;
        kind->create(dictionary);
        dictionary->map = map_of(dictionary);
        if (dictionary->map)
            return dictionary;
    }
    pdncg_dictionary_free(dictionary);
    fail_memory(error);
    return NULL;
}

PdncgDictionary *pdncg_dictionary_new(const PdncgDictionarySpec *spec, PdncgTeam *team,
                                      PdncgError *error)
{
    PdncgDictionarySpec own;
    if (!copy_sized(&own, sizeof own, spec, error))
        return NULL;
    const DictionaryKind *kind = dictionary_kind_find(own.name);
    if (!kind)
        fail(error, PDNCG_ERROR_ARGUMENT, "there is no model named “%s”", own.name ? own.name : "");
    else if (own.levels < 0 || own.levels > MAX_LEVELS)
        fail(error, PDNCG_ERROR_ARGUMENT, "the number of levels must be at most %d", MAX_LEVELS);
    else
        return dictionary_create(kind, &own, NULL, team, error);
    return NULL;
}

void pdncg_dictionary_free(PdncgDictionary *dictionary)
{
    if (dictionary)
        arena_clear(&dictionary->arena);
    free(dictionary);
}

size_t dictionary_add_band(PdncgDictionary *dictionary, size_t height, size_t width)
{
    const size_t offset = dictionary->groups;
    dictionary->bands[dictionary->band_count++] = (PdncgBand){offset, height, width};
    dictionary->groups += height * width;
    return offset;
}

size_t pdncg_dictionary_groups(const PdncgDictionary *dictionary)
{
    return dictionary->groups;
}
size_t pdncg_dictionary_group_size(const PdncgDictionary *dictionary)
{
    return dictionary->group_size;
}

const PdncgBand *pdncg_dictionary_band(const PdncgDictionary *dictionary, size_t index)
{
    return index < dictionary->band_count ? &dictionary->bands[index] : NULL;
}

void pdncg_dictionary_analyse(PdncgDictionary *dictionary, const double *x, double *y)
{
    dictionary->has_failed = false;
    map_forward(dictionary->map, x, y);
}

void pdncg_dictionary_synthesise(PdncgDictionary *dictionary, const double *y, double *x)
{
    dictionary->has_failed = false;
    map_adjoint(dictionary->map, y, x);
}
