#include "app/base/number-text.h"

#include <math.h>
#include <string.h>

NumberText number_text(double value, int digits)
{
    NumberText number;
    for (int precision = digits ? digits : 15; precision <= 17; precision++) {
        char format[8];
        g_snprintf(format, sizeof format, "%%.%dg", precision);
        g_ascii_formatd(number.text, sizeof number.text, format, value);
        if (digits || g_ascii_strtod(number.text, NULL) == value)
            break;
    }
    /* 1e-05 reads better as 1e-5. */
    char *zero = strstr(number.text, "e-0");
    if (zero)
        memmove(zero + 2, zero + 3, strlen(zero + 2));
    return number;
}

bool number_parse(const char *text, double *value)
{
    char *end = NULL;
    *value = g_ascii_strtod(text, &end);
    return end != text && end[strspn(end, " \t")] == '\0' && isfinite(*value);
}
