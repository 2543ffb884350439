#include "core/base.h"

#include <stdlib.h>
#include <sys/mman.h>

enum {
    ALIGNMENT = 64,
    HUGE_PAGE = 2 << 20,
    SHARED_CHUNK = 4 * HUGE_PAGE
};

/* Arrays this large are cut from huge pages, whose first touch is far cheaper. AddressSanitizer
 * needs each array in a block of its own. */
#ifdef __SANITIZE_ADDRESS__
static const size_t MAPPED_FROM = SIZE_MAX;
#else
static const size_t MAPPED_FROM = (size_t)128 << 10;
#endif

typedef struct Chunk {
    struct Chunk *next;
    size_t mapped_bytes; /* 0 if it came from calloc */
} Chunk;

typedef struct Cleanup {
    struct Cleanup *next;
    void (*clean)(void *object);
    void *object;
} Cleanup;

static char *add_chunk(Arena *arena, Chunk *chunk, size_t mapped_bytes, size_t alignment)
{
    *chunk = (Chunk){arena->chunks, mapped_bytes};
    arena->chunks = chunk;
    char *start = (char *)(chunk + 1);
    return start + (alignment - (uintptr_t)start % alignment) % alignment;
}

static void *allocate_small(Arena *arena, size_t bytes)
{
    Chunk *chunk = calloc(1, sizeof(Chunk) + ALIGNMENT + bytes);
    return chunk ? add_chunk(arena, chunk, 0, ALIGNMENT) : NULL;
}

static char *map_chunk(Arena *arena, size_t bytes)
{
    const size_t mapped = (bytes / HUGE_PAGE + 3) * HUGE_PAGE;
    void *chunk = mmap(NULL, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (chunk == MAP_FAILED)
        return NULL;
    char *start = add_chunk(arena, chunk, mapped, HUGE_PAGE);
#ifdef MADV_HUGEPAGE
    (void)madvise(start, mapped - HUGE_PAGE, MADV_HUGEPAGE);
#endif
    return start;
}

static void *allocate_large(Arena *arena, size_t bytes)
{
    /* The gap keeps arrays of a power-of-two size off each other's cache sets. */
    bytes = (bytes / ALIGNMENT + 9) * ALIGNMENT;
    if (bytes > arena->spare_bytes) {
        const size_t chunk_bytes =
            bytes < SHARED_CHUNK ? SHARED_CHUNK * (1 + bytes / HUGE_PAGE) : bytes;
        char *chunk = map_chunk(arena, chunk_bytes);
        if (!chunk || chunk_bytes == bytes)
            return chunk;
        arena->spare = chunk;
        arena->spare_bytes = chunk_bytes;
    }
    char *memory = arena->spare;
    arena->spare += bytes;
    arena->spare_bytes -= bytes;
    return memory;
}

void *arena_alloc(Arena *arena, size_t count, size_t size)
{
    void *memory = NULL;
    if (!arena->failed && count <= SIZE_MAX / 4 / size)
        memory = count * size < MAPPED_FROM ? allocate_small(arena, count * size)
                                            : allocate_large(arena, count * size);
    arena->failed = !memory;
    return memory;
}

bool arena_adopt(Arena *arena, void (*clean)(void *object), void *object)
{
    Cleanup *cleanup = ARENA_NEW(arena, Cleanup, 1);
    if (!cleanup) {
        clean(object);
        return false;
    }
    *cleanup = (Cleanup){arena->cleanups, clean, object};
    arena->cleanups = cleanup;
    return true;
}

void arena_clear(Arena *arena)
{
    for (const Cleanup *cleanup = arena->cleanups; cleanup; cleanup = cleanup->next)
        cleanup->clean(cleanup->object);
    for (Chunk *chunk = arena->chunks, *next = NULL; chunk; chunk = next) {
        next = chunk->next;
        if (chunk->mapped_bytes)
            munmap(chunk, chunk->mapped_bytes);
        else
            free(chunk);
    }
    *arena = (Arena){0};
}
