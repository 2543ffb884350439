#include "app/settings/warning.h"

static void warning_free(void *data)
{
    Warning *warning = data;
    g_free(warning->text);
    g_free(warning->label);
    g_free(warning->assignments);
    g_strfreev(warning->import_flags);
    g_free(warning);
}

GPtrArray *warnings_new(void)
{
    return g_ptr_array_new_with_free_func(warning_free);
}

Warning *warnings_add(GPtrArray *warnings, const char *format, ...)
{
    Warning *warning = g_new0(Warning, 1);
    va_list arguments;
    va_start(arguments, format);
    warning->text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_ptr_array_add(warnings, warning);
    return warning;
}

void warnings_extend(GPtrArray *warnings, const GPtrArray *more)
{
    for (guint i = 0; more && i < more->len; i++) {
        const Warning *original = more->pdata[i];
        Warning *copy = warnings_add(warnings, "%s", original->text);
        copy->label = g_strdup(original->label);
        copy->assignments = g_strdup(original->assignments);
        copy->import_flags = g_strdupv(original->import_flags);
    }
}

void warning_advise_settings(Warning *warning, const char *label, const char *assignments)
{
    warning->label = g_strdup(label);
    warning->assignments = g_strdup(assignments);
}

void warning_advise_import(Warning *warning, const char *label, const char *const *flags)
{
    warning->label = g_strdup(label);
    warning->import_flags = g_strdupv((char **)flags);
}
