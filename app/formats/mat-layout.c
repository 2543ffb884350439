#include "app/formats/mat-layout.h"

#include "app/arrays/filler.h"

#include <matio.h>
#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

enum {
    V4_HEADER = 20,
    V5_HEADER = 128,
    V5_TAG = 8,
    LONGEST_NAME = 256,
    DEEPEST = 64,
};

static NumberType word_type(bool big_endian)
{
    return (NumberType){'u', 4, big_endian != (G_BYTE_ORDER == G_BIG_ENDIAN)};
}

static double word(const uint8_t *bytes, size_t index, bool big_endian)
{
    return number_read(word_type(big_endian), bytes + 4 * index);
}

/* The bytes in a variable of version 4, or 0 if none begins here. */
static double v4_length(const uint8_t *bytes, size_t size)
{
    static const double element_sizes[] = {8, 4, 4, 2, 2, 1};
    if (size < V4_HEADER)
        return 0;
    const bool big_endian = word(bytes, 0, false) >= 1000;
    const double type = word(bytes, 0, big_endian) - (big_endian ? 1000 : 0);
    const double imaginary = word(bytes, 3, big_endian), name = word(bytes, 4, big_endian);
    if (type < 0 || type > 52 || (int)type % 10 > 2 || imaginary > 1 || name < 2 ||
        name > LONGEST_NAME)
        return 0;
    return V4_HEADER + name +
           word(bytes, 1, big_endian) * word(bytes, 2, big_endian) * (1 + imaginary) *
               element_sizes[(int)type / 10];
}

static bool has_v5_header(const uint8_t *bytes, size_t size)
{
    return size >= V5_HEADER &&
           (memcmp(bytes + 124, "\0\1IM", 4) == 0 || memcmp(bytes + 124, "\1\0MI", 4) == 0);
}

bool looks_like_mat(const uint8_t *bytes, size_t size)
{
    return has_v5_header(bytes, size) ||
           (size >= 14 && memcmp(bytes, "MATLAB ", 7) == 0 && memcmp(bytes + 10, " MAT", 4) == 0) ||
           v4_length(bytes, size) > 0;
}

/* Fills `room` bytes, and returns zlib's status. With no `target` it runs to the end of the stream,
 * where the checksum is, which matio never reaches. */
static int inflate_into(z_stream *stream, uint8_t *target, size_t room)
{
    uint8_t discarded[1 << 15];
    int status = Z_OK;
    do {
        stream->next_out = target ? target : discarded;
        stream->avail_out = target ? (uInt)room : sizeof discarded;
        status = inflate(stream, Z_NO_FLUSH);
    } while (!target && status == Z_OK);
    return status;
}

/* False if the stream is damaged. `*variable` stays NULL if it does not fit in memory. */
static bool inflate_variable(const uint8_t *bytes, size_t *size, bool big_endian,
                             uint8_t **variable)
{
    const size_t deflate_limit = 1032;
    uint8_t tag[V5_TAG] = {0};
    z_stream stream = {.next_in = bytes, .avail_in = (uInt)*size};
    bool sound = inflateInit(&stream) == Z_OK && inflate_into(&stream, tag, V5_TAG) >= Z_OK &&
                 stream.total_out == V5_TAG;
    const size_t length = MIN((size_t)word(tag, 1, big_endian), *size * deflate_limit);
    *variable = sound ? allocate(V5_TAG + length, 1, "", NULL) : NULL;
    if (*variable) {
        memcpy(*variable, tag, V5_TAG);
        inflate_into(&stream, *variable + V5_TAG, length);
        *size = stream.total_out;
    }
    sound = sound && inflate_into(&stream, NULL, 0) == Z_STREAM_END;
    inflateEnd(&stream);
    return sound;
}

typedef struct {
    bool big_endian;
    bool needs_mending;
    bool mends; /* in place, so the bytes must be a copy */
    GPtrArray *objects;
} Check;

/* The number of elements in a matrix, and how many values the last one holds. */
typedef struct {
    size_t count, last_values;
} Elements;

/* Whether a matrix's class and sizes, which come first, agree with its elements. */
static bool matches_class(const uint8_t *bytes, size_t size, Elements elements, Check *check)
{
    const size_t count = elements.count;
    const bool big_endian = check->big_endian;
    if (count < 3 || word(bytes, 0, big_endian) != MAT_T_UINT32 || word(bytes, 1, big_endian) != 8)
        return size == 0;
    const size_t flags = (size_t)word(bytes, 2, big_endian), class = flags & 0xff;
    const size_t parts = flags & MAT_F_COMPLEX ? 2 : 1;
    if (class == MAT_C_OPAQUE)
        return true;
    if (word(bytes, 4, big_endian) != MAT_T_INT32)
        return false;
    double values = 1;
    for (size_t axis = 0; axis < (size_t)word(bytes, 5, big_endian) / 4; axis++)
        values *= word(bytes, 6 + axis, big_endian);
    if (class == MAT_C_UINT8 && flags & MAT_F_LOGICAL && count == 6) {
        check->needs_mending = true;
        if (check->mends)
            number_write(word_type(big_endian), MAT_C_SPARSE, (uint8_t *)bytes + V5_TAG);
        return true;
    }
    if (class >= MAT_C_DOUBLE && class <= MAT_C_UINT64 && values > (double)elements.last_values)
        return false;
    switch (class) {
    case MAT_C_SPARSE:
        return count == 5 + parts;
    case MAT_C_CELL:
        return (double)count == 3 + values;
    case MAT_C_STRUCT:
    case MAT_C_OBJECT:
        return count >= 5 && values <= (double)size;
    default:
        return values == 0 || (count == 3 + parts && values <= (double)size);
    }
}

/* Whether the elements inside a matrix are of known types and fit it. */
static bool elements_fit(const uint8_t *bytes, size_t size, Check *check, int depth)
{
    const bool big_endian = check->big_endian;
    Elements elements = {0};
    for (size_t at = 0; at + V5_TAG <= size; elements.count++) {
        const size_t tag = (size_t)word(bytes + at, 0, big_endian), type = tag & 0xffff;
        /* An element of up to four bytes lies within its tag. */
        const size_t length = tag > type ? 0 : (size_t)word(bytes + at, 1, big_endian);
        at += V5_TAG;
        if (type == 0 || type > MAT_T_UTF32 || tag >> 16 > 4 || length > size - at ||
            depth > DEEPEST ||
            (type == MAT_T_MATRIX && !elements_fit(bytes + at, length, check, depth + 1)))
            return false;
        elements.last_values = (length + (tag >> 16)) / MAX(1, Mat_SizeOf((enum matio_types)type));
        at += (length + 7) / 8 * 8;
    }
    return matches_class(bytes, size, elements, check);
}

/* matio gives an object no name. It follows the 16 bytes of flags. */
static void list_object(const uint8_t *bytes, size_t size, const Check *check)
{
    if (!check->objects || size < 24 ||
        (uint8_t)(uint32_t)word(bytes, 2, check->big_endian) != MAT_C_OPAQUE)
        return;
    const size_t within_tag = (size_t)word(bytes, 4, check->big_endian) >> 16;
    const size_t start = within_tag ? 20 : 24;
    const size_t length = within_tag ? within_tag : (size_t)word(bytes, 5, check->big_endian);
    g_ptr_array_add(check->objects,
                    g_strndup((const char *)bytes + start, MIN(length, size - start)));
}

static bool is_sound_matrix(const uint8_t *variable, size_t size, Check *check)
{
    list_object(variable + V5_TAG, size - V5_TAG, check);
    return word(variable, 0, check->big_endian) == MAT_T_MATRIX &&
           elements_fit(variable + V5_TAG, size - V5_TAG, check, 0);
}

/* Writes the variable to `copy`, if there is one, plain and mended. */
static bool is_sound(const uint8_t *variable, size_t size, Check *check, FILE *copy)
{
    g_autofree uint8_t *plain = NULL;
    size_t plain_size = size;
    if (word(variable, 0, check->big_endian) == MAT_T_COMPRESSED) {
        plain_size -= V5_TAG;
        if (!inflate_variable(variable + V5_TAG, &plain_size, check->big_endian, &plain))
            return false;
    } else if (!copy) {
        return is_sound_matrix(variable, size, check);
    } else if ((plain = allocate(size, 1, "", NULL))) {
        memcpy(plain, variable, size);
    }
    /* One that is too large to look into is also too large to be read. */
    if (plain && !is_sound_matrix(plain, plain_size, check))
        return false;
    if (plain)
        number_write(word_type(check->big_endian), (double)(plain_size - V5_TAG), plain + 4);
    if (copy)
        (void)fwrite(plain ? plain : variable, 1, plain ? plain_size : size, copy);
    return true;
}

static bool check_variables(const uint8_t *bytes, size_t size, MatOutline *outline, FILE *copy,
                            GError **error)
{
    const bool v5 = has_v5_header(bytes, size);
    if (!v5 && v4_length(bytes, size) == 0)
        return app_fail(error, APP_ERROR_INPUT,
                        _("the MATLAB file's header is truncated or damaged"));
    Check check = {v5 && bytes[126] == 'M', .mends = copy != NULL, .objects = outline->objects};
    outline->variables = 0;
    for (size_t at = v5 ? V5_HEADER : 0; at < size; outline->variables++) {
        const size_t left = size - at;
        if (left < V5_TAG)
            return fail_truncated(error);
        const double length =
            v5 ? V5_TAG + word(bytes + at, 1, check.big_endian) : v4_length(bytes + at, left);
        if (length == 0 || length > (double)left)
            return fail_truncated(error);
        if (v5 && !is_sound(bytes + at, (size_t)length, &check, copy))
            return app_fail(error, APP_ERROR_INPUT,
                            _("variable number %zu of the MATLAB file is damaged"),
                            outline->variables + 1);
        at += (size_t)length;
    }
    outline->needs_mending = check.needs_mending;
    return true;
}

bool mat_outline(const uint8_t *bytes, size_t size, MatOutline *outline, GError **error)
{
    return check_variables(bytes, size, outline, NULL, error);
}

void mat_write_mended(const uint8_t *bytes, size_t size, FILE *copy)
{
    (void)fwrite(bytes, 1, V5_HEADER, copy);
    check_variables(bytes, size, &(MatOutline){0}, copy, NULL);
}
