#include "app/batch/result-folder.h"

#include "app/base/output.h"
#include "app/import/result.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

typedef int Lock;
G_DEFINE_AUTO_CLEANUP_FREE_FUNC(Lock, close, -1)

static bool fail_in(const char *folder, GError **error)
{
    const char *cause = g_strerror(errno);
    g_autofree char *name = g_filename_display_name(folder);
    return app_fail(error, APP_ERROR_INPUT, "%s: %s", name, cause);
}

static bool means_no_locks(int number)
{
    /* The kernel's own "not supported", which has no name in the C library. */
    const int enotsupp = 524;
    return number == ENOSYS || number == ENOLCK || number == EOPNOTSUPP || number == enotsupp;
}

/* The system drops the lock when its holder dies. Some clusters' file systems have no locks; there
 * the table may lag behind the results until the command is run again. */
static Lock lock_folder(const char *folder, GError **error)
{
    g_autofree char *path = g_build_filename(folder, ".lock", NULL);
    g_auto(Lock) lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock >= 0 && (flock(lock, LOCK_EX) == 0 || means_no_locks(errno)))
        return g_steal_fd(&lock);
    fail_in(folder, error);
    return -1;
}

static char *item_name(const ResultFolder *folder, size_t index, const char *ending)
{
    return g_strdup_printf("%s-%04zu%s", folder->item, index, ending);
}

static char *item_path(const ResultFolder *folder, size_t index, const char *ending)
{
    g_autofree char *name = item_name(folder, index, ending);
    return g_build_filename(folder->path, name, NULL);
}

char *result_folder_file(const ResultFolder *folder, size_t index)
{
    return item_path(folder, index, ".npy");
}

/* Only what differs from the defaults, so that a setting added later does not disown a folder. */
char *result_folder_plan(const Problem *problem, const char *lines, const Settings *settings)
{
    const Settings defaults = settings_defaults();
    g_autofree char *checksum = problem_checksum(problem);
    GString *text = g_string_new(NULL);
    g_string_append_printf(text, "problem %s\n%s", checksum, lines);
    for (size_t i = 0; setting_at(i); i++) {
        g_autofree char *value = settings_get_text(settings, setting_at(i));
        g_autofree char *usual = settings_get_text(&defaults, setting_at(i));
        if (strcmp(value, usual) != 0 && setting_at(i) != setting_find("threads"))
            g_string_append_printf(text, "%s %s\n", setting_at(i)->name, value);
    }
    return g_string_free(text, FALSE);
}

bool result_folder_open(const ResultFolder *folder, const char *plan, GError **error)
{
    if (g_mkdir_with_parents(folder->path, 0777) != 0)
        return fail_in(folder->path, error);
    g_auto(Lock) lock = lock_folder(folder->path, error);
    if (lock < 0)
        return false;
    g_autofree char *path = g_build_filename(folder->path, folder->plan, NULL);
    g_autofree char *table = g_build_filename(folder->path, "results.csv", NULL);
    g_autofree char *name = g_filename_display_name(folder->path);
    g_autofree char *found = NULL;
    if (g_file_get_contents(path, &found, NULL, NULL))
        return strcmp(found, plan) == 0 ||
               app_fail(error, APP_ERROR_INPUT,
                        _("%s was made with other data or settings (see its %s); choose another "
                          "folder"),
                        name, folder->plan);
    bool is_taken = g_file_test(table, G_FILE_TEST_EXISTS);
    for (size_t index = folder->first; index <= folder->last && !is_taken; index++) {
        g_autofree char *file = result_folder_file(folder, index);
        is_taken = g_file_test(file, G_FILE_TEST_EXISTS);
    }
    if (is_taken)
        return app_fail(error, APP_ERROR_INPUT,
                        _("%s holds results that are not from this command; choose another folder"),
                        name);
    return output_write_text(path, plan, error);
}

char *result_folder_share(const ResultFolder *folder, const char *name,
                          char *(*make)(void *data, GError **error), void *data, GError **error)
{
    g_auto(Lock) lock = lock_folder(folder->path, error);
    g_autofree char *path = g_build_filename(folder->path, name, NULL), *text = NULL;
    if (lock < 0 || g_file_get_contents(path, &text, NULL, NULL))
        return g_steal_pointer(&text);
    text = make(data, error);
    return text && output_write_text(path, text, error) ? g_steal_pointer(&text) : NULL;
}

JsonObject *result_folder_report(const ResultFolder *folder, size_t index)
{
    g_autofree char *result = result_folder_file(folder, index);
    g_autofree char *path = item_path(folder, index, ".json");
    g_autofree char *text = NULL;
    if (!g_file_test(result, G_FILE_TEST_EXISTS) || !g_file_get_contents(path, &text, NULL, NULL))
        return NULL;
    g_autoptr(JsonNode) report = json_from_string(text, NULL);
    return report && JSON_NODE_HOLDS_OBJECT(report) ? json_node_dup_object(report) : NULL;
}

bool result_folder_has(const ResultFolder *folder, size_t index)
{
    g_autoptr(JsonObject) report = result_folder_report(folder, index);
    return report != NULL;
}

bool result_folder_add(const ResultFolder *folder, size_t index, const Run *run, JsonObject *report,
                       GError **error)
{
    g_autofree char *file = item_name(folder, index, ".npy");
    g_autofree char *result = result_folder_file(folder, index);
    g_autofree char *path = item_path(folder, index, ".json");
    json_object_set_int_member(report, "index", (gint64)index);
    json_object_set_string_member(report, "file", file);
    return result_write(result, run->problem, run->x, NULL, error) &&
           report_write(report, path, error);
}

static void append_row(GString *csv, const char *const *columns, JsonObject *report)
{
    for (; *columns; columns++) {
        JsonNode *cell = json_object_get_member(report, *columns);
        if (cell && JSON_NODE_HOLDS_VALUE(cell) && json_node_get_value_type(cell) == G_TYPE_STRING)
            csv_append_text(csv, json_node_get_string(cell));
        else if (cell && JSON_NODE_HOLDS_VALUE(cell))
            g_string_append(csv, number_text(json_node_get_double(cell), 0).text);
        g_string_append_c(csv, columns[1] ? ',' : '\n');
    }
}

bool result_folder_tabulate(const ResultFolder *folder, GError **error)
{
    g_auto(Lock) lock = lock_folder(folder->path, error);
    if (lock < 0)
        return false;
    g_autoptr(GString) csv = g_string_new(NULL);
    for (const char *const *column = folder->columns; *column; column++)
        g_string_append_printf(csv, "%s%c", *column, column[1] ? ',' : '\n');
    for (size_t index = folder->first; index <= folder->last; index++) {
        g_autoptr(JsonObject) report = result_folder_report(folder, index);
        if (report)
            append_row(csv, folder->columns, report);
    }
    g_autofree char *path = g_build_filename(folder->path, "results.csv", NULL);
    return output_write_text(path, csv->str, error);
}
