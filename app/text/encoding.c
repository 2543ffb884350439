#include "app/text/encoding.h"

#include "app/base/memory.h"

#include <string.h>

/* By the byte-order mark or, without one, by where the zero bytes of plain letters fall. */
static const char *wide_encoding(const uint8_t *bytes, size_t size)
{
    size_t zeros[4] = {0};
    const size_t quads = MIN(size, 4096) / 4;
    for (size_t i = 0; i < 4 * quads; i++)
        zeros[i % 4] += bytes[i] == 0;
    if (quads == 0)
        return NULL;
    if (zeros[2] == quads && zeros[3] == quads && zeros[0] < quads)
        return "UTF-32LE";
    if (zeros[0] == quads && zeros[1] == quads && zeros[3] < quads)
        return "UTF-32BE";
    if (memcmp(bytes, "\xff\xfe", 2) == 0 || zeros[1] + zeros[3] > quads + zeros[0] + zeros[2])
        return "UTF-16LE";
    if (memcmp(bytes, "\xfe\xff", 2) == 0 || zeros[0] + zeros[2] > quads + zeros[1] + zeros[3])
        return "UTF-16BE";
    return NULL;
}

static char *to_utf8(const uint8_t *bytes, size_t size, size_t *length)
{
    const char *text = (const char *)bytes, *wide = wide_encoding(bytes, size);
    if (wide)
        return g_convert(text, (gssize)size, "UTF-8", wide, NULL, length, NULL);
    while (size > 0 && bytes[size - 1] == 0)
        size--;
    *length = size;
    if (g_utf8_validate_len(text, size, NULL))
        return g_strndup(text, size);
    /* Numbers are the same in every code page; only the titles could come out wrong. */
    char *converted = g_convert(text, (gssize)size, "UTF-8", "WINDOWS-1252", NULL, length, NULL);
    return converted ? converted
                     : g_convert(text, (gssize)size, "UTF-8", "ISO-8859-1", NULL, length, NULL);
}

/* The ASCII form of a character: 0 to drop it, or -1 to keep it as it is. */
static int plain_form(gunichar letter, char before, char after)
{
    const gunichar minus = 0x2212, en_dash = 0x2013, apostrophe = 0x2019, full_width = 0xfee0;
    const GUnicodeType type = g_unichar_type(letter);
    if (letter == minus || letter == en_dash)
        return '-';
    if (letter == apostrophe)
        return '\'';
    if (type == G_UNICODE_FORMAT)
        return 0;
    if (type == G_UNICODE_SPACE_SEPARATOR)
        return g_ascii_isdigit(before) && g_ascii_isdigit(after) ? '\'' : ' ';
    if (type == G_UNICODE_LINE_SEPARATOR || type == G_UNICODE_PARAGRAPH_SEPARATOR || letter == 0x85)
        return '\n';
    if (letter > full_width + ' ' && letter <= full_width + '~')
        return (int)(letter - full_width);
    return g_unichar_isdigit(letter) ? '0' + g_unichar_digit_value(letter) : -1;
}

/* In place; false on meeting a control character that text does not have. */
static bool simplify(char *text, size_t length)
{
    const char end_of_file = 0x1a, escape = 0x1b;
    char *out = text;
    for (const char *in = text, *next; in < text + length; in = next) {
        next = g_utf8_next_char(in);
        if (next - in > 1) {
            const int plain =
                plain_form(g_utf8_get_char(in), (char)(out > text ? out[-1] : 0), *next);
            if (plain > 0)
                *out++ = (char)plain;
            while (plain < 0 && in < next)
                *out++ = *in++;
        } else if (*in == '\r' || *in == '\f') {
            if (*next != '\n')
                *out++ = '\n';
        } else if (*in >= ' ' || *in == '\n' || *in == '\t') {
            *out++ = *in;
        } else if (*in != end_of_file && *in != escape) {
            return false;
        }
    }
    *out = 0;
    return true;
}

char *decode_text(const uint8_t *bytes, size_t size, GError **error)
{
    if (!app_check_memory(3 * (double)size, _("this file"), error))
        return NULL;
    size_t length = 0;
    g_autofree char *text = to_utf8(bytes, size, &length);
    if (text && g_utf8_validate_len(text, length, NULL) && simplify(text, length))
        return g_steal_pointer(&text);
    app_fail(error, APP_ERROR_INPUT,
             _("this is not a known format (.npy, .npz, .mat, a text table, an image or a sound)"));
    return NULL;
}
