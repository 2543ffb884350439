#include "dictionaries/dictionary.h"

#include <string.h>

#define DICTIONARIES(X)                                                                            \
    X(itv)                                                                                         \
    X(atv)                                                                                         \
    X(haar_frame)                                                                                  \
    X(wavelet)                                                                                     \
    X(curvelet)                                                                                    \
    X(gabor)                                                                                       \
    X(haar)                                                                                        \
    X(dct)                                                                                         \
    X(identity)

#define DECLARE(name) extern const DictionaryKind name##_dictionary;
#define LIST(name) &name##_dictionary,

DICTIONARIES(DECLARE)
static const DictionaryKind *const KINDS[] = {DICTIONARIES(LIST)};

const PdncgDictionaryInfo *pdncg_dictionary_info(size_t index)
{
    return index < COUNT_OF(KINDS) ? &KINDS[index]->info : NULL;
}

const PdncgDictionaryInfo *pdncg_dictionary_find(const char *name)
{
    for (size_t i = 0; name && i < COUNT_OF(KINDS); i++)
        if (strcmp(KINDS[i]->info.name, name) == 0)
            return &KINDS[i]->info;
    return NULL;
}

const DictionaryKind *dictionary_kind_find(const char *name)
{
    /* A kind begins with its info. */
    return (const DictionaryKind *)pdncg_dictionary_find(name);
}
