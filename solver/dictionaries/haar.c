/* The orthonormal Haar basis at any size, in the usual pyramid layout. A last cell that covers
 * fewer samples than the others is weighted by its count, so constants still have no details. */
#include "dictionaries/dictionary.h"

#include <math.h>
#include <string.h>

/* `lanes` neighbouring sequences, each `stride` between its cells. */
typedef struct {
    size_t samples, level, stride, lanes;
} Sequences;

static size_t cells(size_t samples, size_t level)
{
    return ((samples - 1) >> level) + 1;
}

static void create(PdncgDictionary *dictionary)
{
    dictionary_add_band(dictionary, dictionary->height, dictionary->width);
    dictionary->data = ARENA_NEW(&dictionary->arena, double, dictionary->n);
}

/* Each pair goes through a reflection, which is its own inverse; only the places swap roles. */
static void reflect(Sequences along, bool forward, const double *in, double *out)
{
    const size_t count = cells(along.samples, along.level);
    const size_t half = (count + 1) / 2;
    const size_t full = (size_t)1 << along.level;
    for (size_t pair = 0; pair < count / 2; pair++) {
        const size_t second = smaller(full, along.samples - (2 * pair + 1) * full);
        const double p = second == full ? M_SQRT1_2 : sqrt((double)full / (double)(full + second));
        const double q = second == full ? M_SQRT1_2 : sqrt(1 - p * p);
        const size_t fine[2] = {2 * pair * along.stride, (2 * pair + 1) * along.stride};
        const size_t coarse[2] = {pair * along.stride, (half + pair) * along.stride};
        const size_t *from = forward ? fine : coarse;
        const size_t *to = forward ? coarse : fine;
        for (size_t k = 0; k < along.lanes; k++) {
            out[to[0] + k] = p * in[from[0] + k] + q * in[from[1] + k];
            out[to[1] + k] = q * in[from[0] + k] - p * in[from[1] + k];
        }
    }
    if (count % 2)
        memcpy(out + ((forward ? half : count) - 1) * along.stride,
               in + ((forward ? count : half) - 1) * along.stride, along.lanes * sizeof *out);
}

static void transform(PdncgDictionary *dictionary, bool forward, const double *in, double *out)
{
    const size_t width = dictionary->width;
    double *between = dictionary->data;
    memcpy(out, in, dictionary->n * sizeof *out);
    for (size_t turn = 0; turn < dictionary->levels; turn++) {
        const size_t level = forward ? turn : dictionary->levels - 1 - turn;
        for (size_t r = 0; r < cells(dictionary->height, level); r++)
            reflect((Sequences){width, level, 1, 1}, forward, out + r * width, between + r * width);
        reflect((Sequences){dictionary->height, level, width, cells(width, level)}, forward,
                between, out);
    }
}

static void analyse(PdncgDictionary *dictionary, const double *x, double *y)
{
    transform(dictionary, true, x, y);
}
static void synthesise(PdncgDictionary *dictionary, const double *y, double *x)
{
    transform(dictionary, false, y, x);
}

const DictionaryKind haar_dictionary = {
    .info = {"haar", "Haar basis", true, true, false, 5, 1},
    .is_basis = true,
    .create = create,
    .analyse = analyse,
    .synthesise = synthesise,
};
