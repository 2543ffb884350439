/* Random numbers and elementary functions that give the same bits on every machine: they use only
 * the operations that IEEE 754 rounds exactly, which the C library's log and sin are not. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Each use has its own stream, so that changing the ratio leaves the noise as it was. */
typedef enum {
    STREAM_NOISE,
    STREAM_PERMUTATION,
    STREAM_PATTERN,
} RandomStream;

typedef struct {
    uint64_t state;
} Random;

Random random_start(int seed, RandomStream stream);
/* In (0, 1). */
double random_uniform(Random *random);
double random_gaussian(Random *random);
int8_t random_sign(Random *random);
int32_t *random_permutation(Random *random, size_t n);

double portable_log(double x);
double portable_exp(double x);
/* sin(2π·turns) */
double portable_sin(double turns);
double portable_cos(double turns);
