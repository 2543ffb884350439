#include "app/base/portable-math.h"

#include <glib.h>
#include <math.h>

/* SplitMix64 */
static uint64_t next_bits(Random *random)
{
    uint64_t z = random->state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

Random random_start(int seed, RandomStream stream)
{
    Random mixer = {(uint64_t)stream << 32 | (uint32_t)seed};
    return (Random){next_bits(&mixer)};
}

double random_uniform(Random *random)
{
    return ((double)(next_bits(random) >> 12) + 0.5) * 0x1p-52;
}

/* Marsaglia's polar method */
double random_gaussian(Random *random)
{
    for (;;) {
        const double u = 2 * random_uniform(random) - 1;
        const double v = 2 * random_uniform(random) - 1;
        const double s = u * u + v * v;
        if (s < 1)
            return u * sqrt(-2 * portable_log(s) / s);
    }
}

int8_t random_sign(Random *random)
{
    return (int8_t)(next_bits(random) >> 63 ? 1 : -1);
}

int32_t *random_permutation(Random *random, size_t n)
{
    int32_t *order = g_new0(int32_t, n);
    for (size_t i = 0; i < n; i++) {
        const size_t j = (size_t)(next_bits(random) % (i + 1));
        order[i] = order[j];
        order[j] = (int32_t)i;
    }
    return order;
}

double portable_log(double x)
{
    int exponent;
    double fraction = frexp(x, &exponent);
    if (fraction < G_SQRT2 / 2) {
        fraction *= 2;
        exponent--;
    }
    const double t = (fraction - 1) / (fraction + 1);
    double sum = 0;
    for (int k = 21; k > 0; k -= 2)
        sum = sum * (t * t) + 1.0 / k;
    return 2 * t * sum + exponent * G_LN2;
}

double portable_exp(double x)
{
    const double exponent = round(x / G_LN2), rest = x - exponent * G_LN2;
    double sum = 1;
    for (int k = 14; k > 0; k--)
        sum = 1 + sum * rest / k;
    return ldexp(sum, (int)exponent);
}

double portable_sin(double turns)
{
    double near = turns - round(turns);
    if (fabs(near) > 0.25)
        near = copysign(0.5, near) - near;
    const double x = 2 * G_PI * near;
    double sum = 1;
    for (int k = 22; k > 0; k -= 2)
        sum = 1 - sum * x * x / (k * (k + 1));
    return x * sum;
}

double portable_cos(double turns)
{
    return portable_sin(turns + 0.25);
}
