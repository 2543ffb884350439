#include "app/base/error.h"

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
