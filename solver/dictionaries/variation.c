/* Total variation: differences to the east, then to the south. One that would leave the image is
 * zero. Isotropic TV penalises them as pairs, anisotropic TV singly; a single row has no pairs. */
#include "dictionaries/dictionary.h"

typedef struct {
    const PdncgDictionary *dictionary;
    const double *in;
    double *out;
    const Curvature *m;
    const Stencil *stencil;
} Pass;

static void create_isotropic(PdncgDictionary *dictionary)
{
    dictionary_add_band(dictionary, dictionary->height, dictionary->width);
    dictionary->group_size = dictionary->height > 1 ? 2 : 1;
}

static void create_anisotropic(PdncgDictionary *dictionary)
{
    dictionary_add_band(dictionary, dictionary->height, dictionary->width);
    if (dictionary->height > 1)
        dictionary_add_band(dictionary, dictionary->height, dictionary->width);
}

static void run(const Pass *pass, TeamJob job)
{
    const PdncgDictionary *dictionary = pass->dictionary;
    team_split(dictionary->team, team_parts(dictionary->team, dictionary->n), dictionary->height,
               job, pass);
}

VECTORISED static Sums analyse_rows(const void *context, Span rows)
{
    const Pass *pass = context;
    const size_t height = pass->dictionary->height;
    const size_t width = pass->dictionary->width;
    for (size_t r = rows.begin; r < rows.end; r++) {
        const double *x = pass->in + r * width;
        double *east = pass->out + r * width;
        for (size_t k = 0; k + 1 < width; k++)
            east[k] = x[k + 1] - x[k];
        east[width - 1] = 0;
        if (height == 1)
            break;
        const double *below = r + 1 < height ? x + width : x;
        double *south = east + height * width;
        for (size_t k = 0; k < width; k++)
            south[k] = below[k] - x[k];
    }
    return (Sums){0};
}

VECTORISED static Sums synthesise_rows(const void *context, Span rows)
{
    const Pass *pass = context;
    const size_t height = pass->dictionary->height;
    const size_t width = pass->dictionary->width;
    for (size_t r = rows.begin; r < rows.end; r++) {
        const double *east = pass->in + r * width;
        double *x = pass->out + r * width;
        x[0] = width > 1 ? -east[0] : 0;
        for (size_t k = 1; k + 1 < width; k++)
            x[k] = east[k - 1] - east[k];
        if (width > 1)
            x[width - 1] = east[width - 2];
        const double *south = east + height * width;
        for (size_t k = 0; r + 1 < height && k < width; k++)
            x[k] -= south[k];
        for (size_t k = 0; r > 0 && k < width; k++)
            x[k] += (south - width)[k];
    }
    return (Sums){0};
}

/* a·e² + 2b·e·s + d·s² = (a + b)·e² + (d + b)·s² − b·(e − s)², and e − s is the difference between
 * the eastern and the southern neighbour. */
VECTORISED static Sums stencil_rows(const void *context, Span rows)
{
    const Pass *pass = context;
    const size_t height = pass->dictionary->height;
    const size_t width = pass->dictionary->width;
    const bool pairs = pass->dictionary->group_size == 2;
    const Stencil out = *pass->stencil;
    const double *a = pass->m->xx;
    const double *b = pass->m->xy;
    const double *d = pairs ? pass->m->yy : a + height * width;
    for (size_t r = rows.begin; r < rows.end; r++) {
        const size_t first = r * width;
        const size_t last = first + width - 1;
        if (r + 1 == height) {
            for (size_t i = first; i < last; i++)
                out.east[i] = -a[i];
            break;
        }
#pragma omp simd
        for (size_t i = first; i < last; i++) {
            const double cross = pairs ? b[i] : 0;
            out.east[i] = -a[i] - cross;
            out.south[i] = -d[i] - cross;
            out.cross[i] = cross;
        }
        out.south[last] = -d[last];
    }
    return (Sums){0};
}

static void analyse(PdncgDictionary *dictionary, const double *x, double *y)
{
    run(&(Pass){.dictionary = dictionary, .in = x, .out = y}, analyse_rows);
}

static void synthesise(PdncgDictionary *dictionary, const double *y, double *x)
{
    run(&(Pass){.dictionary = dictionary, .in = y, .out = x}, synthesise_rows);
}

/* Entries that would leave the image are never written, and stay zero. */
static void make_stencil(const PdncgDictionary *dictionary, const Curvature *m,
                         const Stencil *stencil)
{
    run(&(Pass){.dictionary = dictionary, .m = m, .stencil = stencil}, stencil_rows);
}

const DictionaryKind itv_dictionary = {
    .info = {"itv", "Isotropic TV", true, true, true, 0, 2},
    .create = create_isotropic,
    .analyse = analyse,
    .synthesise = synthesise,
    .stencil = make_stencil,
};

const DictionaryKind atv_dictionary = {
    .info = {"atv", "Anisotropic TV", true, false, true, 0, 2},
    .create = create_anisotropic,
    .analyse = analyse,
    .synthesise = synthesise,
    .stencil = make_stencil,
};
