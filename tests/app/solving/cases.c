#include "cases.h"

#include "app/import/import.h"
#include "app/import/result.h"

#include <string.h>

enum {
    NAME,
    MODEL,
    C,
    MU,
    OBJECTIVE,
    PSNR,
    COLUMNS
};

/* The rows of cases.tsv below its header, each split into cells. */
static GPtrArray *read_table(const char *folder)
{
    g_autofree char *path = g_build_filename(folder, "cases.tsv", NULL);
    g_autofree char *text = NULL;
    GPtrArray *rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    if (!g_file_get_contents(path, &text, NULL, NULL))
        return rows;
    g_auto(GStrv) lines = g_strsplit(g_strstrip(text), "\n", 0);
    for (size_t i = 1; lines[0] && lines[i]; i++) {
        GStrv cells = g_strsplit(lines[i], "\t", 0);
        g_assert_cmpuint(g_strv_length(cells), >=, COLUMNS);
        g_ptr_array_add(rows, cells);
    }
    return rows;
}

GStrv case_names(const char *folder)
{
    g_autoptr(GPtrArray) rows = read_table(folder);
    GStrv names = g_new0(char *, rows->len + 1);
    for (guint i = 0; i < rows->len; i++)
        names[i] = g_strdup(((GStrv)rows->pdata[i])[NAME]);
    return names;
}

static void read_row(Case *self, const char *folder)
{
    g_autoptr(GPtrArray) rows = read_table(folder);
    for (guint i = 0; i < rows->len; i++) {
        char *const *cells = rows->pdata[i];
        if (strcmp(cells[NAME], self->name) != 0)
            continue;
        g_autofree char *changes =
            g_strdup_printf("model=%s c=%s mu=%s", cells[MODEL], cells[C], cells[MU]);
        self->settings = case_settings(self, changes);
        self->objective = g_ascii_strtod(cells[OBJECTIVE], NULL);
        self->psnr = g_ascii_strtod(cells[PSNR], NULL);
    }
}

Case *case_load(const char *folder, const char *name)
{
    g_autoptr(GError) error = NULL;
    Case *self = g_new(Case, 1);
    *self = (Case){g_strdup(name), g_strdup_printf("%s/%s.npz", folder, name),
                   .settings = settings_defaults()};
    g_autoptr(Source) source = source_open(self->path, NULL, NULL, &error);
    g_assert_no_error(error);
    self->problem = problem_ref(source->measured);
    g_autofree char *solution = g_strdup_printf("%s/%s.solution.npy", folder, name);
    self->minimiser = result_read(solution, self->problem, &error);
    g_assert_no_error(error);
    read_row(self, folder);
    return self;
}

void case_free(Case *self)
{
    problem_unref(self->problem);
    g_free(self->minimiser);
    g_free(self->name);
    g_free(self->path);
    g_free(self);
}

void case_rescale(Case *self, double factor)
{
    for (size_t i = 0; i < self->problem->m; i++)
        self->problem->b[i] *= factor;
    for (size_t i = 0; i < problem_unknowns(self->problem); i++) {
        self->problem->truth[i] *= factor;
        self->minimiser[i] *= factor;
    }
    self->settings.c *= factor;
    self->settings.mu *= factor;
    self->objective *= factor * factor;
}

Settings case_settings(const Case *self, const char *changes)
{
    g_autoptr(GError) error = NULL;
    Settings settings = self->settings;
    settings_apply(&settings, changes, &error);
    g_assert_no_error(error);
    return settings;
}

Run *solve_afresh(Problem *problem, Settings settings, const double *reference, double stop_error)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Engine) engine = engine_new();
    engine_set_reference(engine, reference, stop_error);
    Run *run = engine_solve(engine, problem, &settings, false, &error);
    g_assert_no_error(error);
    return run;
}
