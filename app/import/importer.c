#include "app/import/importer.h"

#include "app/problem/set.h"

enum {
    MOST_OUTLINE_VALUES = 1 << 19
};

struct Importer {
    GMutex lock;
    GHashTable *files, *outlines; /* absolute path to DataFile */
    GPtrArray *in_order;          /* DataFile: the first that was kept of each path */
    GHashTable *sliced_axes;      /* by variable_key, plus 1 */
};

Importer *importer_new(void)
{
    Importer *importer = g_atomic_rc_box_new0(Importer);
    g_mutex_init(&importer->lock);
    importer->files =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)data_file_unref);
    importer->outlines =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)data_file_unref);
    importer->in_order = g_ptr_array_new();
    importer->sliced_axes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    return importer;
}

Importer *importer_ref(Importer *importer)
{
    return g_atomic_rc_box_acquire(importer);
}

static void clear_importer(void *data)
{
    Importer *importer = data;
    g_hash_table_unref(importer->files);
    g_hash_table_unref(importer->outlines);
    g_ptr_array_unref(importer->in_order);
    g_hash_table_unref(importer->sliced_axes);
    g_mutex_clear(&importer->lock);
}

void importer_unref(Importer *importer)
{
    g_atomic_rc_box_release_full(importer, clear_importer);
}

static const DataFile *look_up(Importer *importer, GHashTable *table, const char *path)
{
    g_autofree char *key = g_canonicalize_filename(path, NULL);
    g_mutex_lock(&importer->lock);
    const DataFile *file = g_hash_table_lookup(table, key);
    g_mutex_unlock(&importer->lock);
    return file;
}

bool file_is_outline(const DataFile *file)
{
    for (guint i = 0; i < file->arrays->len; i++) {
        const Array *array = file->arrays->pdata[i];
        if (array_value_kind(array) != array->kind)
            return true;
    }
    return false;
}

const DataFile *importer_keep(Importer *importer, DataFile *file)
{
    GHashTable *table = file_is_outline(file) ? importer->outlines : importer->files;
    g_autofree char *key = g_canonicalize_filename(file->path, NULL);
    g_mutex_lock(&importer->lock);
    if (!g_hash_table_contains(importer->files, key) &&
        !g_hash_table_contains(importer->outlines, key))
        g_ptr_array_add(importer->in_order, file);
    if (!g_hash_table_contains(table, key))
        g_hash_table_insert(table, g_strdup(key), data_file_ref(file));
    const DataFile *kept = g_hash_table_lookup(table, key);
    g_mutex_unlock(&importer->lock);
    return kept;
}

const DataFile *importer_file(Importer *importer, const char *path, GCancellable *cancellable,
                              GError **error)
{
    const DataFile *file = look_up(importer, importer->files, path);
    if (file)
        return file;
    /* Unlocked, so that a slow file does not hold up a thread that asks for another. */
    g_autoptr(DataFile) read = data_file_read(path, cancellable, error);
    return read ? importer_keep(importer, read) : NULL;
}

const DataFile *importer_outline(Importer *importer, const char *path, GCancellable *cancellable,
                                 GError **error)
{
    const DataFile *file = look_up(importer, importer->files, path);
    if (file || (file = look_up(importer, importer->outlines, path)))
        return file;
    g_autoptr(DataFile) read =
        data_file_read_outline(path, MOST_OUTLINE_VALUES, cancellable, error);
    return read ? importer_keep(importer, read) : NULL;
}

const DataFile *importer_file_at(Importer *importer, size_t index)
{
    g_mutex_lock(&importer->lock);
    const DataFile *file =
        index < importer->in_order->len ? importer->in_order->pdata[index] : NULL;
    g_mutex_unlock(&importer->lock);
    return file;
}

static char *variable_key(const DataFile *file, const Array *array)
{
    g_autofree char *path = g_canonicalize_filename(file->path, NULL);
    return g_strdup_printf("%zu %s%s", strlen(path), path, array->name);
}

void importer_note_slices(Importer *importer, const DataFile *file, const Array *array, size_t axis)
{
    g_mutex_lock(&importer->lock);
    g_hash_table_insert(importer->sliced_axes, variable_key(file, array),
                        GSIZE_TO_POINTER(axis + 1));
    g_mutex_unlock(&importer->lock);
}

bool importer_sliced_axis(Importer *importer, const DataFile *file, const Array *array,
                          size_t *axis)
{
    g_autofree char *key = variable_key(file, array);
    g_mutex_lock(&importer->lock);
    const size_t found = GPOINTER_TO_SIZE(g_hash_table_lookup(importer->sliced_axes, key));
    g_mutex_unlock(&importer->lock);
    *axis = found - 1;
    return found > 0;
}

bool file_needs_import(const DataFile *file)
{
    if (file->format == FORMAT_IMAGE)
        return file->images->len > 1;
    return file->format != FORMAT_SOUND && file->format != FORMAT_PROJECT && !file_is_set(file);
}
