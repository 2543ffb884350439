#include "operators/operator.h"

#include <string.h>

#define OPERATORS(X)                                                                               \
    X(dct)                                                                                         \
    X(fourier)                                                                                     \
    X(walsh)                                                                                       \
    X(walsh01)                                                                                     \
    X(pixels)                                                                                      \
    X(blur)                                                                                        \
    X(matrix)                                                                                      \
    X(blocks)                                                                                      \
    X(convolution)                                                                                 \
    X(radon)

#define DECLARE(name) extern const OperatorKind name##_operator;
#define LIST(name) &name##_operator,

OPERATORS(DECLARE)
static const OperatorKind *const KINDS[] = {OPERATORS(LIST)};

const OperatorKind *operator_kind_find(const char *name)
{
    for (size_t i = 0; name && i < COUNT_OF(KINDS); i++)
        if (strcmp(KINDS[i]->info.name, name) == 0)
            return KINDS[i];
    return NULL;
}

const PdncgOperatorInfo *pdncg_operator_info(size_t index)
{
    return index < COUNT_OF(KINDS) ? &KINDS[index]->info : NULL;
}

const PdncgOperatorInfo *pdncg_operator_find(const char *name)
{
    const OperatorKind *kind = operator_kind_find(name);
    return kind ? &kind->info : NULL;
}
