/* The Sylvester Hadamard matrix H, and the 0/1 patterns (H + 1)/2. Both are symmetric. */
#include "operators/operator.h"

#include <string.h>

SPECIALISED void butterflies(double *v, size_t n, size_t half)
{
    for (double *block = v; block < v + n; block += 2 * half) {
#pragma omp simd
        for (size_t i = 0; i < half; i++) {
            const double a = block[i];
            const double b = block[i + half];
            block[i] = a + b;
            block[i + half] = a - b;
        }
    }
}

VECTORISED static void transform(double *v, size_t n)
{
    size_t half = 1;
    if (n >= 8) {
        /* Constant strides let the compiler vectorise across the short blocks. */
        butterflies(v, n, 1);
        butterflies(v, n, 2);
        butterflies(v, n, 4);
        half = 8;
    }
    for (; half < n; half *= 2)
        butterflies(v, n, half);
}

static void apply_signed(Map *map, const double *in, double *out)
{
    memcpy(out, in, map->inputs * sizeof *out);
    transform(out, map->inputs);
}

static void apply_binary(Map *map, const double *in, double *out)
{
    apply_signed(map, in, out);
    const double total = out[0];
    for (size_t i = 0; i < map->inputs; i++)
        out[i] = (out[i] + total) / 2;
}

static bool check_size(const PdncgOperatorSpec *spec, PdncgError *error)
{
    const size_t n = spec->height * spec->width;
    return (n & (n - 1)) == 0 ||
           fail(error, PDNCG_ERROR_ARGUMENT,
                "Walsh patterns need a pixel count that is a power of two, and %zu×%zu is %zu",
                spec->height, spec->width, n);
}

static Map *create_signed(const PdncgOperatorSpec *spec, MapHome home, PdncgError *error)
{
    const size_t n = spec->height * spec->width;
    const Map map = {n, n, apply_signed, apply_signed, .gram = (double)n};
    return check_size(spec, error) ? map_new(home, map) : NULL;
}

static Map *create_binary(const PdncgOperatorSpec *spec, MapHome home, PdncgError *error)
{
    const size_t n = spec->height * spec->width;
    return check_size(spec, error) ? map_new(home, (Map){n, n, apply_binary, apply_binary}) : NULL;
}

const OperatorKind walsh_operator = {
    .info = {"walsh", "Walsh ±1", PDNCG_DOMAIN_WALSH, PDNCG_ENTRIES_NONE},
    .create = create_signed,
};

const OperatorKind walsh01_operator = {
    .info = {"walsh01", "Walsh 0/1", PDNCG_DOMAIN_WALSH, PDNCG_ENTRIES_NONE},
    .create = create_binary,
};
