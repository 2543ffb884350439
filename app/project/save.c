#include "app/base/json-text.h"
#include "app/project/manifest.h"

#include "app/formats/readers.h"
#include "app/problem/set.h"
#include "app/project/picture-store.h"

#include <math.h>

enum {
    MOST_EXACT_UNKNOWNS = PDNCG_MAX_COMPLETE_SPECTRUM, /* a larger problem's timeline is rounded */
    CHANGE_LEVELS = 2047 /* on each side of zero: finer than a screen shows */
};

typedef struct {
    NpzWriter *archive;
    JsonObject *root;
    GHashTable *problems, *runs, *sources; /* the numbers of those stored so far */
    bool with_iterates;
    int version;          /* that what is stored needs */
    const Source *source; /* the project's; NULL for a lone run */
} Saving;

static Saving saving_begin(bool with_iterates)
{
    return (Saving){npz_writer_new(),
                    json_object_new(),
                    g_hash_table_new(NULL, NULL),
                    g_hash_table_new(NULL, NULL),
                    g_hash_table_new(NULL, NULL),
                    with_iterates,
                    1};
}

static void saving_clear(Saving *saving)
{
    npz_writer_free(saving->archive);
    json_object_unref(saving->root);
    g_hash_table_unref(saving->problems);
    g_hash_table_unref(saving->runs);
    g_hash_table_unref(saving->sources);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Saving, saving_clear)

/* Whether `item` is new to the list; either way `number` is its place. */
static bool enlist(GHashTable *list, const void *item, guint *number)
{
    void *known = NULL;
    const bool is_new = !g_hash_table_lookup_extended(list, item, NULL, &known);
    *number = is_new ? g_hash_table_size(list) : GPOINTER_TO_UINT(known);
    g_hash_table_insert(list, (void *)item, GUINT_TO_POINTER(*number));
    return is_new;
}

static void store_settings(Saving *saving, JsonObject *object, const char *name,
                           const Settings *settings)
{
    const int version = manifest_version_for_settings(settings);
    saving->version = MAX(saving->version, version);
    manifest_set_settings(object, name, settings);
}

static guint store_problem(Saving *saving, const Problem *problem)
{
    guint number;
    if (!enlist(saving->problems, problem, &number))
        return number;
    g_autofree char *prefix = g_strdup_printf("problems/%u/", number);
    JsonObject *object = manifest_append(saving->root, "problems");
    manifest_set_texts(object, "notices", problem->notices);
    manifest_set_warnings(object, problem->warnings);
    if (problem->picture) {
        saving->version = MAX(saving->version, 2);
        picture_store(saving->archive, prefix, object, problem);
        return number;
    }
    if (problem_planes(problem) > 1 || problem->weights)
        saving->version = MAX(saving->version, 2);
    set_add_entries(saving->archive, prefix, problem);
    problem_add_picture(saving->archive, prefix, "noisy", problem, problem->noisy);
    return number;
}

static void store_rows(Saving *saving, const char *prefix, const HistoryRow *rows, size_t count)
{
    const size_t columns = history_columns();
    double *table = g_new(double, count *columns);
    for (size_t i = 0; i < count * columns; i++)
        table[i] = history_get(&rows[i / columns], i % columns);
    npz_take(saving->archive, prefix, "history",
             (NpyView){NPY_FLOAT64, table, 2, {count, columns}});
}

/* An iterate's distance from the result, in whole multiples of a unit that shrinks with it. */
static void store_change(Saving *saving, const char *prefix, const Run *run, const double *x)
{
    const size_t n = problem_unknowns(run->problem);
    int32_t *change = npz_allocate(saving->archive, n, sizeof *change);
    double unit = 0;
    for (size_t i = 0; i < n; i++)
        unit = fmax(unit, fabs(x[i] - run->x[i]) / CHANGE_LEVELS);
    for (size_t i = 0; change && i < n; i++)
        change[i] = isnormal(unit) ? (int32_t)lround((x[i] - run->x[i]) / unit) : 0;
    npz_take(saving->archive, prefix, "change", (NpyView){NPY_INT32, change, 1, {n}});
    npz_take(saving->archive, prefix, "unit",
             (NpyView){NPY_FLOAT64, g_memdup2(&unit, sizeof unit), 1, {1}});
    saving->version = MAX(saving->version, 3);
}

static void store_iterate(Saving *saving, const char *prefix, const Run *run,
                          const Iterate *iterate, bool is_start)
{
    NpzWriter *archive = saving->archive;
    const bool is_exact = is_start || problem_unknowns(run->problem) <= MOST_EXACT_UNKNOWNS;
    store_rows(saving, prefix, &iterate->row, 1);
    if (is_exact)
        problem_add_picture(archive, prefix, "x", run->problem, iterate->x);
    else
        store_change(saving, prefix, run, iterate->x);
    if (is_exact || iterate == run->iterates->pdata[run->iterates->len - 1])
        npz_add(archive, prefix, "g", (NpyView){NPY_FLOAT32, iterate->g, 1, {iterate->dual_count}});
    npz_add(archive, prefix, "pcg_residuals",
            (NpyView){
                NPY_FLOAT64, iterate->pcg_residuals, 1, {(size_t)iterate->row.pcg_iterations + 1}});
    npz_add(archive, prefix, "ritz",
            (NpyView){NPY_FLOAT64, iterate->ritz, 1, {iterate->ritz_count}});
}

static void store_spectra(Saving *saving, JsonObject *object, const char *prefix, const Run *run)
{
    for (guint i = 0; i < run->spectra->len; i++) {
        const Spectrum *spectrum = run->spectra->pdata[i];
        JsonObject *entry = manifest_append(object, "spectra");
        json_object_set_int_member(entry, "system", spectrum->system);
        json_object_set_boolean_member(entry, "complete", spectrum->complete);
        for (int side = 0; side < SIDE_COUNT; side++) {
            g_autofree char *folder = manifest_spectrum_folder(prefix, i, side);
            const size_t count = spectrum->counts[side];
            npz_add(saving->archive, folder, "values",
                    (NpyView){NPY_FLOAT64, count ? spectrum->values[side] : NULL, 1, {count}});
            npz_add(saving->archive, folder, "shares",
                    (NpyView){NPY_FLOAT64, count ? spectrum->shares[side] : NULL, 1, {count}});
        }
    }
}

static void describe_run(JsonObject *object, const Run *run)
{
    if (run->name)
        json_object_set_string_member(object, "name", run->name);
    if (run->title)
        json_object_set_string_member(object, "title", run->title);
    json_object_set_string_member(object, "status", manifest_status_name(run->status));
    for (size_t i = 0; run_field_at(i); i++) {
        const RunField *field = run_field_at(i);
        const void *value = (const char *)run + field->offset;
        if (field->type == FIELD_REAL)
            manifest_set_real(object, field->name, *(const double *)value);
        else if (field->type == FIELD_LONG)
            json_object_set_int_member(object, field->name, *(const long *)value);
        else
            json_object_set_boolean_member(object, field->name, *(const bool *)value);
    }
    manifest_set_warnings(object, run->warnings);
    for (guint i = 0; i < run->trials->len; i++) {
        JsonObject *trial = manifest_append(object, "trials");
        manifest_set_real(trial, "c", g_array_index(run->trials, PdncgTrial, i).c);
        manifest_set_real(trial, "score", g_array_index(run->trials, PdncgTrial, i).score);
    }
}

static void store_source(Saving *saving, JsonObject *object, const char *prefix,
                         const Source *source)
{
    json_object_set_string_member(object, "title", source->title);
    json_object_set_string_member(object, "kind", source->kind);
    manifest_set_real(object, "sample_rate", source->content->sample_rate);
    manifest_set_texts(object, "notices", source->content->notices);
    manifest_set_arguments(object, "arguments", source->arguments);
    if (source->slice_arguments) {
        json_object_set_int_member(object, "slices", (gint64)source->slices.count);
        json_object_set_int_member(object, "slice", (gint64)source->slices.index);
        manifest_set_arguments(object, "slice_arguments", source->slice_arguments);
    }
    if (source->measured) {
        json_object_set_int_member(object, "problem", store_problem(saving, source->measured));
        return;
    }
    const Problem *original = source->content;
    if (problem_planes(original) > 1)
        saving->version = MAX(saving->version, 2);
    manifest_set_warnings(object, original->warnings);
    problem_add_picture(saving->archive, prefix, "original", original, original->truth);
    npz_compress_last(saving->archive);
}

/* A run may be of another slice than the project's, or of its files read in another way. */
static void store_own_source(Saving *saving, JsonObject *object, const Run *run)
{
    guint number;
    if (!saving->source || !run->source || run->source == saving->source)
        return;
    if (enlist(saving->sources, run->source, &number)) {
        g_autofree char *prefix = g_strdup_printf("sources/%u/", number);
        store_source(saving, manifest_append(saving->root, "sources"), prefix, run->source);
    }
    json_object_set_int_member(object, "source", number);
}

static guint store_run(Saving *saving, const Run *run)
{
    guint number;
    if (!enlist(saving->runs, run, &number))
        return number;
    JsonObject *object = manifest_append(saving->root, "runs");
    json_object_set_int_member(object, "problem", store_problem(saving, run->problem));
    store_settings(saving, object, "asked", &run->asked);
    store_settings(saving, object, "used", &run->used);
    describe_run(object, run);
    store_own_source(saving, object, run);
    g_autofree char *prefix = g_strdup_printf("runs/%u/", number);
    problem_add_picture(saving->archive, prefix, "x", run->problem, run->x);
    store_rows(saving, prefix, (const HistoryRow *)run->history->data, run->history->len);
    store_spectra(saving, object, prefix, run);
    if (run->start) {
        g_autofree char *start = g_strconcat(prefix, "start/", NULL);
        store_iterate(saving, start, run, run->start, true);
    }
    for (guint i = 0; saving->with_iterates && i < run->iterates->len; i++) {
        g_autofree char *folder = g_strdup_printf("%siterates/%u/", prefix, i);
        store_iterate(saving, folder, run, run->iterates->pdata[i], false);
    }
    return number;
}

static void store_sweep(Saving *saving, const ProjectSweep *sweep)
{
    JsonObject *object = manifest_append(saving->root, "sweeps");
    store_settings(saving, object, "base", &sweep->sweep.base);
    for (size_t i = 0; i < sweep->sweep.axis_count; i++) {
        const SweepAxis *axis = &sweep->sweep.axes[i];
        g_autofree char *text =
            g_strdup_printf("%s=%s:%s:%zu", axis->setting->name, number_text(axis->first, 0).text,
                            number_text(axis->last, 0).text, axis->count);
        json_object_set_string_member(manifest_append(object, "axes"), "vary", text);
    }
    for (size_t point = 0; point < sweep_points(&sweep->sweep); point++) {
        if (!sweep->runs[point])
            continue;
        JsonObject *solved = manifest_append(object, "points");
        json_object_set_int_member(solved, "index", (gint64)point);
        json_object_set_int_member(solved, "run", store_run(saving, sweep->runs[point]));
    }
}

static void store_view_entry(void *key, void *value, void *object)
{
    json_object_set_string_member(object, key, value);
}

static bool write_archive(const Saving *saving, const char *path, GError **error)
{
    JsonObject *root = saving->root;
    json_object_set_int_member(root, "version", saving->version);
    json_object_set_string_member(root, "written_by", PDNCG_VERSION);
    g_autoptr(GPtrArray) columns = g_ptr_array_new();
    for (size_t i = 0; history_column_name(i); i++)
        g_ptr_array_add(columns, (void *)history_column_name(i));
    manifest_set_texts(root, "history_columns", columns);
    g_autofree char *text = json_text(root);
    npz_set_manifest(saving->archive, PROJECT_MANIFEST, text);
    return npz_write(saving->archive, path, error);
}

bool project_save(const Project *project, const char *path, bool with_iterates, GError **error)
{
    g_auto(Saving) saving = saving_begin(with_iterates);
    JsonObject *root = saving.root;
    store_settings(&saving, root, "settings", &project->settings);
    saving.source = project->source;
    json_object_set_object_member(root, "source", json_object_new());
    store_source(&saving, manifest_object(root, "source"), "", project->source);
    if (project->painted)
        json_object_set_int_member(root, "painted", store_problem(&saving, project->painted));
    for (guint i = 0; i < project->runs->len; i++)
        json_object_set_int_member(manifest_append(root, "listed"), "run",
                                   store_run(&saving, project->runs->pdata[i]));
    json_object_set_int_member(root, "selected", project->selected);
    for (guint i = 0; i < project->sweeps->len; i++)
        store_sweep(&saving, project->sweeps->pdata[i]);
    json_object_set_object_member(root, "view", json_object_new());
    g_hash_table_foreach(project->view, store_view_entry, manifest_object(root, "view"));

    return write_archive(&saving, path, error);
}

bool run_save(const Run *run, bool with_problem, const char *path, GError **error)
{
    g_auto(Saving) saving = saving_begin(false);
    if (!with_problem)
        enlist(saving.problems, run->problem, &(guint){0}); /* as if it were stored already */
    store_run(&saving, run);
    return write_archive(&saving, path, error);
}
