/* Errors, memory and compiler hints shared by the whole library. */
#pragma once

#include "pdncg.h"

/* The widest vectors that the library may use, in bits. Tests lower it to run the other paths. */
#ifndef WIDEST_VECTORS
#define WIDEST_VECTORS 512
#endif

/* One copy of the function for each instruction set, chosen when the program loads. The
 * sanitizers' run times are not ready that early. */
#if !defined(__x86_64__) || defined(__clang__) || __GNUC__ < 12 || defined(__SANITIZE_THREAD__) || \
    defined(__SANITIZE_ADDRESS__) || WIDEST_VECTORS < 256
#define VECTORISED
#elif WIDEST_VECTORS < 512
#define VECTORISED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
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

/* Copies a caller's size-prefixed struct, which may be older than ours, or newer if it leaves
 * zero all that we do not know. */
bool copy_sized(void *to, size_t size, const void *from, PdncgError *error);
bool check_finite(const double *values, size_t count, const char *what, PdncgError *error);

/* Memory that is freed all at once. A failure sticks, so a run of allocations needs one check. */
typedef struct {
    struct Chunk *chunks;
    struct Cleanup *cleanups;
    char *spare;
    size_t spare_bytes;
    bool failed;
} Arena;

/* Zeroed, and aligned for any vector. */
void *arena_alloc(Arena *arena, size_t count, size_t size);
/* Has arena_clear call `clean`. If the arena has failed, calls it now and returns false. */
bool arena_adopt(Arena *arena, void (*clean)(void *object), void *object);
void arena_clear(Arena *arena);
#define ARENA_NEW(arena, type, count) ((type *)arena_alloc((arena), (count), sizeof(type)))

/* length / reference, and 0 for a length of 0 whatever the reference. */
static inline double relative(double length, double reference)
{
    return length > 0 ? length / (reference > 0 ? reference : length) : 0;
}
