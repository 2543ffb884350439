/* What a dictionary implements. To add one, write its file and list it in registry.c. */
#pragma once

#include "core/space.h"
#include "maps/map.h"

/* A symmetric matrix for each group: `xx` alone for single numbers. */
typedef struct {
    double *xx, *xy, *yy;
} Curvature;

/* The off-diagonal entries of a symmetric matrix on the pixel grid whose rows sum to zero. At
 * (r, k): `east` joins it to (r, k+1), `south` to (r+1, k), `cross` joins those two, and `slant`,
 * which total variation lacks, joins it to (r+1, k+1). */
typedef struct {
    double *east, *south, *cross, *slant;
} Stencil;

typedef struct {
    PdncgDictionaryInfo info;
    bool is_basis;
    /* Sets `groups`, `group_size` and `data`, and adds the bands. */
    void (*create)(PdncgDictionary *dictionary);
    void (*analyse)(PdncgDictionary *dictionary, const double *x, double *y);
    void (*synthesise)(PdncgDictionary *dictionary, const double *y, double *x);
    /* Optional: W M W*·x in fewer passes than its three factors. `y` is scratch. */
    void (*weigh)(PdncgDictionary *dictionary, const Curvature *m, const double *x, double *y,
                  double *out);
    /* For total variation: W M W* as a stencil. */
    void (*stencil)(const PdncgDictionary *dictionary, const Curvature *m, const Stencil *stencil);
    /* Optional: the finest level of W M W* as a stencil, and the diagonal of the rest. */
    void (*split)(PdncgDictionary *dictionary, const Curvature *m, double *y,
                  const Stencil *stencil, double *rest);
} DictionaryKind;

enum {
    MAX_LEVELS = 12,
    MAX_BANDS = 512
};

struct PdncgDictionary {
    const DictionaryKind *kind;
    PdncgTeam *team;
    Arena arena;
    Map *map; /* W* of one plane */
    void *data;
    bool has_failed; /* one of the caller's functions did */
    size_t height, width, n, levels;
    size_t groups, group_size;
    PdncgBand bands[MAX_BANDS];
    size_t band_count;
};

const DictionaryKind *dictionary_kind_find(const char *name);
/* `data` is what the kind's `create` finds in that field. */
PdncgDictionary *dictionary_create(const DictionaryKind *kind, const PdncgDictionarySpec *spec,
                                   const void *data, PdncgTeam *team, PdncgError *error);
/* Appends a band of groups and returns its offset. */
size_t dictionary_add_band(PdncgDictionary *dictionary, size_t height, size_t width);

static inline size_t dictionary_coefficients(const PdncgDictionary *dictionary)
{
    return dictionary->groups * dictionary->group_size;
}
