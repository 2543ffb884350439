#include "app/project/picture-store.h"

#include "app/restore/noise.h"
#include "app/restore/picture-problem.h"

#include <math.h>
#include <string.h>

enum {
    PNG_NUMBERS = sizeof(PngColours) / sizeof(int32_t)
};

static const struct {
    const char *name;
    size_t offset;
} SIZES[] = {{"sample_bytes", offsetof(PictureInfo, type.size)},
             {"bin", offsetof(PictureInfo, bin)},
             {"height", offsetof(PictureInfo, whole.height)},
             {"width", offsetof(PictureInfo, whole.width)},
             {"left", offsetof(PictureInfo, place.left)},
             {"top", offsetof(PictureInfo, place.top)}};

static void add_grid(NpzWriter *archive, const char *prefix, const char *name, Grid grid)
{
    npz_add(archive, prefix, name,
            (NpyView){NPY_FLOAT64, grid_values(grid), 2, {grid.height, grid.width}});
}

static void add_bytes(NpzWriter *archive, const char *prefix, const char *name, GBytes *bytes)
{
    if (bytes)
        npz_add(archive, prefix, name,
                (NpyView){NPY_INT8, g_bytes_get_data(bytes, NULL), 1, {g_bytes_get_size(bytes)}});
}

void picture_store(NpzWriter *archive, const char *prefix, JsonObject *object,
                   const Problem *problem)
{
    const PictureInfo *info = problem->picture;
    const PdncgOperatorSpec *spec = &problem->spec;
    const size_t planes = problem_planes(problem);
    JsonObject *own = json_object_new();
    json_object_set_object_member(object, "picture", own);
    for (size_t i = 0; i < G_N_ELEMENTS(SIZES); i++)
        json_object_set_int_member(own, SIZES[i].name,
                                   (gint64)G_STRUCT_MEMBER(const size_t, info, SIZES[i].offset));
    json_object_set_string_member(own, "sample_kind", (char[]){info->type.kind, 0});
    json_object_set_boolean_member(own, "is_array", info->is_array);
    json_object_set_boolean_member(own, "complex", problem_is_complex(problem));
    manifest_set_real(own, "white", info->white);
    manifest_set_real(own, "low", info->low);
    manifest_set_real(own, "high", info->high);
    manifest_set_real(own, "pixel_height", problem->spacing.down);
    manifest_set_real(own, "pixel_width", problem->spacing.across);
    json_object_set_boolean_member(own, "in_millimetres", problem->spacing.in_millimetres);

    NpyView pixels = {NPY_FLOAT64, problem->b, 3, {planes, info->place.height, info->place.width}};
    if (spec->rows || problem_is_complex(problem)) {
        const size_t width = info->place.width;
        const PixelPlanes all = {
            npz_allocate(archive, planes * region_pixels(info->place), sizeof(double)), planes,
            info->place.height, width};
        for (size_t row = 0; all.values && row < all.height; row++) {
            g_auto(PixelPlanes) line =
                picture_readings(problem, problem->b, (Region){0, row, width, 1});
            pixel_planes_paste(all, row, 0, line, (Region){0, 0, width, 1});
        }
        pixels.data = all.values;
        npz_take(archive, prefix, "pixels", pixels);
    } else {
        npz_add(archive, prefix, "pixels", pixels);
    }
    npz_add(archive, prefix, "kernel",
            (NpyView){NPY_FLOAT64, spec->entries, 2, {spec->entry_rows, spec->entry_columns}});
    npz_add(archive, prefix, "truth",
            (NpyView){NPY_FLOAT64, problem->truth, 3, {planes, spec->height, spec->width}});
    add_grid(archive, prefix, "psf", info->psf);
    add_grid(archive, prefix, "alpha", info->alpha);
    add_bytes(archive, prefix, "profile", info->profile);
    add_bytes(archive, prefix, "painted", info->painted);
    npz_add(archive, prefix, "png_colours", (NpyView){NPY_INT32, &info->colours, 1, {PNG_NUMBERS}});
}

bool picture_is_stored(JsonObject *object)
{
    return manifest_object(object, "picture") != NULL;
}

typedef struct {
    const DataFile *file;
    const char *prefix;
    bool is_damaged;
} Entries;

static const Array *find(Entries *entries, const char *name, size_t rank, bool is_finite)
{
    g_autofree char *full = g_strconcat(entries->prefix, name, NULL);
    const Array *array = data_file_find(entries->file, full);
    if (!array ||
        ((array->kind == ARRAY_REAL || array->kind == ARRAY_SMALL) && array->rank == rank &&
         array_count(array) > 0 && (!is_finite || array_check_finite(array, NULL))))
        return array;
    entries->is_damaged = true;
    return NULL;
}

static double *values_of(Entries *entries, const Array *array)
{
    double *values = array ? array_to_reals(array, NULL) : NULL;
    entries->is_damaged |= array && !values;
    return values;
}

static Grid load_grid(Entries *entries, const char *name)
{
    const Array *array = find(entries, name, 2, true);
    double *values = values_of(entries, array);
    return values ? grid_take(values, array->dims[0], array->dims[1]) : (Grid){0};
}

/* The byte −128 makes a reader widen the whole array. */
static GBytes *load_bytes(Entries *entries, const char *name)
{
    const Array *array = find(entries, name, 1, true);
    int8_t *bytes = array ? allocate(array_count(array), 1, _("this project"), NULL) : NULL;
    entries->is_damaged |= array && !bytes;
    for (size_t i = 0; bytes && i < array_count(array); i++)
        bytes[i] = (int8_t)CLAMP(array_get(array, i), INT8_MIN, INT8_MAX);
    return bytes ? g_bytes_new_take(bytes, array_count(array)) : NULL;
}

static PngColours load_colours(Entries *entries)
{
    const Array *array = find(entries, "png_colours", 1, true);
    int32_t numbers[PNG_NUMBERS] = {0};
    for (size_t i = 0; array && i < MIN(array_count(array), PNG_NUMBERS); i++)
        numbers[i] = (int32_t)CLAMP(array_get(array, i), 0, INT32_MAX);
    PngColours colours;
    memcpy(&colours, numbers, sizeof colours);
    return colours;
}

static PictureInfo *load_info(Entries *entries, JsonObject *own)
{
    const char *kind = manifest_text(own, "sample_kind");
    PictureInfo *info = g_new(PictureInfo, 1);
    *info = (PictureInfo){.type.kind = *(kind ? kind : ""),
                          .white = manifest_real(own, "white"),
                          .is_array = manifest_switch(own, "is_array"),
                          .profile = load_bytes(entries, "profile"),
                          .colours = load_colours(entries),
                          .low = manifest_real(own, "low"),
                          .high = manifest_real(own, "high"),
                          .psf = load_grid(entries, "psf"),
                          .alpha = load_grid(entries, "alpha"),
                          .painted = load_bytes(entries, "painted")};
    for (size_t i = 0; i < G_N_ELEMENTS(SIZES); i++) {
        const long size = manifest_index(own, SIZES[i].name, IMAGE_MAX_PIXELS + 1);
        entries->is_damaged |= size < 0;
        G_STRUCT_MEMBER(size_t, info, SIZES[i].offset) = (size_t)MAX(size, 0);
    }
    return info;
}

static bool is_sound(const PictureInfo *info)
{
    const PdncgShape whole = info->whole;
    return (info->type.size == 0 || number_type_is_known(info->type)) && info->bin > 0 &&
           isnormal(info->white) && info->white > 0 && isfinite(info->high - info->low) &&
           whole.height * whole.width <= IMAGE_MAX_PIXELS &&
           info->place.top + info->place.height <= whole.height &&
           info->place.left + info->place.width <= whole.width &&
           (!info->alpha.values ||
            (info->alpha.height == whole.height && info->alpha.width == whole.width)) &&
           (!info->painted || g_bytes_get_size(info->painted) == whole.height * whole.width);
}

Problem *picture_load(const DataFile *file, const char *prefix, JsonObject *object)
{
    Entries entries = {file, prefix};
    JsonObject *own = manifest_object(object, "picture");
    const bool is_complex = manifest_switch(own, "complex");
    const Array *stored = find(&entries, "pixels", 3, false),
                *truth = find(&entries, "truth", 3, true);
    if (!stored || stored->dims[0] > PDNCG_MAX_PLANES || (is_complex && stored->dims[0] % 2))
        return NULL;
    g_auto(PixelPlanes) pixels = {values_of(&entries, stored), stored->dims[0], stored->dims[1],
                                  stored->dims[2]};
    g_auto(Grid) kernel = load_grid(&entries, "kernel");
    g_autoptr(PictureInfo) info = load_info(&entries, own);
    info->place.height = pixels.height;
    info->place.width = pixels.width;
    if (entries.is_damaged || !is_sound(info))
        return NULL;
    pixel_planes_settle_holes(pixels);
    g_autoptr(Problem) problem = picture_problem_new(&pixels, is_complex, kernel, info, NULL);
    if (!problem || (truth && array_count(truth) != problem_unknowns(problem)))
        return NULL;
    problem->truth = values_of(&entries, truth);
    problem->spacing =
        spacing_of(manifest_real(own, "pixel_height"), manifest_real(own, "pixel_width"),
                   manifest_switch(own, "in_millimetres"));
    if (picture_is_content(problem))
        problem->picture->noise = noise_measure(problem);
    return g_steal_pointer(&problem);
}
