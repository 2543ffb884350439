/* The identity and the DCT, for plain sparse recovery: each is an operator with all its rows. */
#include "dictionaries/dictionary.h"

static void free_operator(void *op)
{
    pdncg_operator_free(op);
}

static void create(PdncgDictionary *dictionary, const char *name)
{
    const PdncgOperatorSpec spec = {.size = sizeof spec,
                                    .name = name,
                                    .height = dictionary->height,
                                    .width = dictionary->width};
    dictionary_add_band(dictionary, dictionary->height, dictionary->width);
    dictionary->data = pdncg_operator_new(&spec, dictionary->team, NULL);
    dictionary->arena.failed = !dictionary->data;
    arena_adopt(&dictionary->arena, free_operator, dictionary->data);
}

static void create_identity(PdncgDictionary *dictionary)
{
    create(dictionary, "pixels");
}
static void create_dct(PdncgDictionary *dictionary)
{
    create(dictionary, "dct");
}
static void analyse(PdncgDictionary *dictionary, const double *x, double *y)
{
    pdncg_operator_forward(dictionary->data, x, y);
}
static void synthesise(PdncgDictionary *dictionary, const double *y, double *x)
{
    pdncg_operator_adjoint(dictionary->data, y, x);
}

const DictionaryKind identity_dictionary = {
    .info = {"identity", "Identity", true, true, false, 0, 1},
    .is_basis = true,
    .create = create_identity,
    .analyse = analyse,
    .synthesise = synthesise,
};

const DictionaryKind dct_dictionary = {
    .info = {"dct", "DCT basis", true, true, false, 0, 1},
    .is_basis = true,
    .create = create_dct,
    .analyse = analyse,
    .synthesise = synthesise,
};
