#include "app/solving/run.h"

#include <math.h>

Run *run_new(Problem *problem, const Settings *asked)
{
    Run *run = g_atomic_rc_box_new0(Run);
    run->problem = problem_ref(problem);
    run->asked = run->used = *asked;
    run->asked.residual = asked->c == 0 ? asked->residual : 0;
    run->used.residual = 0;
    run->history = g_array_new(FALSE, FALSE, sizeof(HistoryRow));
    run->trials = g_array_new(FALSE, FALSE, sizeof(PdncgTrial));
    run->iterates = g_ptr_array_new_with_free_func((GDestroyNotify)iterate_unref);
    run->spectra = g_ptr_array_new_with_free_func((GDestroyNotify)spectrum_unref);
    run->warnings = warnings_new();
    run->metrics = (Metrics){NAN, NAN, NAN, 1};
    return run;
}

Run *run_snapshot(const Run *run)
{
    Run *copy = g_atomic_rc_box_new(Run);
    *copy = *run;
    problem_ref(copy->problem);
    if (copy->source)
        source_ref(copy->source);
    if (copy->start)
        iterate_ref(copy->start);
    copy->name = copy->title = NULL;
    copy->pinned = false;
    copy->x = NULL;
    copy->x_storage = NULL;
    copy->history = g_array_copy(run->history);
    copy->trials = g_array_copy(run->trials);
    copy->iterates = g_ptr_array_new_with_free_func((GDestroyNotify)iterate_unref);
    copy->spectra = g_ptr_array_new_with_free_func((GDestroyNotify)spectrum_unref);
    copy->warnings = warnings_new();
    warnings_extend(copy->warnings, run->warnings);
    return copy;
}

Run *run_copy(const Run *run)
{
    Run *copy = run_snapshot(run);
    copy->name = g_strdup(run->name);
    copy->title = g_strdup(run->title);
    copy->pinned = run->pinned;
    copy->x = run->x;
    copy->x_storage = g_bytes_ref(run->x_storage);
    for (guint i = 0; i < run->iterates->len; i++)
        g_ptr_array_add(copy->iterates, iterate_ref(run->iterates->pdata[i]));
    for (guint i = 0; i < run->spectra->len; i++)
        run_keep_spectrum(copy, run->spectra->pdata[i]);
    return copy;
}

void run_take_result(Run *run, double *x)
{
    run->x = x;
    run->x_storage = g_bytes_new_take(x, problem_unknowns(run->problem) * sizeof *x);
}

Run *run_ref(Run *run)
{
    return g_atomic_rc_box_acquire(run);
}

static void run_clear(void *data)
{
    Run *run = data;
    g_free(run->name);
    g_free(run->title);
    g_ptr_array_unref(run->spectra);
    problem_unref(run->problem);
    g_clear_pointer(&run->source, source_unref);
    g_clear_pointer(&run->start, iterate_unref);
    g_array_unref(run->history);
    g_array_unref(run->trials);
    g_ptr_array_unref(run->iterates);
    g_ptr_array_unref(run->warnings);
    g_clear_pointer(&run->x_storage, g_bytes_unref);
}

void run_unref(Run *run)
{
    g_atomic_rc_box_release_full(run, run_clear);
}

const char *run_status_name(const Run *run)
{
    return run->reached ? "reached" : pdncg_status_name(run->status);
}

Settings run_exact_settings(const Run *run)
{
    Settings settings = run->asked;
    settings.model = run->used.model;
    settings.c = run->used.c;
    settings.residual = 0;
    return settings;
}

const char *run_name(const Run *run)
{
    return run->name ? run->name : run->title ? run->title : "";
}

char *run_label(const Run *run)
{
    return g_strdup_printf(_("Run %ld: %s"), run->number, run_name(run));
}

/* The index at which the system is, or would go. */
static guint place_of_spectrum(const Run *run, int system)
{
    guint index = 0;
    while (index < run->spectra->len &&
           ((const Spectrum *)run->spectra->pdata[index])->system < system)
        index++;
    return index;
}

const Spectrum *run_find_spectrum(const Run *run, int system)
{
    const guint index = place_of_spectrum(run, system);
    const Spectrum *found = index < run->spectra->len ? run->spectra->pdata[index] : NULL;
    return found && found->system == system ? found : NULL;
}

void run_keep_spectrum(Run *run, Spectrum *spectrum)
{
    const guint index = place_of_spectrum(run, spectrum->system);
    spectrum_ref(spectrum);
    if (run_find_spectrum(run, spectrum->system))
        g_ptr_array_remove_index(run->spectra, index);
    g_ptr_array_insert(run->spectra, (int)index, spectrum);
}
