/* BART's pair of files: NAME.hdr lists the lengths of the axes, and NAME.cfl holds complex float32,
 * the first axis fastest. */
#include "app/formats/readers.h"
#include "app/formats/writers.h"

#include <math.h>
#include <string.h>

enum {
    DEPTH_AXIS = 2,
    COIL_AXIS = 3,
    MAPS_AXIS = 4,
    SLICE_AXIS = 13,
    AXES = 16,
    LONGEST_HEADER = 1 << 16,
};

static const NumberType PART = {'f', 4, G_BYTE_ORDER == G_BIG_ENDIAN};

typedef struct {
    size_t rank, dims[AXES]; /* of the axes longer than 1 */
    ArrayAxisRole roles[AXES];
    double count;
    size_t sets,
        set_length; /* of coil maps: how many, and the numbers in a row that belong to one */
} Header;

static const ArrayAxisRole ROLES[AXES] = {[DEPTH_AXIS] = ARRAY_AXIS_DEPTH,
                                          [COIL_AXIS] = ARRAY_AXIS_COILS,
                                          [SLICE_AXIS] = ARRAY_AXIS_SLICES};

static bool parse_header(const char *text, Header *header)
{
    const char *title = strstr(text, "# Dimensions"), *at = title ? strchr(title, '\n') : NULL;
    if (!at++)
        return false;
    size_t axis = 0;
    for (header->count = 1; g_ascii_isdigit(*(at += strspn(at, " \t\r"))); axis++) {
        const uint64_t length = g_ascii_strtoull(at, (char **)&at, 10);
        if (length == 0 || (length > 1 && axis >= AXES))
            return false;
        if (length == 1)
            continue;
        const bool follows_coils =
            header->rank && header->roles[header->rank - 1] == ARRAY_AXIS_COILS;
        const double before = header->count;
        header->count *= (double)length;
        if (axis == MAPS_AXIS && follows_coils) {
            header->sets = (size_t)length;
            header->set_length = (size_t)fmin(before, ARRAY_MAX_COUNT);
            continue;
        }
        header->roles[header->rank] = ROLES[axis];
        header->dims[header->rank++] = (size_t)length;
    }
    return axis > 0 && (*at == '\n' || !*at);
}

bool read_cfl_pair(const Input *input, const char *text, GError **error)
{
    Header header = {0};
    if (!parse_header(text, &header))
        return app_fail(error, APP_ERROR_INPUT, _("the .hdr lists no sizes under “# Dimensions”"));
    if (header.count * 8 != (double)input->size)
        return app_fail(
            error, APP_ERROR_INPUT,
            _("the .hdr disagrees with the .cfl: its sizes need %.0f bytes, and the .cfl has %zu"),
            header.count * 8, input->size);
    if (header.rank > ARRAY_MAX_RANK)
        return data_file_add(input->file, array_new_skipped("", SKIP_TOO_MANY_AXES, 0, NULL));
    Array *outline = input_outline("", true, header.rank, header.dims);
    memcpy(outline->roles, header.roles, sizeof outline->roles);
    if (header.sets)
        notice(input->file->notices, _("Of the %zu sets of coil maps in %s, the first was read."),
               header.sets, input->file->name);
    const PlainNumbers numbers = {input->bytes, PART, true, header.set_length, header.sets};
    return data_file_add(input->file,
                         input_read_dense(input, outline, input_fill_plain, &numbers, error));
}

static char *with_ending(const char *path, const char *ending)
{
    const char *dot = strrchr(path, '.');
    const size_t stem = dot && !strchr(dot, '/') ? (size_t)(dot - path) : strlen(path);
    return g_strdup_printf("%.*s%s", (int)stem, path, ending);
}

static GBytes *map_half(const DataFile *file, const char *ending, GError **error)
{
    g_autofree char *path = with_ending(file->path, ending),
                    *name = g_filename_display_basename(path);
    g_autoptr(GError) cause = NULL;
    g_autoptr(GMappedFile) mapped = input_map(path, file->inputs, &cause);
    if (!mapped)
        app_fail(error, cause->code, _("BART's format also needs %s (%s)"), name, cause->message);
    return mapped ? g_mapped_file_get_bytes(mapped) : NULL;
}

bool read_cfl(const Input *input, GError **error)
{
    g_autoptr(GBytes) header = map_half(input->file, ".hdr", error);
    g_autoptr(GBytes) values = header ? map_half(input->file, ".cfl", error) : NULL;
    if (!values)
        return false;
    g_autofree char *text =
        g_strndup(g_bytes_get_data(header, NULL), MIN(g_bytes_get_size(header), LONGEST_HEADER));
    Input numbers = *input;
    numbers.bytes = g_bytes_get_data(values, &numbers.size);
    return read_cfl_pair(&numbers, text, error);
}

static bool write_values(const char *temporary, const void *data, GError **error)
{
    const Raster *raster = data;
    FILE *stream = fopen(temporary, "wbe");
    if (!stream)
        return output_fail_errno(error);
    const size_t height = raster->height, width = raster->width, channels = raster_channels(raster);
    g_autofree uint8_t *line = g_malloc_n(2 * height, PART.size);
    for (size_t plane = 0; plane < raster_slices(raster) * channels; plane++)
        for (size_t column = 0; column < width; column++) {
            for (size_t i = 0; i < 2 * height; i++) {
                const size_t pixel = (plane / channels * height + i / 2) * width + column;
                number_write(PART, raster_part(raster, pixel, plane % channels, i % 2),
                             line + i * PART.size);
            }
            (void)fwrite(line, PART.size, 2 * height, stream);
        }
    return output_close(stream, error);
}

bool cfl_check_header_path(const char *path, GError **error)
{
    g_autofree char *header_path = with_ending(path, ".hdr");
    return output_check_path(header_path, error);
}

bool cfl_write(const char *path, const Raster *raster, GError **error)
{
    const size_t dims[AXES] = {
        raster->height,
        raster->width, [COIL_AXIS] = raster->channels, [SLICE_AXIS] = raster->slices};
    g_autoptr(GString) header = g_string_new("# Dimensions\n");
    for (size_t axis = 0; axis < AXES; axis++)
        g_string_append_printf(header, "%zu%c", MAX(dims[axis], 1), axis + 1 < AXES ? ' ' : '\n');
    g_autofree char *header_path = with_ending(path, ".hdr");
    /* The large file first: if the disk fills, the old pair is still whole. */
    return cfl_check_header_path(path, error) && output_write(path, write_values, raster, error) &&
           output_write_text(header_path, header->str, error);
}
