/* Recognises a file or a folder, and hands it to its reader. */
#include "app/arrays/stack.h"
#include "app/formats/mat-layout.h"
#include "app/formats/readers.h"
#include "app/images/codecs.h"

#include <string.h>

enum {
    MOST_SKIP_NOTICES = 5
};

typedef struct {
    const char *magic;
    size_t length, offset;
    Format format;
    const char *title;
    /* One of these two. */
    bool (*read)(const Input *input, GError **error);
    ImageReader read_image;
    /* In place of a magic number. */
    bool (*looks_like)(const uint8_t *bytes, size_t size);
} Signature;

#define MAGIC(text) text, sizeof(text) - 1

static bool looks_like_bmp(const uint8_t *bytes, size_t size)
{
    return size > 18 && memcmp(bytes, "BM", 2) == 0 && bytes[17] == 0;
}

static const Signature signatures[] = {
    {MAGIC(PROJECT_MANIFEST), 30, FORMAT_PROJECT, N_("pdNCG Workbench project"), read_npz},
    {MAGIC("\x93NUMPY"), 0, FORMAT_NPY, N_("NumPy array"), read_npy},
    {MAGIC("PK\3\4"), 0, FORMAT_NPZ, N_("NumPy archive"), read_npz},
    {MAGIC("PK\5\6"), 0, FORMAT_NPZ, N_("NumPy archive"), read_npz},
    {MAGIC("MATLAB 7.3"), 0, FORMAT_MAT, N_("MATLAB 7.3 file"), read_hdf5},
    {MAGIC("\x89PNG"), 0, FORMAT_IMAGE, N_("PNG image"), NULL, read_png},
    {MAGIC("II*\0"), 0, FORMAT_IMAGE, N_("TIFF image"), NULL, read_tiff},
    {MAGIC("MM\0*"), 0, FORMAT_IMAGE, N_("TIFF image"), NULL, read_tiff},
    {MAGIC("II+\0"), 0, FORMAT_IMAGE, N_("TIFF image"), NULL, read_tiff},
    {MAGIC("MM\0+"), 0, FORMAT_IMAGE, N_("TIFF image"), NULL, read_tiff},
    {MAGIC("\xff\xd8\xff"), 0, FORMAT_IMAGE, N_("JPEG image"), NULL, read_jpeg},
    {MAGIC("GIF8"), 0, FORMAT_IMAGE, N_("GIF image"), NULL, read_other_image},
    {MAGIC("WEBPVP8"), 8, FORMAT_IMAGE, N_("WebP image"), NULL, read_other_image},
    {MAGIC("WAVE"), 8, FORMAT_SOUND, N_("WAV sound"), read_sound},
    {MAGIC("AIFF"), 8, FORMAT_SOUND, N_("AIFF sound"), read_sound},
    {MAGIC("AIFC"), 8, FORMAT_SOUND, N_("AIFF sound"), read_sound},
    {MAGIC("fLaC"), 0, FORMAT_SOUND, N_("FLAC sound"), read_sound},
    {MAGIC("OggS"), 0, FORMAT_SOUND, N_("Ogg sound"), read_sound},
    {MAGIC("# Dimensions\n"), 0, FORMAT_CFL, N_("BART array"), read_cfl},
    {.format = FORMAT_HDF5, N_("HDF5 file"), read_hdf5, NULL, looks_like_hdf5},
    {.format = FORMAT_IMAGE, N_("PGM or PPM image"), NULL, read_netpbm, looks_like_netpbm},
    {.format = FORMAT_IMAGE, N_("BMP image"), NULL, read_bmp, looks_like_bmp},
    {.format = FORMAT_MAT, N_("MATLAB file"), read_mat, NULL, looks_like_mat},
};

static const Signature *recognise(const char *path, const uint8_t *bytes, size_t size)
{
    static const Signature cfl = {.format = FORMAT_CFL, N_("BART array"), read_cfl};
    static const Signature text = {.format = FORMAT_TEXT, N_("text table"), read_text};
    /* It holds nothing but numbers, so only its name tells. */
    if (g_str_has_suffix(path, ".cfl"))
        return &cfl;
    for (const Signature *known = signatures; known < signatures + G_N_ELEMENTS(signatures);
         known++)
        if (known->magic ? size >= known->offset + known->length &&
                               memcmp(bytes + known->offset, known->magic, known->length) == 0
                         : known->looks_like(bytes, size))
            return known->format == FORMAT_CFL && !g_str_has_suffix(path, ".hdr") ? &text : known;
    return g_str_has_suffix(path, ".hdr") && memmem(bytes, size, MAGIC("# Dimensions")) ? &cfl
                                                                                        : &text;
}

static const Signature *recognise_mapped(const char *path, GMappedFile *mapped, Input *input)
{
    input->bytes = (const uint8_t *)g_mapped_file_get_contents(mapped);
    input->size = g_mapped_file_get_length(mapped);
    return recognise(path, input->bytes, input->size);
}

/* An 8-bit photograph in [0, 1] surprises nobody, but deeper files and TIFF often hold counts. */
static bool add_luminance(DataFile *file, bool is_tiff, GError **error)
{
    for (guint i = 0; i < file->images->len; i++) {
        const double white = ((const StoredImage *)file->images->pdata[i])->format.white;
        if (white != 1 && (white != 255 || is_tiff))
            notice(file->notices, _("The integers in %s were divided by %.0f."), file->name, white);
    }
    return data_file_add(file, stored_images_luminance(file->images, file->notices, error));
}

static bool read_frames(const Input *input, const char *path, ImageReader read, GPtrArray *images,
                        GError **error)
{
    return read(&(ImageInput){path, input->file->name, input->bytes, input->size,
                              input->cancellable, images, input->file->notices, input->most_values,
                              input->file->images == images ? 0 : input->file->images->len},
                error);
}

/* Numbers count by their value, so that 2 comes before 10, in any locale. */
static int compare_naturally(const void *first, const void *second)
{
    const char *a = *(char *const *)first, *b = *(char *const *)second;
    for (int order = 0; *a || *b; a++, b++) {
        if (g_ascii_isdigit(*a) && g_ascii_isdigit(*b)) {
            const guint64 left = g_ascii_strtoull(a, (char **)&a, 10),
                          right = g_ascii_strtoull(b, (char **)&b, 10);
            order = (left > right) - (left < right);
            a--;
            b--;
        } else {
            order = (uint8_t)g_ascii_tolower(*a) - (uint8_t)g_ascii_tolower(*b);
        }
        if (order)
            return order;
    }
    return strcmp(*(char *const *)first, *(char *const *)second);
}

static GPtrArray *list_folder(const char *path, GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(GDir) folder = g_dir_open(path, 0, &cause);
    if (!folder) {
        app_fail(error, APP_ERROR_INPUT, "%s", cause->message);
        return NULL;
    }
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    for (const char *name; (name = g_dir_read_name(folder));)
        if (*name != '.')
            g_ptr_array_add(names, g_strdup(name));
    g_ptr_array_sort(names, compare_naturally);
    return names;
}

static bool is_named_as_picture(const char *name)
{
    return g_regex_match_simple("\\.(png|tiff?|jpe?g|bmp|gif|webp|p[gp]m)$", name, G_REGEX_CASELESS,
                                0);
}

/* Adds the file's frames if it is a picture. To pass over a damaged one would shift all others. */
static bool add_from_folder(Input input, const char *path, const char *name, GError **error)
{
    const bool must_be_picture = is_named_as_picture(name);
    g_autoptr(GMappedFile) mapped = input_map(path, NULL, must_be_picture ? error : NULL);
    const ImageReader read = mapped ? recognise_mapped(path, mapped, &input)->read_image : NULL;
    if (!read)
        return !must_be_picture ||
               (mapped && app_fail(error, APP_ERROR_INPUT, _("the image is truncated or damaged")));
    inputs_add(input.file->inputs, path);
    g_autoptr(GPtrArray) frames = stored_images_new();
    if (!read_frames(&input, path, read, frames, error))
        return false;
    GPtrArray *images = input.file->images;
    const StoredImage *frame = frames->pdata[0], *first = images->len ? images->pdata[0] : frame;
    if (frame->height != first->height || frame->width != first->width)
        return app_fail(
            error, APP_ERROR_INPUT,
            _("it is %zu×%zu, but %s is %zu×%zu; a folder's pictures must have one size"),
            frame->height, frame->width, first->name, first->height, first->width);
    for (guint i = 0; i < frames->len; i++)
        ((StoredImage *)frames->pdata[i])->name = g_strdup(name);
    if (frames->len == 1 && !frame->path &&
        image_input_spares(&(ImageInput){.images = images, .most_pixels = input.most_values},
                           frame->height, frame->width))
        stored_image_leave_in_file(frames->pdata[0], path, 0);
    g_ptr_array_extend_and_steal(images, g_steal_pointer(&frames));
    return true;
}

static bool read_folder(const Input *input, GError **error)
{
    DataFile *file = input->file;
    file->format = FORMAT_IMAGE;
    file->format_title = _("folder of pictures");
    g_autoptr(GPtrArray) names = list_folder(file->path, error);
    g_autofree char *other = NULL;
    size_t others = 0;
    for (guint i = 0; names && i < names->len; i++) {
        g_autofree char *path = g_build_filename(file->path, names->pdata[i], NULL),
                        *name = g_filename_display_name(names->pdata[i]);
        const guint before = file->images->len;
        if (!add_from_folder(*input, path, name, error)) {
            g_prefix_error(error, "%s: ", name);
            return false;
        }
        if (file->images->len == before && others++ == 0)
            other = g_steal_pointer(&name);
    }
    if (file->images->len == 0)
        return names && app_fail(error, APP_ERROR_INPUT, _("the folder holds no pictures"));
    const StoredImage *first = file->images->pdata[0],
                      *last = file->images->pdata[file->images->len - 1];
    notice(file->notices,
           _("The pictures in %s were stacked in the order of their names, from %s to %s."),
           file->name, first->name, last->name);
    if (others)
        notice(file->notices,
               ngettext("%zu file in %s is no picture, and was left out: %s.",
                        "%zu files in %s are no pictures, and were left out, such as %s.", others),
               others, file->name, other);
    return add_luminance(file, false, error);
}

/* Says what was skipped, and fails if that was all there was to read. */
static bool account_for_skipped(const Input *input, GError **error)
{
    DataFile *file = input->file;
    const Array *unreadable = NULL;
    bool has_numbers = false;
    size_t skipped = 0;
    for (guint i = 0; i < file->arrays->len; i++) {
        const Array *array = file->arrays->pdata[i];
        const bool stays = array->kind == ARRAY_SKIPPED && array->skip == SKIP_LEFT_IN_FILE;
        has_numbers |= stays || (array_is_numeric(array) && array_count(array) > 1);
        if (array->kind != ARRAY_SKIPPED || array->skip == SKIP_EMPTY || stays)
            continue;

        if ((array->skip == SKIP_TOO_LARGE || array->skip == SKIP_COMPRESSION ||
             array->skip == SKIP_NO_SCAN) &&
            (!unreadable || array_count(array) > array_count(unreadable)))
            unreadable = array;
        if (*array->name && ++skipped <= MOST_SKIP_NOTICES)
            notice(file->notices, _("“%s” in %s was skipped (%s)."), array->name, file->name,
                   array->text);
    }
    if (skipped > MOST_SKIP_NOTICES)
        notice(file->notices, _("More variables in %s were skipped; pdncg info lists them."),
               file->name);
    return has_numbers || !unreadable || data_file_fail_unreadable(file, unreadable, error);
}

static bool read_content(Input *input, bool with_project, GError **error)
{
    DataFile *file = input->file;
    if (g_file_test(file->path, G_FILE_TEST_IS_DIR))
        return read_folder(input, error);
    g_autoptr(GMappedFile) mapped = input_map(file->path, file->inputs, error);
    if (!mapped)
        return false;
    const Signature *signature = recognise_mapped(file->path, mapped, input);
    file->format = signature->format;
    file->format_title = _(signature->title);
    if (signature->read_image)
        return read_frames(input, file->path, signature->read_image, file->images, error) &&
               add_luminance(file, signature->read_image == read_tiff, error);
    return (file->format == FORMAT_PROJECT && !with_project) ||
           (signature->read(input, error) && account_for_skipped(input, error));
}

static DataFile *read_file(const char *path, Input input, bool with_project, GError **error)
{
    g_autoptr(DataFile) file = input.file = data_file_new(path);
    if (!g_cancellable_set_error_if_cancelled(input.cancellable, error) &&
        read_content(&input, with_project, error))
        return g_steal_pointer(&file);
    g_prefix_error(error, "%s: ", file->name);
    return NULL;
}

DataFile *data_file_read(const char *path, GCancellable *cancellable, GError **error)
{
    return read_file(path, (Input){.cancellable = cancellable}, false, error);
}

DataFile *data_file_read_all(const char *path, GCancellable *cancellable, GError **error)
{
    return read_file(path, (Input){.cancellable = cancellable}, true, error);
}

DataFile *data_file_read_outline(const char *path, size_t most_values, GCancellable *cancellable,
                                 GError **error)
{
    return read_file(path, (Input){.cancellable = cancellable, .most_values = most_values}, false,
                     error);
}

const StoredImage *data_file_frame(const DataFile *file, size_t index, StoredImage **storage,
                                   GCancellable *cancellable, GError **error)
{
    const StoredImage *known = file->images->pdata[index];
    if (known->samples)
        return known;
    g_autoptr(GMappedFile) mapped = input_map(known->path, NULL, NULL);
    g_autoptr(GPtrArray) frames = stored_images_new();
    Input input = {0};
    const ImageReader read =
        mapped ? recognise_mapped(known->path, mapped, &input)->read_image : NULL;
    if (read && !read(&(ImageInput){known->path, file->name, input.bytes, input.size, cancellable,
                                    frames, .page = &known->page},
                      error)) {
        g_prefix_error(error, "%s: ", known->name ? known->name : file->name);
        return NULL;
    }
    const StoredImage *frame = frames->len == 1 ? frames->pdata[0] : NULL;
    if (frame && frame->height == known->height && frame->width == known->width)
        return *storage = g_ptr_array_steal_index(frames, 0);
    app_fail(error, APP_ERROR_INPUT, _("%s: slice %zu can no longer be read"), file->name, index);
    return NULL;
}

static Array *frame_luminance(const DataFile *file, size_t index, GCancellable *cancellable,
                              GError **error)
{
    g_autoptr(StoredImage) storage = NULL;
    const StoredImage *frame = data_file_frame(file, index, &storage, cancellable, error);
    return frame ? stored_images_luminance(&(GPtrArray){(void *[]){(void *)frame}, 1}, NULL, error)
                 : NULL;
}

Array *data_file_read_slice(const DataFile *file, const Array *array, size_t axis, size_t index,
                            GCancellable *cancellable, GError **error)
{
    g_autofree char *label = array_label(array);
    if (axis >= array->rank || index >= array->dims[axis] ||
        (array->kind == ARRAY_SKIPPED &&
         (array->slice_kind == ARRAY_SKIPPED || (file->format == FORMAT_IMAGE && axis > 0)))) {
        app_fail(error, APP_ERROR_INPUT, _("%s: %s has no slice %zu along axis %zu"), file->name,
                 label, index, axis);
        return NULL;
    }
    if (array_is_numeric(array))
        return array_slice(array, axis, index, error);
    if (file->format == FORMAT_IMAGE)
        return frame_luminance(file, index, cancellable, error);
    const Input input = {.cancellable = cancellable, .slice = &(SliceChoice){array, axis, index}};
    g_autoptr(DataFile) again = read_file(file->path, input, false, error);
    const Array *slice = again ? data_file_find(again, array->name) : NULL;
    guint place = 0;
    if (slice && array_is_numeric(slice) && slice->rank + 1 == array->rank &&
        g_ptr_array_find(again->arrays, slice, &place))
        return g_ptr_array_steal_index(again->arrays, place);
    if (again)
        app_fail(error, APP_ERROR_INPUT, _("%s: %s can no longer be read"), file->name, label);
    return NULL;
}

bool file_is_project(const char *path)
{
    g_autoptr(GMappedFile) mapped = input_map(path, NULL, NULL);
    return mapped && recognise_mapped(path, mapped, &(Input){0})->format == FORMAT_PROJECT;
}
