/* PGM and PPM, plain and binary. GdkPixbuf would cut them to 8 bits and drop all but one frame. */
#include "app/images/codecs.h"

#include <string.h>

typedef struct {
    const uint8_t *at, *end;
} Cursor;

static void pass_blanks(Cursor *cursor)
{
    for (bool in_comment = false; cursor->at < cursor->end; cursor->at++) {
        in_comment = *cursor->at == '#' || (in_comment && !strchr("\r\n", *cursor->at));
        if (!in_comment && !g_ascii_isspace(*cursor->at))
            return;
    }
}

static bool take_number(Cursor *cursor, size_t *value)
{
    pass_blanks(cursor);
    const uint8_t *start = cursor->at;
    for (*value = 0; cursor->at < cursor->end && g_ascii_isdigit(*cursor->at); cursor->at++)
        *value = MIN(10 * *value + (size_t)(*cursor->at - '0'), G_MAXINT32);
    return cursor->at > start;
}

typedef struct {
    size_t height, width, white, channels;
    bool is_plain;
} Header;

static bool take_header(Cursor *cursor, Header *header)
{
    const uint8_t *magic = cursor->at;
    if (cursor->end - magic < 3 || magic[0] != 'P' || !magic[1] || !strchr("2356", magic[1]) ||
        !g_ascii_isspace(magic[2]))
        return false;
    header->channels = magic[1] == '3' || magic[1] == '6' ? 3 : 1;
    header->is_plain = magic[1] < '5';
    cursor->at += 2;
    return take_number(cursor, &header->width) && take_number(cursor, &header->height) &&
           take_number(cursor, &header->white) && header->white >= 1 && header->white <= 65535 &&
           cursor->at < cursor->end && g_ascii_isspace(*cursor->at++);
}

bool looks_like_netpbm(const uint8_t *bytes, size_t size)
{
    Cursor cursor = {bytes, bytes + size};
    Header header;
    if (!take_header(&cursor, &header))
        return size > 2 && (memcmp(bytes, "P5\n", 3) == 0 || memcmp(bytes, "P6\n", 3) == 0);
    /* A column of readings headed "P2" has one number a line, and an image's sizes share theirs. */
    size_t lines = 0;
    for (const uint8_t *at = bytes; at < cursor.at; at++)
        lines += *at == '\n' && at + 1 < cursor.at && g_ascii_isdigit(at[1]);
    return !header.is_plain || lines < 3;
}

static StoredImage *take_image(Cursor *cursor, GError **error)
{
    Header header;
    if (!take_header(cursor, &header)) {
        app_fail(error, APP_ERROR_INPUT, _("the image's header is truncated or damaged"));
        return NULL;
    }
    const NumberType type = {'u', header.white > 255 ? 2 : 1, G_BYTE_ORDER == G_LITTLE_ENDIAN};
    if (!stored_image_check_size(header.height, header.width, error))
        return NULL;
    const size_t count = header.height * header.width * header.channels;
    if (count * (header.is_plain ? 1 : type.size) > (size_t)(cursor->end - cursor->at)) {
        fail_truncated(error);
        return NULL;
    }
    const PixelFormat format = {type, header.channels, false, (double)header.white};
    g_autoptr(StoredImage) image = stored_image_new(header.height, header.width, format, error);
    if (image && !header.is_plain) {
        memcpy(image->samples, cursor->at, count * type.size);
        cursor->at += count * type.size;
    }
    for (size_t i = 0, value = 0; image && header.is_plain && i < count; i++) {
        if (!take_number(cursor, &value) || value > header.white) {
            app_fail(error, APP_ERROR_INPUT, _("the image is truncated or damaged"));
            return NULL;
        }
        number_write(type, (double)value, image->samples + i * type.size);
    }
    return g_steal_pointer(&image);
}

bool read_netpbm(const ImageInput *input, GError **error)
{
    Cursor cursor = {input->bytes, input->bytes + input->size};
    do {
        StoredImage *image = take_image(&cursor, error);
        if (!image)
            return false;
        g_ptr_array_add(input->images, image);
        const StoredImage *first = input->images->pdata[0];
        if (image->height != first->height || image->width != first->width)
            return app_fail(error, APP_ERROR_INPUT, _("its images differ in size"));
        pass_blanks(&cursor);
    } while (cursor.at < cursor.end && *cursor.at == 'P');
    if (cursor.at < cursor.end)
        notice(input->notices, _("%s has more data than its header states; the rest was left out."),
               input->name);
    return true;
}
