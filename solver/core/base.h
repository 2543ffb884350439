/* Errors, memory and compiler hints shared by the whole library. */
#pragma once

#include "pdncg.h"

/* One copy of the function for each instruction set, chosen when the program loads. The
 * sanitizers' run times are not ready that early. */
#if defined(__x86_64__) && !defined(__clang__) && __GNUC__ >= 12 &&                                \
    !defined(__SANITIZE_THREAD__) && !defined(__SANITIZE_ADDRESS__)
#define VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define VECTORISED
#endif

/* Inlined always, so that constant arguments and the caller's instruction set shape its loops. */
#define SPECIALISED static inline __attribute__((always_inline))

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

typedef struct {
    bool (*cancelled)(void *data);
    void *data;
} Cancel;

static inline bool is_cancelled(const Cancel *cancel)
{
    return cancel->cancelled && cancel->cancelled(cancel->data);
}

static inline size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}
static inline size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* Always returns false. */
bool fail(PdncgError *error, PdncgCode code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool fail_memory(PdncgError *error);

/* Copies a caller's size-prefixed struct, which may be older or newer than ours. */
bool copy_sized(void *to, size_t size, const void *from, PdncgError *error);
bool check_shape(size_t height, size_t width, PdncgError *error);
bool check_finite(const double *values, size_t count, const char *what, PdncgError *error);

/* Keeps OpenBLAS on the calling thread: its own pool would fight the team for the cores. */
void blas_use_one_thread(void);

/* Memory that is freed all at once. A failure sticks, so a run of allocations needs one check. */
typedef struct {
    struct Chunk *chunks;
    char *spare;
    size_t spare_bytes;
    bool failed;
} Arena;

/* Zeroed, and aligned for any vector. */
void *arena_alloc(Arena *arena, size_t count, size_t size);
void arena_clear(Arena *arena);
#define ARENA_NEW(arena, type, count) ((type *)arena_alloc((arena), (count), sizeof(type)))

/* length / reference, and 0 for a length of 0 whatever the reference. */
static inline double relative(double length, double reference)
{
    return length > 0 ? length / (reference > 0 ? reference : length) : 0;
}
