#include "app/base/error.h"

#include <math.h>
#include <string.h>
#include <sys/resource.h>

G_DEFINE_QUARK(pdncg - app - error, app_error)

bool app_fail(GError **error, AppError code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(APP_ERROR, (int)code, format, arguments));
    va_end(arguments);
    return false;
}

bool app_fail_from(GError **error, const PdncgError *cause)
{
    if (cause->code != PDNCG_ERROR_CANCELLED)
        return app_fail(error,
                        cause->code == PDNCG_ERROR_MEMORY ? APP_ERROR_LIMIT : APP_ERROR_INPUT, "%s",
                        cause->message);
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_CANCELLED, cause->message);
    return false;
}

bool fail_truncated(GError **error)
{
    return app_fail(error, APP_ERROR_INPUT, _("the file is truncated"));
}

static double bytes_listed(const char *path, const char *key, double fallback)
{
    g_autofree char *text = NULL;
    const char *line = g_file_get_contents(path, &text, NULL, NULL) ? strstr(text, key) : NULL;
    return line ? 1024 * g_ascii_strtod(line + strlen(key), NULL) : fallback;
}

static double available_bytes(void)
{
    const double memory = bytes_listed("/proc/meminfo", "MemAvailable:", (double)G_MAXSSIZE);
    struct rlimit cap;
    if (getrlimit(RLIMIT_AS, &cap) != 0 || cap.rlim_cur == RLIM_INFINITY)
        return memory;
    return fmin(memory,
                fmax(0, (double)cap.rlim_cur - bytes_listed("/proc/self/status", "VmSize:", 0)));
}

bool app_check_memory(double bytes, const char *what, GError **error)
{
    const double mebibyte = 1 << 20;
    if (bytes < 16 * mebibyte)
        return true;
    const double available = available_bytes();
    return bytes <= available ||
           app_fail(error, APP_ERROR_LIMIT,
                    _("%s needs about %.0f MiB of memory, and %.0f MiB is available"), what,
                    bytes / mebibyte, available / mebibyte);
}
