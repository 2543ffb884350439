#include "app/formats/data-file.h"

DataFile *data_file_new(const char *path)
{
    DataFile *file = g_atomic_rc_box_new0(DataFile);
    file->path = g_strdup(path);
    file->name = g_filename_display_basename(path);
    file->arrays = g_ptr_array_new_with_free_func((GDestroyNotify)array_free);
    file->images = stored_images_new();
    file->inputs = inputs_new();
    file->notices = g_ptr_array_new_with_free_func(g_free);
    return file;
}

bool data_file_add(DataFile *file, Array *array)
{
    if (array)
        g_ptr_array_add(file->arrays, array);
    return array != NULL;
}

DataFile *data_file_ref(DataFile *file)
{
    return g_atomic_rc_box_acquire(file);
}

static void clear_file(void *data)
{
    DataFile *file = data;
    g_free(file->path);
    g_free(file->name);
    inputs_unref(file->inputs);
    g_ptr_array_unref(file->arrays);
    g_ptr_array_unref(file->images);
    g_ptr_array_unref(file->notices);
}

void data_file_unref(DataFile *file)
{
    g_atomic_rc_box_release_full(file, clear_file);
}

const Array *data_file_find(const DataFile *file, const char *name)
{
    for (guint i = 0; i < file->arrays->len; i++) {
        const Array *array = file->arrays->pdata[i];
        if (g_str_equal(array->name, name))
            return array;
    }
    return NULL;
}

bool data_file_fail_unreadable(const DataFile *file, const Array *skipped, GError **error)
{
    g_autofree char *label = array_label(skipped);
    return app_fail(error, skipped->skip == SKIP_TOO_LARGE ? APP_ERROR_LIMIT : APP_ERROR_INPUT,
                    skipped->skip == SKIP_COMPRESSION && file->format == FORMAT_HDF5
                        ? _("%s cannot be read (%s); where its filter is installed, recompress it "
                            "with h5repack -f GZIP=1 OLD NEW")
                        : _("%s cannot be read (%s)"),
                    label, skipped->text);
}
