#include "cases.h"

#include "app/import/import.h"
#include "app/import/result.h"

#include <math.h>
#include <string.h>

/* The rows of cases.tsv, its header first, each split into cells. */
static GPtrArray *read_table(const char *folder)
{
    g_autofree char *path = g_build_filename(folder, "cases.tsv", NULL);
    g_autofree char *text = NULL;
    GPtrArray *rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    if (!g_file_get_contents(path, &text, NULL, NULL))
        return rows;
    g_auto(GStrv) lines = g_strsplit(g_strstrip(text), "\n", 0);
    for (size_t i = 0; lines[i]; i++)
        g_ptr_array_add(rows, g_strsplit(lines[i], "\t", 0));
    return rows;
}

GStrv case_names(const char *folder)
{
    g_autoptr(GPtrArray) rows = read_table(folder);
    GStrv names = g_new0(char *, rows->len + 1);
    for (guint i = 1; i < rows->len; i++)
        names[i - 1] = g_strdup(((GStrv)rows->pdata[i])[0]);
    return names;
}

static void read_cell(Case *self, const char *column, const char *cell)
{
    if (setting_find(column))
        g_assert_true(settings_set_text(&self->settings, column, cell, NULL));
    else if (strcmp(column, "objective") == 0)
        self->objective = g_ascii_strtod(cell, NULL);
    else if (strcmp(column, "psnr") == 0)
        self->psnr = g_ascii_strtod(cell, NULL);
    else if (strcmp(column, "relative_error") == 0)
        self->relative_error = g_ascii_strtod(cell, NULL);
    g_auto(GStrv) flags = g_strsplit(strcmp(column, "flags") == 0 ? cell : "", " ", 0);
    for (char **flag = flags; *flag; flag += 2)
        g_assert_true(flag[1] && settings_set_text(&self->settings, *flag + 2, flag[1], NULL));
}

static void read_row(Case *self, const char *folder)
{
    g_autoptr(GPtrArray) rows = read_table(folder);
    self->psnr = NAN;
    for (guint i = 1; i < rows->len; i++) {
        char *const *header = rows->pdata[0], *const *cells = rows->pdata[i];
        for (size_t k = 1; strcmp(cells[0], self->name) == 0 && header[k] && cells[k]; k++)
            read_cell(self, header[k], cells[k]);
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
    self->settings.min *= factor;
    self->settings.max *= factor;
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
