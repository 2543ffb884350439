#include "app/images/imagej.h"

#include <math.h>
#include <string.h>

enum {
    /* ImageJ's functions 0 to 3 are the polynomials of degree 1 to 4. */
    MOST_DEGREE = 4
};

bool imagej_wrote(const char *description)
{
    return g_str_has_prefix(description, "ImageJ=");
}

double imagej_number(const char *description, const char *key, double fallback)
{
    g_autofree char *start = g_strconcat("\n", key, "=", NULL);
    const char *line = imagej_wrote(description) ? strstr(description, start) : NULL;
    return line ? g_ascii_strtod(line + strlen(start), NULL) : fallback;
}

static bool apply(StoredImage *image, NumberType type, const double *factors, GError **error)
{
    const size_t count = image->height * image->width;
    const NumberType stored = image->format.type;
    image->format.type = type;
    image->format.white = 1;
    if (!image->samples)
        return true;
    g_autofree uint8_t *samples = image->samples;
    image->samples = allocate(count, type.size, _("this image"), error);
    for (size_t i = 0; image->samples && i < count; i++) {
        const double level = number_read(stored, samples + i * stored.size);
        double value = 0;
        for (size_t power = MOST_DEGREE + 1; power-- > 0;)
            value = value * level + factors[power];
        number_write(type, value, image->samples + i * type.size);
    }
    return image->samples != NULL;
}

bool imagej_calibrate(StoredImage *image, const char *description, const char *name,
                      GPtrArray *notices, GError **error)
{
    const PixelFormat *format = &image->format;
    const double degree = 1 + imagej_number(description, "cf", NAN);
    if (isnan(degree) || format->channels > 1 || format->has_alpha || format->white == 1)
        return true;
    if (!(degree >= 1 && degree <= MOST_DEGREE)) {
        notice(notices, _("ImageJ's calibration of %s is no polynomial, and was not applied."),
               name);
        return true;
    }
    double factors[MOST_DEGREE + 1] = {0};
    for (int power = 0; power <= (int)degree; power++)
        factors[power] = imagej_number(description, (char[]){'c', (char)('0' + power), 0}, 0);
    const bool only_shifts = degree == 1 && factors[1] == 1;
    if (only_shifts && factors[0] == 0)
        return true;
    const bool is_signed = only_shifts && factors[0] == INT16_MIN;
    notice(notices,
           is_signed ? _("ImageJ stored signed numbers in %s, and they were read so.")
                     : _("The values of %s were calibrated as ImageJ states."),
           name);
    return apply(image, is_signed ? (NumberType){'i', 2} : (NumberType){'f', 4}, factors, error);
}
