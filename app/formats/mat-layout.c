#include "app/formats/mat-layout.h"

#include "app/arrays/filler.h"
#include "app/formats/readers.h"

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

static double word(const uint8_t *bytes, size_t index, bool big_endian)
{
    return number_read((NumberType){'u', 4, big_endian != (G_BYTE_ORDER == G_BIG_ENDIAN)},
                       bytes + 4 * index);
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

/* matio never reaches the checksum at the end of the stream. */
static bool inflates(const uint8_t *bytes, size_t size)
{
    uint8_t discarded[1 << 15];
    z_stream stream = {.next_in = bytes, .avail_in = (uInt)size};
    int status = inflateInit(&stream);
    while (status == Z_OK) {
        stream.next_out = discarded;
        stream.avail_out = sizeof discarded;
        status = inflate(&stream, Z_NO_FLUSH);
    }
    inflateEnd(&stream);
    return status == Z_STREAM_END;
}

/* Whether a matrix's class and sizes, which come first, agree with its `count` elements. */
static bool matches_class(const uint8_t *bytes, size_t size, size_t count, bool big_endian)
{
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
static bool elements_fit(const uint8_t *bytes, size_t size, bool big_endian, int depth)
{
    size_t count = 0;
    for (size_t at = 0; at + V5_TAG <= size; count++) {
        const size_t tag = (size_t)word(bytes + at, 0, big_endian), type = tag & 0xffff;
        /* An element of up to four bytes lies within its tag. */
        const size_t length = tag > type ? 0 : (size_t)word(bytes + at, 1, big_endian);
        at += V5_TAG;
        if (type == 0 || type > MAT_T_UTF32 || tag >> 16 > 4 || length > size - at ||
            depth > DEEPEST ||
            (type == MAT_T_MATRIX && !elements_fit(bytes + at, length, big_endian, depth + 1)))
            return false;
        at += (length + 7) / 8 * 8;
    }
    return matches_class(bytes, size, count, big_endian);
}

static bool is_sound(const uint8_t *variable, size_t size, bool big_endian)
{
    const double type = word(variable, 0, big_endian);
    if (type == MAT_T_COMPRESSED)
        return inflates(variable + V5_TAG, size - V5_TAG);
    return type == MAT_T_MATRIX && elements_fit(variable + V5_TAG, size - V5_TAG, big_endian, 0);
}

bool mat_count_variables(const uint8_t *bytes, size_t size, size_t *count, GError **error)
{
    const bool v5 = has_v5_header(bytes, size);
    *count = 0;
    if (!v5 && v4_length(bytes, size) == 0)
        return app_fail(error, APP_ERROR_INPUT, "the MATLAB file's header is truncated or damaged");
    for (size_t at = v5 ? V5_HEADER : 0; at < size; ++*count) {
        const size_t left = size - at;
        if (left < V5_TAG)
            return fail_truncated(error);
        const double length =
            v5 ? V5_TAG + word(bytes + at, 1, bytes[126] == 'M') : v4_length(bytes + at, left);
        if (length == 0 || length > (double)left)
            return fail_truncated(error);
        if (v5 && !is_sound(bytes + at, (size_t)length, bytes[126] == 'M'))
            return app_fail(error, APP_ERROR_INPUT,
                            "variable number %zu of the MATLAB file is damaged", *count + 1);
        at += (size_t)length;
    }
    return true;
}
