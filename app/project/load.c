#include "app/project/load.h"

#include "app/formats/readers.h"
#include "app/import/source-kinds.h"
#include "app/problem/mask.h"
#include "app/problem/set.h"
#include "app/project/check.h"
#include "app/project/manifest.h"
#include "app/project/picture-store.h"
#include "app/restore/picture-problem.h"

#include <math.h>

typedef struct {
    const DataFile *file;
    GHashTable *arrays; /* by name: a long timeline has thousands */
    JsonObject *root;
    GPtrArray *columns; /* the names of the history's columns in this file */
    GPtrArray *problems, *sources, *runs;
    RunChecker *checker;
    GError **error;
} Loading;

static bool fail_damaged(const Loading *loading, const char *part)
{
    return app_fail(loading->error, APP_ERROR_INPUT, _("the project is damaged at “%s”"), part);
}

static Array *find(const Loading *loading, const char *prefix, const char *name)
{
    g_autofree char *full = g_strconcat(prefix, name, NULL);
    return g_hash_table_lookup(loading->arrays, full);
}

static size_t count_of(const Loading *loading, const char *prefix, const char *name)
{
    const Array *array = find(loading, prefix, name);
    return array ? array_count(array) : 0;
}

/* Moves out the `count` values of an entry. `values` stays NULL if there is no such entry. */
static bool take(const Loading *loading, const char *prefix, const char *name, size_t count,
                 double **values)
{
    Array *array = find(loading, prefix, name);
    if (!array)
        return true;
    if ((array->kind != ARRAY_REAL && array->kind != ARRAY_SMALL) || array_count(array) != count)
        return fail_damaged(loading, array->name);
    g_hash_table_remove(loading->arrays, array->name);
    *values = array->kind == ARRAY_REAL ? g_steal_pointer(&array->values)
                                        : array_to_reals(array, loading->error);
    return *values != NULL;
}

static bool take_finite(const Loading *loading, const char *prefix, const char *name, size_t count,
                        double **values)
{
    const Array *array = find(loading, prefix, name);
    if (!array)
        return fail_damaged(loading, *prefix ? prefix : name);
    return array_check_finite(array, loading->error) && take(loading, prefix, name, count, values);
}

/* As planes. */
static bool take_picture(const Loading *loading, const char *prefix, const char *name,
                         const Problem *problem, double **x)
{
    const Array *array = find(loading, prefix, name);
    if (!array || problem_planes(problem) == 1)
        return take_finite(loading, prefix, name, problem_unknowns(problem), x);
    if (!array_is_numeric(array))
        return fail_damaged(loading, array->name);
    *x = array_check_finite(array, loading->error)
             ? array_in_shape(array, problem, false, loading->error)
             : NULL;
    return *x != NULL;
}

static bool load_problem(Loading *loading, size_t number)
{
    g_autofree char *prefix = g_strdup_printf("problems/%zu/", number);
    JsonObject *object = manifest_item(loading->root, "problems", number);
    const bool is_picture = picture_is_stored(object);
    Problem *problem = is_picture ? picture_load(loading->file, prefix, object)
                                  : set_from_entries(loading->file, prefix, loading->error);
    if (!problem)
        return is_picture && fail_damaged(loading, prefix);
    g_ptr_array_add(loading->problems, problem);
    manifest_texts(object, "notices", problem->notices);
    g_ptr_array_set_size(problem->warnings, 0);
    manifest_warnings(object, problem->warnings);
    return !find(loading, prefix, "noisy") ||
           take_picture(loading, prefix, "noisy", problem, &problem->noisy);
}

static void *referred(JsonObject *object, const char *name, const GPtrArray *list)
{
    const long index = manifest_index(object, name, list->len);
    return index < 0 ? NULL : list->pdata[index];
}

static bool is_count(const char *column)
{
    return g_str_has_suffix(column, "iteration") || g_str_has_suffix(column, "iterations") ||
           g_str_equal(column, "stage");
}

static bool load_rows(const Loading *loading, const char *prefix, GArray *rows)
{
    const size_t width = MAX(loading->columns->len, 1),
                 count = count_of(loading, prefix, "history") / width;
    g_autofree double *table = NULL;
    if (!take(loading, prefix, "history", count * width, &table))
        return false;
    for (size_t i = 0; table && i < count; i++) {
        HistoryRow row = {0};
        for (size_t column = 0; history_column_name(column); column++) {
            const char *name = history_column_name(column);
            guint stored;
            if (!g_ptr_array_find_with_equal_func(loading->columns, name, g_str_equal, &stored))
                continue;
            const double value = table[i * width + stored];
            if (is_count(name) && !(value >= 0 && value < G_MAXINT))
                return fail_damaged(loading, prefix);
            history_set(&row, column, value);
        }
        g_array_append_val(rows, row);
    }
    return true;
}

static bool take_change(const Loading *loading, const char *prefix, const Run *run,
                        Iterate *iterate)
{
    const size_t n = problem_unknowns(run->problem);
    g_autofree double *unit = NULL;
    if (!take_finite(loading, prefix, "unit", 1, &unit) ||
        !take_finite(loading, prefix, "change", n, &iterate->x))
        return false;
    iterate->is_rounded = *unit != 0;
    for (size_t i = 0; i < n; i++) {
        iterate->x[i] = run->x[i] + *unit * iterate->x[i];
        if (!isfinite(iterate->x[i]))
            return fail_damaged(loading, prefix);
    }
    return true;
}

static Iterate *load_iterate(const Loading *loading, const char *prefix, const Run *run)
{
    const Problem *problem = run->problem;
    g_autoptr(Iterate) iterate = iterate_new();
    g_autoptr(GArray) rows = g_array_new(false, false, sizeof(HistoryRow));
    if (!load_rows(loading, prefix, rows) || (rows->len != 1 && !fail_damaged(loading, prefix)))
        return NULL;
    iterate->row = g_array_index(rows, HistoryRow, 0);
    iterate->dual_count = count_of(loading, prefix, "g");
    iterate->ritz_count = count_of(loading, prefix, "ritz");
    g_autofree double *g = NULL;
    if (!(find(loading, prefix, "change")
              ? take_change(loading, prefix, run, iterate)
              : take_picture(loading, prefix, "x", problem, &iterate->x)) ||
        (iterate->dual_count && !take_finite(loading, prefix, "g", iterate->dual_count, &g)) ||
        !take(loading, prefix, "pcg_residuals", (size_t)iterate->row.pcg_iterations + 1,
              &iterate->pcg_residuals) ||
        !take(loading, prefix, "ritz", iterate->ritz_count, &iterate->ritz))
        return NULL;
    iterate->g = g ? g_new(float, iterate->dual_count) : NULL;
    for (size_t i = 0; g && i < iterate->dual_count; i++)
        iterate->g[i] = (float)CLAMP(g[i], -G_MAXFLOAT, G_MAXFLOAT);
    iterate->bytes =
        problem_unknowns(problem) * sizeof(double) + iterate->dual_count * sizeof(float);
    return g_steal_pointer(&iterate);
}

static void read_run_fields(JsonObject *object, Run *run)
{
    run->name = g_strdup(manifest_text(object, "name"));
    run->title = g_strdup(manifest_text(object, "title"));
    run->status = PDNCG_FAILED;
    for (size_t status = 0; manifest_status_name(status); status++)
        if (g_strcmp0(manifest_status_name(status), manifest_text(object, "status")) == 0)
            run->status = (PdncgStatus)status;
    for (size_t i = 0; run_field_at(i); i++) {
        const RunField *field = run_field_at(i);
        void *value = (char *)run + field->offset;
        if (field->type == FIELD_REAL)
            *(double *)value = manifest_real(object, field->name);
        else if (field->type == FIELD_LONG)
            *(long *)value = MAX(0, manifest_index(object, field->name, G_MAXLONG));
        else
            *(bool *)value = manifest_switch(object, field->name);
    }
    manifest_warnings(object, run->warnings);
    for (size_t i = 0; i < manifest_length(object, "trials"); i++) {
        JsonObject *item = manifest_item(object, "trials", i);
        const PdncgTrial trial = {manifest_real(item, "c"), manifest_real(item, "score")};
        g_array_append_val(run->trials, trial);
    }
}

static bool load_iterates(const Loading *loading, const char *prefix, Run *run)
{
    g_autofree char *start = g_strconcat(prefix, "start/", NULL);
    if (find(loading, start, "x")) {
        run->start = load_iterate(loading, start, run);
        if (!run->start)
            return false;
    }
    for (;;) {
        g_autofree char *folder = g_strdup_printf("%siterates/%u/", prefix, run->iterates->len);
        if (!find(loading, folder, "x") && !find(loading, folder, "change"))
            return true;
        Iterate *iterate = load_iterate(loading, folder, run);
        if (!iterate)
            return false;
        g_ptr_array_add(run->iterates, iterate);
    }
}

static bool load_spectra(const Loading *loading, JsonObject *object, const char *prefix, Run *run)
{
    for (size_t i = 0; i < manifest_length(object, "spectra"); i++) {
        JsonObject *entry = manifest_item(object, "spectra", i);
        g_autoptr(Spectrum) spectrum =
            spectrum_new((int)manifest_index(entry, "system", run->history->len + 2),
                         manifest_switch(entry, "complete"));
        if (spectrum->system < 1)
            return fail_damaged(loading, prefix);
        for (int side = 0; side < SIDE_COUNT; side++) {
            g_autofree char *folder = manifest_spectrum_folder(prefix, i, side);
            const size_t count = spectrum->counts[side] = count_of(loading, folder, "values");
            if (count > 0 && (!take(loading, folder, "values", count, &spectrum->values[side]) ||
                              !take(loading, folder, "shares", count, &spectrum->shares[side])))
                return false;
        }
        run_keep_spectrum(run, spectrum);
    }
    return true;
}

static bool load_run(Loading *loading, size_t number)
{
    g_autofree char *prefix = g_strdup_printf("runs/%zu/", number);
    JsonObject *object = manifest_item(loading->root, "runs", number);
    Problem *problem = referred(object, "problem", loading->problems);
    Settings asked;
    if (!problem)
        return fail_damaged(loading, prefix);
    if (!manifest_settings(object, "asked", &asked, loading->error))
        return false;
    Run *run = run_new(problem, &asked);
    g_ptr_array_add(loading->runs, run);
    read_run_fields(object, run);
    Source *source = referred(object, "source", loading->sources);
    run->source = source ? source_ref(source) : NULL;
    if (!manifest_settings(object, "used", &run->used, loading->error))
        return false;
    double *x = NULL;
    if (!take_picture(loading, prefix, "x", problem, &x))
        return false;
    run_take_result(run, x);
    if (!load_rows(loading, prefix, run->history) || !load_iterates(loading, prefix, run) ||
        !load_spectra(loading, object, prefix, run))
        return false;
    GError *cause = NULL;
    if (run_checker_accepts(loading->checker, run, &cause))
        return true;
    if (!cause)
        return fail_damaged(loading, prefix);
    g_propagate_error(loading->error, cause);
    return false;
}

static Problem *load_original(const Loading *loading, JsonObject *object, const char *prefix)
{
    const Array *array = find(loading, prefix, "original");
    if (!array || !array_is_numeric(array)) {
        fail_damaged(loading, "original");
        return NULL;
    }
    Problem *original = array_check_finite(array, loading->error)
                            ? original_from_array(array, loading->error)
                            : NULL;
    if (!original)
        return NULL;
    original->sample_rate = fmin(fmax(0, manifest_real(object, "sample_rate")), G_MAXDOUBLE);
    manifest_texts(object, "notices", original->notices);
    manifest_warnings(object, original->warnings);
    return original;
}

static Source *load_source(const Loading *loading, JsonObject *object, const char *prefix)
{
    const char *title = manifest_text(object, "title"), *kind = manifest_text(object, "kind");
    Problem *measured = referred(object, "problem", loading->problems);
    g_autoptr(Problem) content =
        measured ? problem_ref(measured) : load_original(loading, object, prefix);
    if (!content)
        return NULL;
    if (content->picture && !picture_is_content(content)) {
        fail_damaged(loading, "source");
        return NULL;
    }
    Source *source = source_from_problem(title ? title : loading->file->name, content);
    /* A kind from a later version counts as a set or an original. */
    if (kind && source_kind_find(kind))
        source->kind = g_intern_string(kind);
    source->arguments = manifest_arguments(object, "arguments");
    const long count = manifest_index(object, "slices", G_MAXINT32),
               slice = manifest_index(object, "slice", MAX(count, 0));
    source->slice_arguments = slice >= 0 ? manifest_arguments(object, "slice_arguments") : NULL;
    if (source->slice_arguments)
        source->slices = (Slices){count, slice, slice, slice};
    return source;
}

static bool load_other_source(const Loading *loading, size_t number)
{
    g_autofree char *prefix = g_strdup_printf("sources/%zu/", number);
    Source *source = load_source(loading, manifest_item(loading->root, "sources", number), prefix);
    if (source)
        g_ptr_array_add(loading->sources, source);
    return source != NULL;
}

static bool load_sweep(const Loading *loading, JsonObject *object, Project *project)
{
    Sweep sweep = {0};
    if (!manifest_settings(object, "base", &sweep.base, loading->error))
        return false;
    for (size_t i = 0; i < MAX(1, manifest_length(object, "axes")); i++) {
        const char *text = manifest_text(manifest_item(object, "axes", i), "vary");
        if (!text || !sweep_add_axis(&sweep, text, NULL))
            return fail_damaged(loading, "sweeps");
    }
    g_autofree Run **runs = g_new0(Run *, sweep_points(&sweep));
    for (size_t i = 0; i < manifest_length(object, "points"); i++) {
        JsonObject *solved = manifest_item(object, "points", i);
        const long point = manifest_index(solved, "index", sweep_points(&sweep));
        if (point < 0)
            return fail_damaged(loading, "sweeps");
        runs[point] = referred(solved, "run", loading->runs);
    }
    project_add_sweep(project, &sweep, runs);
    return true;
}

static bool fill_project(const Loading *loading, Project *project)
{
    JsonObject *root = loading->root, *view = manifest_object(root, "view");
    Problem *painted = referred(root, "painted", loading->problems);
    if (painted && !problem_has_mask(painted))
        return fail_damaged(loading, "painted");
    project->painted = painted ? problem_ref(painted) : NULL;
    for (size_t i = 0; i < manifest_length(root, "listed"); i++) {
        Run *run = referred(manifest_item(root, "listed", i), "run", loading->runs);
        if (!run)
            return fail_damaged(loading, "listed");
        project_add_run(project, run);
    }
    project->selected = (int)manifest_index(root, "selected", project->runs->len);
    for (size_t i = 0; i < manifest_length(root, "sweeps"); i++)
        if (!load_sweep(loading, manifest_item(root, "sweeps", i), project))
            return false;
    g_autoptr(GList) keys = view ? json_object_get_members(view) : NULL;
    for (const GList *key = keys; key; key = key->next)
        if (manifest_text(view, key->data))
            g_hash_table_insert(project->view, g_strdup(key->data),
                                g_strdup(manifest_text(view, key->data)));
    return true;
}

static void *load_project(Loading *loading, void *data G_GNUC_UNUSED)
{
    const double version = manifest_real(loading->root, "version");
    if (version > PROJECT_VERSION) {
        app_fail(
            loading->error, APP_ERROR_INPUT,
            _("this project was saved by a newer version of pdNCG Workbench (format %.0f; this "
              "one reads up to %d), so update to open it"),
            version, PROJECT_VERSION);
        return NULL;
    }
    bool loaded = version >= 1 || fail_damaged(loading, "version");
    manifest_texts(loading->root, "history_columns", loading->columns);
    for (size_t i = 0; loaded && i < manifest_length(loading->root, "problems"); i++)
        loaded = load_problem(loading, i);
    for (size_t i = 0; loaded && i < manifest_length(loading->root, "sources"); i++)
        loaded = load_other_source(loading, i);
    for (size_t i = 0; loaded && i < manifest_length(loading->root, "runs"); i++)
        loaded = load_run(loading, i);
    Settings settings;
    g_autoptr(Source) source =
        loaded && manifest_settings(loading->root, "settings", &settings, loading->error)
            ? load_source(loading, manifest_object(loading->root, "source"), "")
            : NULL;
    g_autoptr(Project) project = source ? project_new(source, &settings) : NULL;
    return project && fill_project(loading, project) ? g_steal_pointer(&project) : NULL;
}

static void *load_lone_run(Loading *loading, void *problem)
{
    manifest_texts(loading->root, "history_columns", loading->columns);
    if (manifest_length(loading->root, "problems") == 0)
        g_ptr_array_add(loading->problems, problem_ref(problem));
    else if (!load_problem(loading, 0))
        return NULL;
    return load_run(loading, 0) ? run_ref(loading->runs->pdata[0]) : NULL;
}

static void *load_archive(DataFile *file, void *(*load)(Loading *loading, void *data), void *data,
                          GError **error)
{
    const Array *manifest = data_file_find(file, PROJECT_MANIFEST);
    if (!manifest || manifest->kind != ARRAY_TEXT) {
        app_fail(error, APP_ERROR_INPUT, _("this is not a pdNCG Workbench project"));
        return NULL;
    }
    g_autoptr(JsonNode) root = manifest_parse(manifest->text, error);
    if (!root)
        return NULL;
    g_autoptr(GHashTable) arrays = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < file->arrays->len; i++)
        g_hash_table_insert(arrays, ((Array *)file->arrays->pdata[i])->name,
                            file->arrays->pdata[i]);
    g_autoptr(GPtrArray) columns = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) problems = g_ptr_array_new_with_free_func((GDestroyNotify)problem_unref);
    g_autoptr(GPtrArray) sources = g_ptr_array_new_with_free_func((GDestroyNotify)source_unref);
    g_autoptr(GPtrArray) runs = g_ptr_array_new_with_free_func((GDestroyNotify)run_unref);
    g_autoptr(RunChecker) checker = run_checker_new();
    return load(&(Loading){file, arrays, json_node_get_object(root), columns, problems, sources,
                           runs, checker, error},
                data);
}

Project *project_from_entries(DataFile *file, GError **error)
{
    return load_archive(file, load_project, NULL, error);
}

Run *run_load(const char *path, Problem *problem, GError **error)
{
    g_autoptr(DataFile) file = data_file_read_all(path, NULL, error);
    return file ? load_archive(file, load_lone_run, problem, error) : NULL;
}

Project *project_load(const char *path, GCancellable *cancellable, GError **error)
{
    g_autoptr(DataFile) file = data_file_read_all(path, cancellable, error);
    Project *project = file ? project_from_entries(file, error) : NULL;
    if (file && !project)
        g_prefix_error(error, "%s: ", file->name);
    return project;
}
