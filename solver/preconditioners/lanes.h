/* The widest vector of the instruction set that this file is compiled for. */
#pragma once

#include "core/base.h"

#include <math.h>

#if defined(__AVX512F__)
#define LANES ((size_t)8)
#elif defined(__AVX2__)
#define LANES ((size_t)4)
#else
#define LANES ((size_t)2)
#endif

#ifdef __AVX2__
#include <immintrin.h>
#endif

/* Unrolled and instrumented, these kernels take minutes to compile. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define UNROLLED
#else
#define UNROLLED _Pragma("GCC unroll 16")
#endif

typedef double Lanes __attribute__((vector_size(LANES * sizeof(double)), may_alias, aligned(8)));
typedef float ShortLanes __attribute__((vector_size(LANES * sizeof(float)), may_alias, aligned(4)));
typedef int64_t LaneMask __attribute__((vector_size(LANES * sizeof(double))));

/* GCC 12 splits the generic conversion in two, so the intrinsics are spelt out. */
SPECIALISED Lanes widen(ShortLanes v)
{
#if defined(__AVX512F__)
    return _mm512_cvtps_pd(v);
#elif defined(__AVX2__)
    return _mm256_cvtps_pd(v);
#else
    return __builtin_convertvector(v, Lanes);
#endif
}

SPECIALISED ShortLanes narrow(Lanes v)
{
    return __builtin_convertvector(v, ShortLanes);
}

SPECIALISED double inverse_pivot(double square)
{
    return 1 / sqrt(square > 1 ? square : 1);
}
