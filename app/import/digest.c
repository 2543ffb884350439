#include "app/import/digest.h"

#include "app/import/import-options.h"

#include <math.h>
#include <string.h>

enum {
    BLOCK = 4096
};

static void add_text(GChecksum *checksum, const char *text)
{
    g_checksum_update(checksum, (const guchar *)(text ? text : ""),
                      text ? (gssize)strlen(text) + 1 : 1);
}

static void add_number(GChecksum *checksum, double number)
{
    g_checksum_update(checksum, (const guchar *)&number, sizeof number);
}

/* Small whole numbers are held as bytes or as doubles, depending on how they were read. */
static void add_values(GChecksum *checksum, const Array *array)
{
    size_t count = array_count(array) * (array->kind == ARRAY_COMPLEX ? 2 : 1);
    if (array->kind == ARRAY_SPARSE) {
        count = (size_t)array->row_starts[array->dims[0]];
        g_checksum_update(checksum, (const guchar *)array->row_starts,
                          (gssize)(array->dims[0] * sizeof(int64_t)));
        g_checksum_update(checksum, (const guchar *)array->columns,
                          (gssize)(count * sizeof(int32_t)));
    }
    if (array->small) {
        g_checksum_update(checksum, (const guchar *)array->small, (gssize)count);
        return;
    }
    uint8_t bytes[BLOCK];
    size_t used = 0;
    for (const double *value = array->values; value < array->values + count; value++) {
        const bool is_small = fabs(*value) <= INT8_MAX && *value == (int8_t)*value;
        bytes[used++] = (uint8_t)(is_small ? (int8_t)*value : INT8_MIN);
        if (!is_small) {
            memcpy(bytes + used, value, sizeof *value);
            used += sizeof *value;
        }
        if (used + 1 + sizeof *value > BLOCK || value + 1 == array->values + count) {
            g_checksum_update(checksum, bytes, (gssize)used);
            used = 0;
        }
    }
}

static bool add_slice(GChecksum *checksum, const DataFile *file, const Array *array, size_t axis,
                      size_t index, GError **error)
{
    if (file->format != FORMAT_IMAGE || axis > 0) {
        g_autoptr(Array) slice = data_file_read_slice(file, array, axis, index, NULL, error);
        if (slice)
            add_values(checksum, slice);
        return slice != NULL;
    }
    g_autoptr(StoredImage) storage = NULL;
    const StoredImage *frame = data_file_frame(file, index, &storage, NULL, error);
    if (!frame)
        return false;
    add_number(checksum, frame->format.white);
    g_checksum_update(checksum, frame->samples,
                      (gssize)(frame->height * frame->width * stored_image_pixel_size(frame)));
    return true;
}

static bool add_whole(GChecksum *checksum, Importer *importer, const DataFile *file,
                      const Array *array, GError **error)
{
    if (file->format != FORMAT_IMAGE && (array_is_numeric(array) || array->rank == 1)) {
        const DataFile *whole =
            array_is_numeric(array) ? file : importer_file(importer, file->path, NULL, error);
        const Array *values = whole ? data_file_find(whole, array->name) : NULL;
        if (values && array_is_numeric(values))
            add_values(checksum, values);
        return whole != NULL;
    }
    const size_t count = file->format == FORMAT_IMAGE ? file->images->len : array->dims[0];
    for (size_t index = 0; index < count; index++)
        if (!add_slice(checksum, file, array, 0, index, error))
            return false;
    return true;
}

static bool add_shared(GChecksum *checksum, Importer *importer, const DataFile *file,
                       GError **error)
{
    for (guint i = 0; i < file->arrays->len; i++) {
        const Array *array = file->arrays->pdata[i];
        size_t axis = 0;
        if (array_value_kind(array) == ARRAY_SKIPPED || array->is_member)
            continue;
        add_text(checksum, array->name);
        add_text(checksum, array->kind == ARRAY_TEXT ? array->text : array->unit);
        add_text(checksum, array->axis_names);
        add_number(checksum, array->full_scale);
        for (size_t k = 0; k < array->rank; k++)
            add_number(checksum, (double)array->dims[k]);
        if (array->kind != ARRAY_TEXT && !importer_sliced_axis(importer, file, array, &axis) &&
            !add_whole(checksum, importer, file, array, error))
            return false;
    }
    return true;
}

/* A file counts by its content, so only the variable's name is left of a word that names one. */
static const char *without_path(Importer *importer, const char *word)
{
    const char *variable = NULL;
    g_autofree char *path = split_reference(word, &variable),
                    *full = g_canonicalize_filename(path, NULL);
    for (size_t i = 0; *path && importer_file_at(importer, i); i++) {
        g_autofree char *known = g_canonicalize_filename(importer_file_at(importer, i)->path, NULL);
        if (g_str_equal(known, full))
            return variable;
    }
    return word;
}

char *digest_of_shared(Importer *importer, const Source *source, GError **error)
{
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    add_text(checksum, source->kind);
    for (char **word = source->arguments; word && *word; word++)
        if (g_str_equal(*word, "--slice") || g_str_equal(*word, "--as"))
            word++;
        else
            add_text(checksum, without_path(importer, *word));
    for (size_t i = 0; importer_file_at(importer, i); i++)
        if (!add_shared(checksum, importer, importer_file_at(importer, i), error))
            return NULL;
    return g_strdup(g_checksum_get_string(checksum));
}

char *digest_of_slice(Importer *importer, const char *shared, size_t slice, GError **error)
{
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    add_text(checksum, shared);
    add_number(checksum, (double)slice);
    const DataFile *file = NULL;
    for (size_t i = 0, axis = 0; (file = importer_file_at(importer, i)); i++)
        for (guint k = 0; k < file->arrays->len; k++)
            if (importer_sliced_axis(importer, file, file->arrays->pdata[k], &axis) &&
                !add_slice(checksum, file, file->arrays->pdata[k], axis, slice, error))
                return NULL;
    return g_strdup(g_checksum_get_string(checksum));
}
