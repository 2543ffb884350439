#include "dictionaries/dictionary.h"

#include <stdlib.h>

static const DictionaryKind *check_spec(const PdncgDictionarySpec *spec, PdncgError *error)
{
    const DictionaryKind *kind = dictionary_kind_find(spec->name);
    if (!kind)
        fail(error, PDNCG_ERROR_ARGUMENT, "there is no model named “%s”",
             spec->name ? spec->name : "");
    else if (spec->levels < 0 || spec->levels > MAX_LEVELS)
        fail(error, PDNCG_ERROR_ARGUMENT, "the number of levels must be at most %d", MAX_LEVELS);
    else if (check_shape(spec->height, spec->width, error))
        return kind;
    return NULL;
}

PdncgDictionary *pdncg_dictionary_new(const PdncgDictionarySpec *spec, PdncgTeam *team,
                                      PdncgError *error)
{
    PdncgDictionarySpec own;
    const DictionaryKind *kind =
        copy_sized(&own, sizeof own, spec, error) ? check_spec(&own, error) : NULL;
    if (!kind)
        return NULL;
    PdncgDictionary *dictionary = calloc(1, sizeof *dictionary);
    if (dictionary) {
        dictionary->kind = kind;
        dictionary->team = team;
        dictionary->height = own.height;
        dictionary->width = own.width;
        dictionary->n = own.height * own.width;
        dictionary->levels = (size_t)(own.levels ? own.levels : kind->info.default_levels);
        dictionary->group_size = 1;
        kind->create(dictionary);
        if (!dictionary->arena.failed)
            return dictionary;
    }
    pdncg_dictionary_free(dictionary);
    fail_memory(error);
    return NULL;
}

void pdncg_dictionary_free(PdncgDictionary *dictionary)
{
    if (!dictionary)
        return;
    if (dictionary->data && dictionary->kind->destroy)
        dictionary->kind->destroy(dictionary);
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
    dictionary->kind->analyse(dictionary, x, y);
}

void pdncg_dictionary_synthesise(PdncgDictionary *dictionary, const double *y, double *x)
{
    dictionary->kind->synthesise(dictionary, y, x);
}
