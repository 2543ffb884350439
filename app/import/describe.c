#include "app/import/import.h"

#include "app/import/source-kinds.h"
#include "app/problem/set.h"

#include <math.h>

enum {
    MOST_LISTED = 4
};

static void describe_array(GString *text, const Array *array)
{
    const bool is_plain = array->kind == ARRAY_REAL || array->kind == ARRAY_SMALL;
    g_autofree char *size = array_describe(array);
    g_string_append_printf(text, "  %s%s%s", array->name, *array->name ? ": " : "", size);
    if (array->kind == ARRAY_TEXT) {
        g_autofree char *start =
            g_utf8_substring(array->text, 0, MIN(60, g_utf8_strlen(array->text, -1)));
        g_string_append_printf(text, " “%s”", start);
    } else if (is_plain && array_count(array) <= MOST_LISTED) {
        for (size_t i = 0; i < array_count(array); i++)
            g_string_append_printf(text, "%s %s", i ? "," : ":",
                                   number_text(array_get(array, i), 6).text);
    } else if (is_plain) {
        double least = INFINITY, most = -INFINITY;
        for (size_t i = 0, count = array_count(array); i < count; i++) {
            least = fmin(least, array_get(array, i));
            most = fmax(most, array_get(array, i));
        }
        g_string_append_printf(text, ", %s", number_text(least, 6).text);
        if (most > least)
            g_string_append_printf(text, _(" to %s"), number_text(most, 6).text);
    }
    g_string_append_c(text, '\n');
}

static char *describe_readings(const Problem *content)
{
    g_autofree char *what = problem_describe(content);
    return g_strdup_printf(
        content->truth ? _("Read as %s, with a truth.") : _("Read as %s, without a truth."), what);
}

static void describe_source(GString *text, const Source *source)
{
    const SourceKind *kind = source_kind_of(source);
    const Problem *content = source->content;
    g_autofree char *sentence = (kind->describe ? kind->describe : describe_readings)(content);
    g_string_append_printf(text, "%s\n", sentence);
    for (guint i = 0; i < content->notices->len; i++)
        g_string_append_printf(text, "%s\n", (const char *)content->notices->pdata[i]);
    for (guint i = 0; i < content->warnings->len; i++)
        g_string_append_printf(text, _("Warning: %s\n"),
                               ((const Warning *)content->warnings->pdata[i])->text);
}

/* A file's own text must not drive the terminal. */
static char *finish(GString *text)
{
    for (char *letter = text->str; *letter; letter++)
        if (g_ascii_iscntrl(*letter) && *letter != '\n')
            *letter = '?';
    return g_strdup(text->str);
}

char *import_describe(const char *path, const ImportOptions *options, GError **error)
{
    g_autoptr(Importer) importer = importer_new();
    g_autoptr(GString) text = g_string_new(NULL);
    const DataFile *file = path ? importer_outline(importer, path, NULL, error) : NULL;
    if (path && !file)
        return NULL;
    if (file) {
        g_string_append_printf(text, "%s: %s\n", file->name,
                               file_is_set(file) ? _("measurement set") : file->format_title);
        for (guint i = 0; i < file->arrays->len; i++)
            describe_array(text, file->arrays->pdata[i]);
        if (file->format == FORMAT_PROJECT)
            return finish(text);
    }
    g_autoptr(GError) cause = NULL;
    g_autoptr(Source) source = importer_open(importer, path, options, NULL, NULL, &cause);
    if (source) {
        describe_source(text, source);
    } else if (file && file_needs_import(file) && cause->code != APP_ERROR_USAGE) {
        /* The list of variables is what the user needs to put this right. */
        g_string_append_printf(text, _("Not ready to solve: %s\n"), cause->message);
    } else {
        g_propagate_error(error, g_steal_pointer(&cause));
        return NULL;
    }
    return finish(text);
}
