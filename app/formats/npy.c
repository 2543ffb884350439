#include "app/formats/npy.h"

#include "app/arrays/filler.h"
#include "app/base/output.h"
#include "app/formats/readers.h"

#include <string.h>

enum {
    MAX_HEADER = 1 << 20,
    MAX_TEXT = 1 << 16,
    MAX_AXES = 64,
    CHUNK = 1 << 16,
};

typedef struct {
    NumberType type; /* its kind may be any of NumPy's */
    bool by_columns;
    size_t rank, dims[MAX_AXES];
    double count, bytes;
} Header;

/* What follows 'key': in the header's dictionary. */
static const char *value_of(const char *text, const char *key)
{
    for (const char *at = strstr(text, key); at; at = strstr(at + 1, key)) {
        const char *after = at + strlen(key);
        if (at == text || (*after != '\'' && *after != '"') || at[-1] != *after)
            continue;
        after += 1 + strspn(after + 1, " ");
        if (*after == ':')
            return after + 1 + strspn(after + 1, " ");
    }
    return NULL;
}

static bool parse_shape(const char *text, Header *header)
{
    header->count = 1;
    if (*text++ != '(')
        return false;
    for (text += strspn(text, " "); *text != ')'; text += strspn(text, "L, ")) {
        if (!g_ascii_isdigit(*text) || header->rank == MAX_AXES)
            return false;
        const uint64_t length = g_ascii_strtoull(text, (char **)&text, 10);
        header->dims[header->rank++] = (size_t)length;
        header->count *= (double)length;
    }
    header->rank = shape_fit(header->rank, header->dims);
    return true;
}

static bool parse_header(const char *text, Header *header)
{
    const char *type = value_of(text, "descr"), *order = value_of(text, "fortran_order"),
               *shape = value_of(text, "shape");
    if (!type || !*type || !order || !shape || !parse_shape(shape, header))
        return false;
    header->by_columns = g_str_has_prefix(order, "True");
    if (*type++ == '[') {
        header->type.kind = 'V';
        return true;
    }
    header->type.swapped = *type == (G_BYTE_ORDER == G_LITTLE_ENDIAN ? '>' : '<');
    type += strspn(type, "<>|=");
    header->type.kind = *type;
    header->type.size = *type ? (size_t)g_ascii_strtoull(type + 1, NULL, 10) : 0;
    return *type != 0;
}

static bool read_header(NpyRead read, void *stream, Header *header, GError **error)
{
    uint8_t start[12] = {0};
    if (!read(stream, start, 10, error))
        return false;
    if (memcmp(start, "\x93NUMPY", 6) != 0 || start[6] < 1 || start[6] > 3)
        return app_fail(error, APP_ERROR_INPUT, _("this is no .npy array of version 1, 2 or 3"));
    if (start[6] > 1 && !read(stream, start + 10, 2, error))
        return false;
    const size_t length =
        (size_t)number_read((NumberType){'u', 4, G_BYTE_ORDER == G_BIG_ENDIAN}, start + 8);
    g_autofree char *text = g_malloc0(MIN(length, MAX_HEADER) + 1);
    if (length <= MAX_HEADER && !read(stream, text, length, error))
        return false;
    return parse_header(text, header) ||
           app_fail(error, APP_ERROR_INPUT, _("the .npy header is damaged"));
}

static Array *read_string(const char *name, NumberType type, NpyRead read, void *stream,
                          GError **error)
{
    const NumberType letter = {'u', type.kind == 'U' ? 4 : 1, type.swapped};
    g_autofree uint8_t *bytes = g_malloc0(type.size * letter.size + 1);
    if (!read(stream, bytes, type.size * letter.size, error))
        return NULL;
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < type.size; i++) {
        const gunichar code = (gunichar)number_read(letter, bytes + i * letter.size);
        g_string_append_unichar(text, g_unichar_validate(code) ? code : '?');
    }
    return array_new_text(name, ARRAY_TEXT, text->str);
}

typedef struct {
    const Header *header;
    NpyRead read;
    void *stream;
} Stream;

static bool fill_from_stream(G_GNUC_UNUSED const Input *input, G_GNUC_UNUSED const Array *outline,
                             Array *array, const void *data, GError **error)
{
    const Stream *source = data;
    const NumberType type = source->header->type;
    const size_t size = type.size * (array->kind == ARRAY_COMPLEX ? 2 : 1);
    Filler filler = filler_start(array, source->header->by_columns);
    g_autofree uint8_t *chunk = g_malloc(CHUNK);
    for (size_t left = array_count(array), count; left > 0; left -= count) {
        count = MIN(left, CHUNK / size);
        if (!source->read(source->stream, chunk, count * size, error) ||
            !filler_put_stored(&filler, type, chunk, count, error))
            return false;
    }
    return true;
}

/* Text, what is skipped, or the outline of the numbers that follow in the stream. */
static Array *read_start(const char *name, NpyRead read, void *stream, Header *header,
                         GError **error)
{
    if (!read_header(read, stream, header, error))
        return NULL;
    const char kind = header->type.kind;
    if ((kind == 'U' || kind == 'S') && header->count == 1 && header->type.size <= MAX_TEXT)
        return read_string(name, header->type, read, stream, error);
    header->bytes = header->count * (double)header->type.size;
    if (kind == 'c')
        header->type = (NumberType){'f', header->type.size / 2, header->type.swapped};
    if (!number_type_is_known(header->type))
        return array_new_skipped(name,
                                 kind == 'O'   ? SKIP_PICKLED
                                 : kind == 'V' ? SKIP_RECORDS
                                               : SKIP_NOT_NUMERIC,
                                 header->rank, header->dims);
    if (header->rank > ARRAY_MAX_RANK)
        return array_new_skipped(name, SKIP_TOO_MANY_AXES, 0, NULL);
    Array *outline = input_outline(name, kind == 'c', header->rank, header->dims);
    outline->full_scale = number_full_scale(header->type);
    return outline;
}

static bool numbers_follow(const Array *start)
{
    return start && start->kind == ARRAY_SKIPPED && start->skip == SKIP_LEFT_IN_FILE;
}

static bool check_length(const Header *header, uint64_t size, GError **error)
{
    return header->bytes <= (double)size ||
           app_fail(error, APP_ERROR_INPUT,
                    _("the file is truncated: an array needs %.0f bytes and has at most %.0f"),
                    header->bytes, (double)size);
}

Array *npy_read(const char *name, NpyRead read, void *stream, uint64_t size, GError **error)
{
    Header header = {0};
    g_autoptr(Array) start = read_start(name, read, stream, &header, error);
    if (!numbers_follow(start))
        return g_steal_pointer(&start);
    if (!check_length(&header, size, error))
        return NULL;
    Array *array = input_read_dense(&(Input){0}, g_steal_pointer(&start), fill_from_stream,
                                    &(Stream){&header, read, stream}, error);
    /* A stream cannot be read in slices. */
    if (array)
        array->slice_kind = ARRAY_SKIPPED;
    return array;
}

static bool read_memory(void *stream, void *buffer, size_t size, GError **error)
{
    Input *rest = stream;
    if (size > rest->size)
        return fail_truncated(error);
    memcpy(buffer, rest->bytes, size);
    rest->bytes += size;
    rest->size -= size;
    return !g_cancellable_set_error_if_cancelled(rest->cancellable, error);
}

bool read_npy(const Input *input, GError **error)
{
    Input rest = *input;
    Header header = {0};
    g_autoptr(Array) start = read_start("", read_memory, &rest, &header, error);
    if (!numbers_follow(start))
        return data_file_add(input->file, g_steal_pointer(&start));
    if (!check_length(&header, rest.size, error))
        return false;
    /* As numpy.save leaves a file that it was given more than once. */
    if (rest.size - (size_t)header.bytes > 6 &&
        memcmp(rest.bytes + (size_t)header.bytes, "\x93NUMPY", 6) == 0)
        notice(input->file->notices, _("Only the first array in %s was read."), input->file->name);
    const PlainNumbers numbers = {rest.bytes, header.type, header.by_columns};
    return data_file_add(input->file, input_read_dense(input, g_steal_pointer(&start),
                                                       input_fill_plain, &numbers, error));
}

static NumberType written_type(const NpyView *view)
{
    switch (view->type) {
    case NPY_FLOAT64:
    case NPY_FLOAT32:
        return (NumberType){'f', view->type == NPY_FLOAT64 ? 8 : 4};
    case NPY_COMPLEX128:
        return (NumberType){'c', 16};
    case NPY_INT64:
    case NPY_INT32:
        return (NumberType){'i', view->type == NPY_INT64 ? 8 : 4};
    case NPY_INT8:
        return (NumberType){'i', 1};
    default:
        return (NumberType){'U', strlen(view->data)};
    }
}

GBytes *npy_header(const NpyView *view)
{
    const NumberType type = written_type(view);
    const size_t start = 10, alignment = 64;
    GString *header = g_string_new_len("\x93NUMPY\1\0\0\0", (gssize)start);
    g_string_append_printf(header, "{'descr': '%c%c%zu', 'fortran_order': False, 'shape': (",
                           G_BYTE_ORDER == G_LITTLE_ENDIAN ? '<' : '>', type.kind, type.size);
    for (size_t axis = 0; axis < view->rank; axis++)
        g_string_append_printf(header, "%s%zu", axis ? ", " : "", view->dims[axis]);
    g_string_append(header, view->rank == 1 ? ",), }" : "), }");
    while ((header->len + 1) % alignment)
        g_string_append_c(header, ' ');
    g_string_append_c(header, '\n');
    header->str[8] = (char)(header->len - start);
    for (size_t i = 0; view->type == NPY_TEXT && i < type.size; i++) {
        const uint32_t letter = ((const uint8_t *)view->data)[i];
        g_string_append_len(header, (const char *)&letter, sizeof letter);
    }
    return g_string_free_to_bytes(header);
}

size_t npy_data_size(const NpyView *view)
{
    size_t size = view->type == NPY_TEXT ? 0 : written_type(view).size;
    for (size_t axis = 0; axis < view->rank; axis++)
        size *= view->dims[axis];
    return size;
}

static bool write_file(const char *temporary, const void *data, GError **error)
{
    const NpyView *view = data;
    g_autoptr(GBytes) header = npy_header(view);
    FILE *stream = fopen(temporary, "wbe");
    if (!stream)
        return output_fail_errno(error);
    (void)fwrite(g_bytes_get_data(header, NULL), 1, g_bytes_get_size(header), stream);
    (void)fwrite(view->data, 1, npy_data_size(view), stream);
    return output_close(stream, error);
}

bool npy_write(const char *path, const NpyView *view, GError **error)
{
    return output_write(path, write_file, view, error);
}
