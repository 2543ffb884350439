/* The error domain of the application. A message is one sentence for the user. */
#pragma once

#include "pdncg.h"

#include <gio/gio.h>
#include <glib/gi18n.h>

#define APP_ERROR (app_error_quark())

typedef enum {
    APP_ERROR_INPUT,     /* a bad file or problem: exit status 1 */
    APP_ERROR_USAGE,     /* a bad flag or value: exit status 2 */
    APP_ERROR_AMBIGUOUS, /* the user must choose: exit status 1 */
    APP_ERROR_LIMIT,     /* too large for the memory or the stated limits: exit status 1 */
    APP_ERROR_EMPTY, /* nothing is measured, which one slice of a volume may be: exit status 1 */
} AppError;

GQuark app_error_quark(void);
/* These always return false. */
bool app_fail(GError **error, AppError code, const char *format, ...) G_GNUC_PRINTF(3, 4);
bool app_fail_from(GError **error, const PdncgError *cause);
bool fail_truncated(GError **error);
