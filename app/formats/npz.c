#include "app/formats/npz.h"

#include "app/arrays/sparse.h"
#include "app/base/output.h"
#include "app/formats/readers.h"

#include <errno.h>
#include <string.h>
#include <zip.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(zip_t, zip_discard)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(zip_file_t, zip_fclose)

typedef struct {
    zip_file_t *file;
    GCancellable *cancellable;
} Member;

static bool fail_damaged(zip_error_t *cause, GError **error)
{
    return app_fail(error, APP_ERROR_INPUT, _("the archive is truncated or damaged (%s)"),
                    zip_error_strerror(cause));
}

static bool read_member(void *stream, void *buffer, size_t size, GError **error)
{
    const Member *member = stream;
    const zip_int64_t count = zip_fread(member->file, buffer, size);
    if (count < 0)
        return fail_damaged(zip_file_get_error(member->file), error);
    if ((size_t)count < size)
        return fail_truncated(error);
    return !g_cancellable_set_error_if_cancelled(member->cancellable, error);
}

static Array *read_manifest(Member *member, uint64_t size, GError **error)
{
    g_autofree char *text = allocate(MIN(size, G_MAXSSIZE) + 1, 1, _("this project"), error);
    return text && read_member(member, text, size, error)
               ? array_new_text(PROJECT_MANIFEST, ARRAY_TEXT, text)
               : NULL;
}

static bool read_entry(const Input *input, zip_t *archive, zip_uint64_t index, GError **error)
{
    zip_stat_t status;
    if (zip_stat_index(archive, index, 0, &status) != 0)
        return fail_damaged(zip_get_error(archive), error);
    const bool is_manifest = g_str_equal(status.name, PROJECT_MANIFEST);
    if (g_str_has_prefix(status.name, "__MACOSX/") || g_str_has_suffix(status.name, "/"))
        return true;
    if (!is_manifest && !g_str_has_suffix(status.name, ".npy"))
        return data_file_add(input->file,
                             array_new_skipped(status.name, SKIP_NOT_NUMERIC, 0, NULL));
    g_autofree char *name = g_strndup(status.name, strlen(status.name) - strlen(".npy"));
    /* A project opens whole or not at all. */
    const bool may_skip = input->file->format != FORMAT_PROJECT;
    if (may_skip && (status.encryption_method != ZIP_EM_NONE ||
                     !zip_compression_method_supported(status.comp_method, 0)))
        return data_file_add(input->file, array_new_skipped(name, SKIP_COMPRESSION, 0, NULL));
    g_autoptr(zip_file_t) file = zip_fopen_index(archive, index, 0);
    if (!file)
        return fail_damaged(zip_get_error(archive), error);
    Member member = {file, input->cancellable};
    Array *array = is_manifest ? read_manifest(&member, status.size, error)
                               : npy_read(name, read_member, &member, status.size, error);
    if (!data_file_add(input->file, array))
        return false;
    if (!may_skip && array->kind == ARRAY_SKIPPED && array->skip == SKIP_TOO_LARGE)
        return app_fail(error, APP_ERROR_LIMIT,
                        _("the file is too large for the memory available"));
    /* The checksum is compared only on reading past the end. */
    char extra;
    return zip_fread(file, &extra, 1) >= 0 || fail_damaged(zip_file_get_error(file), error);
}

bool read_npz(const Input *input, GError **error)
{
    zip_error_t cause;
    zip_error_init(&cause);
    zip_source_t *source = zip_source_buffer_create(input->bytes, input->size, 0, &cause);
    g_autoptr(zip_t) archive = source ? zip_open_from_source(source, ZIP_RDONLY, &cause) : NULL;
    if (!archive) {
        zip_source_free(source);
        fail_damaged(&cause, error);
    }
    zip_error_fini(&cause);
    if (!archive)
        return false;
    bool has_arrays = input->file->format == FORMAT_PROJECT;
    for (zip_int64_t i = 0; i < zip_get_num_entries(archive, 0); i++) {
        const char *name = zip_get_name(archive, (zip_uint64_t)i, 0);
        has_arrays |= name && g_str_has_suffix(name, ".npy");
        if (!read_entry(input, archive, (zip_uint64_t)i, error))
            return false;
    }
    if (!has_arrays)
        return app_fail(error, APP_ERROR_INPUT,
                        zip_name_locate(archive, "xl/workbook.xml", 0) >= 0
                            ? _("the archive holds no NumPy arrays; save a spreadsheet as CSV")
                            : _("the archive holds no NumPy arrays"));
    return sparse_gather_scipy(input->file->arrays, error);
}

typedef struct {
    char *name;
    GBytes *head, *body;
    bool compress;
} Entry;

struct NpzWriter {
    GArray *entries;
    GError *failure;
};

static void clear_entry(void *data)
{
    Entry *entry = data;
    g_free(entry->name);
    g_bytes_unref(entry->head);
    g_bytes_unref(entry->body);
}

NpzWriter *npz_writer_new(void)
{
    NpzWriter *writer = g_new0(NpzWriter, 1);
    writer->entries = g_array_new(false, false, sizeof(Entry));
    g_array_set_clear_func(writer->entries, clear_entry);
    return writer;
}

void npz_writer_free(NpzWriter *writer)
{
    g_array_unref(writer->entries);
    g_clear_error(&writer->failure);
    g_free(writer);
}

static void add_view(NpzWriter *writer, const char *prefix, const char *name, const NpyView *view,
                     GDestroyNotify release)
{
    if (!view->data)
        return;
    /* Deflating floating-point numbers takes long and gains little. */
    const Entry entry = {
        g_strconcat(prefix, name, ".npy", NULL), npy_header(view),
        g_bytes_new_with_free_func(view->data, npy_data_size(view), release, (void *)view->data),
        view->type == NPY_INT8 || view->type == NPY_INT32};
    g_array_append_val(writer->entries, entry);
}

void npz_add(NpzWriter *writer, const char *prefix, const char *name, NpyView view)
{
    add_view(writer, prefix, name, &view, NULL);
}

void npz_take(NpzWriter *writer, const char *prefix, const char *name, NpyView view)
{
    add_view(writer, prefix, name, &view, g_free);
}

void *npz_allocate(NpzWriter *writer, size_t count, size_t size)
{
    return writer->failure ? NULL : allocate(count, size, _("saving"), &writer->failure);
}

void npz_compress_last(NpzWriter *writer)
{
    if (!writer->failure)
        g_array_index(writer->entries, Entry, writer->entries->len - 1).compress = true;
}

void npz_set_manifest(NpzWriter *writer, const char *name, const char *text)
{
    const Entry entry = {g_strdup(name), g_bytes_new(text, strlen(text)), g_bytes_new(NULL, 0),
                         true};
    g_array_prepend_val(writer->entries, entry);
}

static bool add_entry(zip_t *archive, const Entry *entry)
{
    const zip_buffer_fragment_t parts[] = {
        {(zip_uint8_t *)g_bytes_get_data(entry->head, NULL), g_bytes_get_size(entry->head)},
        {(zip_uint8_t *)g_bytes_get_data(entry->body, NULL), g_bytes_get_size(entry->body)},
    };
    zip_source_t *source = zip_source_buffer_fragment(archive, parts, parts[1].length ? 2 : 1, 0);
    const zip_int64_t index =
        source ? zip_file_add(archive, entry->name, source, ZIP_FL_ENC_UTF_8) : -1;
    if (index < 0) {
        zip_source_free(source);
        return false;
    }
    /* A fixed date, 1980-01-01, makes equal contents into equal files. */
    const zip_uint16_t date = 1 << 5 | 1;
    return zip_set_file_compression(archive, (zip_uint64_t)index,
                                    entry->compress ? ZIP_CM_DEFLATE : ZIP_CM_STORE,
                                    entry->compress) == 0 &&
           zip_file_set_dostime(archive, (zip_uint64_t)index, 0, date, 0) == 0;
}

static bool write_archive(const char *temporary, const void *data, GError **error)
{
    const NpzWriter *writer = data;
    if (writer->failure)
        return app_fail(error, APP_ERROR_LIMIT, "%s", writer->failure->message);
    zip_t *archive = zip_open(temporary, ZIP_CREATE | ZIP_TRUNCATE, NULL);
    if (!archive)
        return output_fail_errno(error);
    bool added = true;
    for (guint i = 0; added && i < writer->entries->len; i++)
        added = add_entry(archive, &g_array_index(writer->entries, Entry, i));
    if (added && zip_close(archive) == 0)
        return true;
    zip_error_t *cause = zip_get_error(archive);
    if (zip_error_system_type(cause) == ZIP_ET_SYS) {
        errno = zip_error_code_system(cause);
        output_fail_errno(error);
    } else {
        app_fail(error, APP_ERROR_INPUT, "%s", zip_error_strerror(cause));
    }
    zip_discard(archive);
    return false;
}

bool npz_write(const NpzWriter *writer, const char *path, GError **error)
{
    return output_write(path, write_archive, writer, error);
}
