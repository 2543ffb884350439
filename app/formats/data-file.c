#include "app/formats/readers.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    const char *magic;
    size_t length, offset;
    Format format;
    const char *title;
    bool (*read)(const Input *input, GError **error);
} Signature;

#define MAGIC(text) text, sizeof(text) - 1

static const Signature signatures[] = {
    {MAGIC(PROJECT_MANIFEST), 30, FORMAT_PROJECT, "pdNCG Workbench project", read_npz},
    {MAGIC("\x93NUMPY"), 0, FORMAT_NPY, "NumPy array", read_npy},
    {MAGIC("PK\3\4"), 0, FORMAT_NPZ, "NumPy archive", read_npz},
    {MAGIC("PK\5\6"), 0, FORMAT_NPZ, "NumPy archive", read_npz},
    {MAGIC("MATLAB 7.3"), 0, FORMAT_MAT, "MATLAB 7.3 file", read_hdf5},
    {MAGIC("\x89HDF"), 512, FORMAT_MAT, "MATLAB 7.3 file", read_hdf5},
    {MAGIC("\x89HDF"), 0, FORMAT_HDF5, "HDF5 file", read_hdf5},
    {MAGIC("\x89PNG"), 0, FORMAT_IMAGE, "PNG image", read_png},
    {MAGIC("II*\0"), 0, FORMAT_IMAGE, "TIFF image", read_tiff},
    {MAGIC("MM\0*"), 0, FORMAT_IMAGE, "TIFF image", read_tiff},
    {MAGIC("II+\0"), 0, FORMAT_IMAGE, "TIFF image", read_tiff},
    {MAGIC("MM\0+"), 0, FORMAT_IMAGE, "TIFF image", read_tiff},
    {MAGIC("\xff\xd8\xff"), 0, FORMAT_IMAGE, "JPEG image", read_jpeg},
    {MAGIC("GIF8"), 0, FORMAT_IMAGE, "GIF image", read_other_image},
    {MAGIC("WEBPVP8"), 8, FORMAT_IMAGE, "WebP image", read_other_image},
    {MAGIC("P5\n"), 0, FORMAT_IMAGE, "PGM image", read_netpbm},
    {MAGIC("P5 "), 0, FORMAT_IMAGE, "PGM image", read_netpbm},
    {MAGIC("P6\n"), 0, FORMAT_IMAGE, "PPM image", read_netpbm},
    {MAGIC("P6 "), 0, FORMAT_IMAGE, "PPM image", read_netpbm},
    {MAGIC("WAVE"), 8, FORMAT_SOUND, "WAV sound", read_sound},
    {MAGIC("AIFF"), 8, FORMAT_SOUND, "AIFF sound", read_sound},
    {MAGIC("AIFC"), 8, FORMAT_SOUND, "AIFF sound", read_sound},
    {MAGIC("fLaC"), 0, FORMAT_SOUND, "FLAC sound", read_sound},
    {MAGIC("OggS"), 0, FORMAT_SOUND, "Ogg sound", read_sound},
};

static const Signature *recognise(const uint8_t *bytes, size_t size)
{
    static const Signature mat = {.format = FORMAT_MAT, .title = "MATLAB file", .read = read_mat};
    static const Signature bmp = {
        .format = FORMAT_IMAGE, .title = "BMP image", .read = read_other_image};
    static const Signature text = {.format = FORMAT_TEXT, .title = "text table", .read = read_text};
    for (const Signature *known = signatures; known < signatures + G_N_ELEMENTS(signatures);
         known++)
        if (size >= known->offset + known->length &&
            memcmp(bytes + known->offset, known->magic, known->length) == 0)
            return known;
    if (size > 18 && memcmp(bytes, "BM", 2) == 0 && bytes[17] == 0)
        return &bmp;
    return looks_like_mat(bytes, size) ? &mat : &text;
}

bool fail_truncated(GError **error)
{
    return app_fail(error, APP_ERROR_INPUT, "the file is truncated");
}

static GMappedFile *map_file(const char *path, GError **error)
{
    struct stat status;
    g_autoptr(GError) cause = NULL;
    GMappedFile *mapped = NULL;
    if (stat(path, &status) != 0)
        app_fail(error, APP_ERROR_INPUT, "%s", g_strerror(errno));
    else if (!S_ISREG(status.st_mode))
        app_fail(error, APP_ERROR_INPUT, "this is %s",
                 S_ISDIR(status.st_mode) ? "a folder, not a file" : "not an ordinary file");
    else if (status.st_size == 0)
        app_fail(error, APP_ERROR_INPUT, "the file is empty");
    else
        mapped = g_mapped_file_new(path, false, &cause);
    if (cause && cause->code == G_FILE_ERROR_NOMEM)
        app_fail(error, APP_ERROR_LIMIT, "the file is too large for the memory available");
    else if (cause)
        app_fail(error, APP_ERROR_INPUT, "%s",
                 cause->code == G_FILE_ERROR_ACCES ? g_strerror(EACCES) : cause->message);
    return mapped;
}

DataFile *data_file_new(const char *path)
{
    DataFile *file = g_atomic_rc_box_new0(DataFile);
    file->path = g_strdup(path);
    file->name = g_filename_display_basename(path);
    file->arrays = g_ptr_array_new_with_free_func((GDestroyNotify)array_free);
    file->notices = g_ptr_array_new_with_free_func(g_free);
    return file;
}

static DataFile *read_file(const char *path, bool with_project, GCancellable *cancellable,
                           GError **error)
{
    g_autoptr(DataFile) file = data_file_new(path);
    g_autoptr(GMappedFile) mapped =
        g_cancellable_set_error_if_cancelled(cancellable, error) ? NULL : map_file(path, error);
    if (mapped) {
        const Input input = {file, (const uint8_t *)g_mapped_file_get_contents(mapped),
                             g_mapped_file_get_length(mapped), cancellable};
        const Signature *signature = recognise(input.bytes, input.size);
        file->format = signature->format;
        file->format_title = signature->title;
        if ((file->format == FORMAT_PROJECT && !with_project) || signature->read(&input, error))
            return g_steal_pointer(&file);
    }
    g_prefix_error(error, "%s: ", file->name);
    return NULL;
}

DataFile *data_file_read(const char *path, GCancellable *cancellable, GError **error)
{
    return read_file(path, false, cancellable, error);
}

DataFile *data_file_read_all(const char *path, GCancellable *cancellable, GError **error)
{
    return read_file(path, true, cancellable, error);
}

bool file_is_project(const char *path)
{
    g_autoptr(GMappedFile) mapped = map_file(path, NULL);
    return mapped && recognise((const uint8_t *)g_mapped_file_get_contents(mapped),
                               g_mapped_file_get_length(mapped))
                             ->format == FORMAT_PROJECT;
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
    g_ptr_array_unref(file->arrays);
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
