#include "core/base.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *pdncg_version(void)
{
    return PDNCG_VERSION;
}

bool fail(PdncgError *error, PdncgCode code, const char *format, ...)
{
    if (error) {
        va_list arguments;
        va_start(arguments, format);
        error->code = code;
        (void)vsnprintf(error->message, sizeof error->message, format, arguments);
        va_end(arguments);
    }
    return false;
}

bool fail_memory(PdncgError *error)
{
    return fail(error, PDNCG_ERROR_MEMORY, "there is not enough memory for this problem");
}

bool copy_sized(void *to, size_t size, const void *from, PdncgError *error)
{
    const size_t given = from ? *(const size_t *)from : 0;
    memset(to, 0, size);
    if (given < sizeof given)
        return fail(error, PDNCG_ERROR_ARGUMENT, "the struct's `size` field is not set");
    for (size_t i = size; i < given; i++)
        if (((const unsigned char *)from)[i])
            return fail(error, PDNCG_ERROR_ARGUMENT,
                        "the struct sets a field that libpdncg " PDNCG_VERSION " does not have");
    memcpy(to, from, smaller(size, given));
    memcpy(to, &size, sizeof size);
    return true;
}

bool check_finite(const double *values, size_t count, const char *what, PdncgError *error)
{
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return fail(error, PDNCG_ERROR_ARGUMENT, "%s %zu is not a finite number", what, i);
    return true;
}
