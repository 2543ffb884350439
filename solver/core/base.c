#include "core/base.h"

#include <cblas.h>
#include <math.h>
#include <pthread.h>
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
    memcpy(to, from, smaller(size, given));
    memcpy(to, &size, sizeof size);
    return true;
}

bool check_shape(size_t height, size_t width, PdncgError *error)
{
    if (height == 0 || width == 0)
        return fail(error, PDNCG_ERROR_ARGUMENT, "the shape %zu×%zu is empty", height, width);
    if (height > PDNCG_MAX_UNKNOWNS / width)
        return fail(error, PDNCG_ERROR_ARGUMENT,
                    "the shape %zu×%zu is over the limit of %zu unknowns", height, width,
                    PDNCG_MAX_UNKNOWNS);
    return true;
}

bool check_finite(const double *values, size_t count, const char *what, PdncgError *error)
{
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return fail(error, PDNCG_ERROR_ARGUMENT, "%s %zu is not a finite number", what, i);
    return true;
}

static void limit_blas(void)
{
    /* Setting it would restart a pool that the program has shut down. */
    if (openblas_get_num_threads() != 1)
        openblas_set_num_threads(1);
}

void blas_use_one_thread(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, limit_blas);
}
