#include "app/solving/sweep-folder.h"

#include "app/base/output.h"
#include "app/import/result.h"
#include "app/solving/report.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

static const char *const COLUMNS[] = {
    "index",          "c",        "mu",        "rho",           "ratio",          "noise_psnr",
    "status",         "model",    "objective", "residual_norm", "penalty",        "iterations",
    "pcg_iterations", "seconds",  "psnr",      "ssim",          "relative_error", "start",
    "file",           "residual", "chroma",    "offset",
};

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
 * the table may lag behind the points until the sweep is run again. */
static Lock lock_folder(const char *folder, GError **error)
{
    g_autofree char *path = g_build_filename(folder, ".lock", NULL);
    g_auto(Lock) lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock >= 0 && (flock(lock, LOCK_EX) == 0 || means_no_locks(errno)))
        return g_steal_fd(&lock);
    fail_in(folder, error);
    return -1;
}

static char *point_path(const char *folder, size_t point, const char *ending)
{
    g_autofree char *name = g_strdup_printf("point-%04zu%s", point, ending);
    return folder ? g_build_filename(folder, name, NULL) : g_steal_pointer(&name);
}

/* Only what differs from the defaults, so that a setting added later does not disown a folder. */
static char *identity_of(const Sweep *sweep, const Problem *base)
{
    const Settings defaults = settings_defaults();
    g_autofree char *checksum = problem_checksum(base);
    GString *text = g_string_new(NULL);
    g_string_append_printf(text, "problem %s\n", checksum);
    for (const SweepAxis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++)
        g_string_append_printf(text, "vary %s=%s:%s:%zu\n", axis->setting->name,
                               number_text(axis->first, 0).text, number_text(axis->last, 0).text,
                               axis->count);
    for (size_t i = 0; setting_at(i); i++) {
        g_autofree char *value = settings_get_text(&sweep->base, setting_at(i));
        g_autofree char *usual = settings_get_text(&defaults, setting_at(i));
        if (strcmp(value, usual) != 0 && setting_at(i) != setting_find("threads"))
            g_string_append_printf(text, "%s %s\n", setting_at(i)->name, value);
    }
    return g_string_free(text, FALSE);
}

bool sweep_folder_open(const char *folder, const Sweep *sweep, const Problem *base, GError **error)
{
    if (g_mkdir_with_parents(folder, 0777) != 0)
        return fail_in(folder, error);
    g_auto(Lock) lock = lock_folder(folder, error);
    if (lock < 0)
        return false;
    g_autofree char *path = g_build_filename(folder, "sweep.txt", NULL);
    g_autofree char *table = g_build_filename(folder, "results.csv", NULL);
    g_autofree char *name = g_filename_display_name(folder);
    g_autofree char *identity = identity_of(sweep, base);
    g_autofree char *found = NULL;
    if (g_file_get_contents(path, &found, NULL, NULL))
        return strcmp(found, identity) == 0 ||
               app_fail(error, APP_ERROR_INPUT,
                        _("%s was made with other data or settings (see its sweep.txt); choose "
                          "another folder"),
                        name);
    if (g_file_test(table, G_FILE_TEST_EXISTS) || sweep_folder_has(folder, 0))
        return app_fail(error, APP_ERROR_INPUT,
                        _("%s holds results that are not from this sweep; choose another folder"),
                        name);
    return output_write_text(path, identity, error);
}

static JsonNode *read_report(const char *folder, size_t point)
{
    g_autofree char *result = point_path(folder, point, ".npy");
    g_autofree char *path = point_path(folder, point, ".json");
    g_autofree char *text = NULL;
    if (!g_file_test(result, G_FILE_TEST_EXISTS) || !g_file_get_contents(path, &text, NULL, NULL))
        return NULL;
    g_autoptr(JsonNode) report = json_from_string(text, NULL);
    return report && JSON_NODE_HOLDS_OBJECT(report) ? g_steal_pointer(&report) : NULL;
}

bool sweep_folder_has(const char *folder, size_t point)
{
    g_autoptr(JsonNode) report = read_report(folder, point);
    return report != NULL;
}

bool sweep_folder_add(const char *folder, const Sweep *sweep, size_t point, const Run *run,
                      GError **error)
{
    g_autofree char *file = point_path(NULL, point, ".npy");
    g_autofree char *result = point_path(folder, point, ".npy");
    g_autofree char *path = point_path(folder, point, ".json");
    g_autoptr(JsonObject) report = report_of(run);
    json_object_set_int_member(report, "index", (gint64)point);
    json_object_set_string_member(report, "start", run->warm ? "warm" : "cold");
    json_object_set_string_member(report, "file", file);
    for (const SweepAxis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++) {
        g_autofree char *key = g_strdelimit(g_strdup(axis->setting->name), "-", '_');
        json_object_set_double_member(report, key, settings_get_number(&run->asked, axis->setting));
    }
    return result_write(result, run->problem, run->x, NULL, error) &&
           report_write(report, path, error);
}

static void append_row(GString *csv, JsonObject *report)
{
    for (size_t i = 0; i < G_N_ELEMENTS(COLUMNS); i++) {
        JsonNode *cell = json_object_get_member(report, COLUMNS[i]);
        if (cell && JSON_NODE_HOLDS_VALUE(cell) && json_node_get_value_type(cell) == G_TYPE_STRING)
            csv_append_text(csv, json_node_get_string(cell));
        else if (cell && JSON_NODE_HOLDS_VALUE(cell))
            g_string_append(csv, number_text(json_node_get_double(cell), 0).text);
        g_string_append_c(csv, i + 1 < G_N_ELEMENTS(COLUMNS) ? ',' : '\n');
    }
}

bool sweep_folder_tabulate(const char *folder, const Sweep *sweep, GError **error)
{
    g_auto(Lock) lock = lock_folder(folder, error);
    if (lock < 0)
        return false;
    g_autoptr(GString) csv = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(COLUMNS); i++)
        g_string_append_printf(csv, "%s%c", COLUMNS[i], i + 1 < G_N_ELEMENTS(COLUMNS) ? ',' : '\n');
    for (size_t point = 0; point < sweep_points(sweep); point++) {
        g_autoptr(JsonNode) report = read_report(folder, point);
        if (report)
            append_row(csv, json_node_get_object(report));
    }
    g_autofree char *path = g_build_filename(folder, "results.csv", NULL);
    return output_write_text(path, csv->str, error);
}
