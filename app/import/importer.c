#include "app/import/importer.h"

#include "app/problem/set.h"

struct Importer {
    GMutex lock;
    GHashTable *files; /* path to DataFile */
};

Importer *importer_new(void)
{
    Importer *importer = g_atomic_rc_box_new0(Importer);
    g_mutex_init(&importer->lock);
    importer->files =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)data_file_unref);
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
    g_mutex_clear(&importer->lock);
}

void importer_unref(Importer *importer)
{
    g_atomic_rc_box_release_full(importer, clear_importer);
}

const DataFile *importer_keep(Importer *importer, DataFile *file)
{
    g_mutex_lock(&importer->lock);
    if (!g_hash_table_contains(importer->files, file->path))
        g_hash_table_insert(importer->files, g_strdup(file->path), data_file_ref(file));
    const DataFile *kept = g_hash_table_lookup(importer->files, file->path);
    g_mutex_unlock(&importer->lock);
    return kept;
}

const DataFile *importer_file(Importer *importer, const char *path, GCancellable *cancellable,
                              GError **error)
{
    g_mutex_lock(&importer->lock);
    DataFile *file = g_hash_table_lookup(importer->files, path);
    g_mutex_unlock(&importer->lock);
    if (file)
        return file;
    /* Unlocked, so that a slow file does not hold up a thread that asks for another. */
    g_autoptr(DataFile) read = data_file_read(path, cancellable, error);
    return read ? importer_keep(importer, read) : NULL;
}

bool file_needs_import(const DataFile *file)
{
    if (file->format == FORMAT_IMAGE)
        return file->images->len > 1;
    return file->format != FORMAT_SOUND && file->format != FORMAT_PROJECT && !file_is_set(file);
}
