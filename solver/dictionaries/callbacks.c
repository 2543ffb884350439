/* The caller's own dictionary. */
#include "core/vector.h"
#include "dictionaries/dictionary.h"

#include <math.h>

static void create(PdncgDictionary *dictionary)
{
    const PdncgAnalysis *given = dictionary->data;
    PdncgAnalysis *own = dictionary->data = ARENA_NEW(&dictionary->arena, PdncgAnalysis, 1);
    if (own)
        *own = *given;
    dictionary_add_band(dictionary, 1, given->groups);
    dictionary->group_size = given->group_size;
}

/* After a failure nothing more is asked of the caller, and the NaNs end every loop. */
static void analyse(PdncgDictionary *dictionary, const double *x, double *y)
{
    const PdncgAnalysis *given = dictionary->data;
    dictionary->has_failed = dictionary->has_failed || !given->analyse(given->data, x, y);
    if (dictionary->has_failed)
        vector_fill(dictionary_coefficients(dictionary), y, NAN);
}

static void synthesise(PdncgDictionary *dictionary, const double *y, double *x)
{
    const PdncgAnalysis *given = dictionary->data;
    dictionary->has_failed = dictionary->has_failed || !given->synthesise(given->data, y, x);
    if (dictionary->has_failed)
        vector_fill(dictionary->n, x, NAN);
}

PdncgDictionary *pdncg_dictionary_from_callbacks(const PdncgAnalysis *analysis, PdncgTeam *team,
                                                 PdncgError *error)
{
    /* A redundancy of 0 says that nothing is known of W W*. */
    static const DictionaryKind KIND = {.info = {.name = "callbacks"},
                                        .create = create,
                                        .analyse = analyse,
                                        .synthesise = synthesise};
    PdncgAnalysis own;
    if (!copy_sized(&own, sizeof own, analysis, error))
        return NULL;
    own.group_size = larger(own.group_size, 1);
    if (!own.analyse || !own.synthesise)
        fail(error, PDNCG_ERROR_ARGUMENT, "a dictionary needs both `analyse` and `synthesise`");
    else if (own.groups == 0 || own.groups > (SIZE_MAX >> 16) / own.group_size)
        fail(error, PDNCG_ERROR_ARGUMENT, "a dictionary cannot have %zu groups of %zu", own.groups,
             own.group_size);
    else
        return dictionary_create(&KIND,
                                 &(PdncgDictionarySpec){.height = own.height, .width = own.width},
                                 &own, team, error);
    return NULL;
}
