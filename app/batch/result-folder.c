#include "app/batch/result-folder.h"

#include "app/base/output.h"
#include "app/base/temporary.h"
#include "app/batch/result-check.h"
#include "app/import/result.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

static const char TABLE[] = "results.csv";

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
static char *plan_lines(const FolderPlan *plan)
{
    const Settings defaults = settings_defaults();
    GString *text = g_string_new(plan->lines);
    for (size_t i = 0; setting_at(i); i++) {
        g_autofree char *value = settings_get_text(plan->settings, setting_at(i));
        g_autofree char *usual = settings_get_text(&defaults, setting_at(i));
        if (strcmp(value, usual) != 0 && setting_at(i) != setting_find("threads"))
            g_string_append_printf(text, "%s %s\n", setting_at(i)->name, value);
    }
    return g_string_free(text, FALSE);
}

static char *own_text(const ResultFolder *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder->path, name, NULL);
    char *text = NULL;
    return g_file_get_contents(path, &text, NULL, NULL) ? text : NULL;
}

static bool write_own_text(const ResultFolder *folder, const char *name, const char *text,
                           GError **error)
{
    g_autofree char *path = g_build_filename(folder->path, name, NULL);
    return output_write_text(path, text, error);
}

static ItemState state_by_result(const ResultFolder *folder, size_t index, JsonObject *report,
                                 GError **error)
{
    static const ItemState STATES[] = {[RESULT_FITS] = ITEM_DONE,
                                       [RESULT_DIFFERS] = ITEM_OUTDATED,
                                       [RESULT_CANNOT_TELL] = ITEM_UNCHECKED};
    g_autoptr(Problem) problem = folder->problem_of(folder->data, index, error);
    g_autofree char *path = result_folder_file(folder, index);
    return problem ? STATES[result_check(path, report, problem)] : ITEM_UNREADABLE;
}

/* Version 1's checksum is of computed numbers, which another processor may round differently. The
 * first result can then vouch for the data. */
static bool suits_version_1(const ResultFolder *folder, const FolderPlan *plan, const char *found,
                            const char *lines)
{
    const char *end = strchr(found, '\n');
    if (!g_str_has_prefix(found, "problem ") || !end || !g_str_equal(end + 1, lines))
        return false;
    g_autofree char *checksum = problem_checksum(plan->problem);
    if (g_str_has_prefix(found + strlen("problem "), checksum))
        return true;
    for (size_t index = folder->first; index <= folder->last; index++) {
        g_autoptr(JsonObject) report = result_folder_report(folder, index);
        if (report)
            return state_by_result(folder, index, report, NULL) == ITEM_DONE;
    }
    return false;
}

static bool holds_results(const ResultFolder *folder)
{
    g_autofree char *table = g_build_filename(folder->path, TABLE, NULL);
    bool is_taken = g_file_test(table, G_FILE_TEST_EXISTS);
    for (size_t index = folder->first; index <= folder->last && !is_taken; index++) {
        g_autofree char *file = result_folder_file(folder, index);
        is_taken = g_file_test(file, G_FILE_TEST_EXISTS);
    }
    return is_taken;
}

bool result_folder_open(const ResultFolder *folder, const FolderPlan *plan, GError **error)
{
    if (g_mkdir_with_parents(folder->path, 0777) != 0)
        return fail_in(folder->path, error);
    temporaries_remove_abandoned(folder->path);
    g_autofree char *lines = plan_lines(plan),
                    *wanted = g_strconcat("input ", plan->digest, "\n", lines, NULL);
    g_autofree char *name = g_filename_display_name(folder->path),
                    *found = own_text(folder, folder->plan);
    if (!found) {
        g_auto(Lock) lock = lock_folder(folder->path, error);
        if (lock < 0)
            return false;
        found = own_text(folder, folder->plan);
        if (!found)
            return holds_results(folder) ? app_fail(error, APP_ERROR_INPUT,
                                                    _("%s holds results that are not from this "
                                                      "command; choose another folder"),
                                                    name)
                                         : write_own_text(folder, folder->plan, wanted, error);
    }
    return g_str_equal(found, wanted) || suits_version_1(folder, plan, found, lines) ||
           app_fail(
               error, APP_ERROR_INPUT,
               _("%s was made with other data or settings (see its %s); choose another folder"),
               name, folder->plan);
}

bool result_folder_check_apart(const ResultFolder *folder, const char *path, GError **error)
{
    g_autofree char *real = realpath(path, NULL), *parent = g_path_get_dirname(real ? real : path),
                    *name = g_path_get_basename(real ? real : path),
                    *shown = g_filename_display_name(path),
                    *pattern =
                        g_strdup_printf("^(%s-[0-9]{4,}\\.(npy|json)|\\Q%s\\E|\\Q%s\\E|c\\.txt)$",
                                        folder->item, folder->plan, TABLE);
    return !output_would_replace(parent, folder->path) ||
           !g_regex_match_simple(pattern, name, G_REGEX_RAW, 0) ||
           app_fail(error, APP_ERROR_USAGE,
                    _("%s is one of the folder's own files; choose another name"), shown);
}

char *result_folder_share(const ResultFolder *folder, const char *name,
                          char *(*make)(void *data, GError **error), void *data, GError **error)
{
    g_autofree char *text = own_text(folder, name);
    if (text)
        return g_steal_pointer(&text);
    g_auto(Lock) lock = lock_folder(folder->path, error);
    if (lock < 0 || (text = own_text(folder, name)))
        return g_steal_pointer(&text);
    text = make(data, error);
    return text && write_own_text(folder, name, text, error) ? g_steal_pointer(&text) : NULL;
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

ItemState result_folder_state(const ResultFolder *folder, size_t index, GError **error)
{
    g_autoptr(JsonObject) report = result_folder_report(folder, index);
    if (!report || !folder->digest_of)
        return report ? ITEM_DONE : ITEM_MISSING;
    if (!json_object_has_member(report, "input"))
        return state_by_result(folder, index, report, error);
    g_autofree char *digest = folder->digest_of(folder->data, index, error);
    if (!digest)
        return ITEM_UNREADABLE;
    return g_strcmp0(digest, json_object_get_string_member_with_default(report, "input", NULL)) == 0
               ? ITEM_DONE
               : ITEM_OUTDATED;
}

bool result_folder_add(const ResultFolder *folder, size_t index, const Run *run, JsonObject *report,
                       GError **error)
{
    g_autofree char *file = item_name(folder, index, ".npy");
    g_autofree char *result = result_folder_file(folder, index);
    g_autofree char *path = item_path(folder, index, ".json");
    json_object_set_int_member(report, "index", (gint64)index);
    json_object_set_string_member(report, "file", file);
    /* A kill must not leave the new result beside an outdated report. */
    g_unlink(path);
    return result_write(result, run->problem, run->x, NULL, error) &&
           report_write(report, path, error);
}

/* With no report, it is the row of headings. */
static void append_row(GString *csv, const ResultFolder *folder, JsonObject *report)
{
    const char *const *lists[] = {folder->columns, folder->more_columns};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        for (const char *const *column = lists[i]; *column; column++) {
            JsonNode *cell = report ? json_object_get_member(report, *column) : NULL;
            if (!report)
                g_string_append(csv, *column);
            else if (cell && JSON_NODE_HOLDS_VALUE(cell) &&
                     json_node_get_value_type(cell) == G_TYPE_STRING)
                csv_append_text(csv, json_node_get_string(cell));
            else if (cell && JSON_NODE_HOLDS_VALUE(cell))
                g_string_append(csv, number_text(json_node_get_double(cell), 0).text);
            g_string_append_c(csv, ',');
        }
    csv->str[csv->len - 1] = '\n';
}

bool result_folder_tabulate(const ResultFolder *folder, GError **error)
{
    if (access(folder->path, W_OK) != 0)
        return true;
    g_auto(Lock) lock = lock_folder(folder->path, error);
    if (lock < 0)
        return false;
    g_autoptr(GString) csv = g_string_new(NULL);
    append_row(csv, folder, NULL);
    for (size_t index = folder->first; index <= folder->last; index++) {
        g_autoptr(JsonObject) report = result_folder_report(folder, index);
        if (report)
            append_row(csv, folder, report);
    }
    g_autofree char *found = own_text(folder, TABLE);
    return g_strcmp0(found, csv->str) == 0 || write_own_text(folder, TABLE, csv->str, error);
}
