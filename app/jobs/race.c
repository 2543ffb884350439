#include "app/jobs/race.h"

#include "app/jobs/timeline.h"

/* A runner gets this long, and this many times what its minimiser took. */
static const double LEAST_SECONDS = 5, PATIENCE = 10;
/* Times that differ by less than this share are within the noise of a clock. */
static const double DEAD_HEAT = 0.1;
/* A short race is run in several rounds, so that a busy moment does not fall on one runner alone.
 */
static const double SHORT_RACE_SECONDS = 0.5;
enum {
    ROUNDS = 3
};

static const RacePreset PRESETS[] = {
    {"pdncg", "pdNCG", "method=pdncg"},
    {"pdhg", N_("PDHG, first order"), "method=pdhg"},
    {"pure", N_("pdNCG, no warm-up"), "method=pdncg warm-up=off"},
    {"newton", N_("Primal-only Newton"), "method=newton"},
    {"unpreconditioned", N_("pdNCG, no preconditioner"),
     "method=pdncg preconditioner=none warm-up=off"},
    {"direct", N_("pdNCG, no continuation"), "method=pdncg continuation=off"},
    {"paper", N_("pdNCG, the paper’s settings"), "method=pdncg profile=paper"},
};

const RacePreset *race_preset_at(size_t index)
{
    return index < G_N_ELEMENTS(PRESETS) ? &PRESETS[index] : NULL;
}

const RacePreset *race_preset_find(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(PRESETS); i++)
        if (g_str_equal(PRESETS[i].name, name))
            return &PRESETS[i];
    return NULL;
}

Race *race_new(Changes *changes)
{
    Race *race = g_new0(Race, 1);
    race->changes = changes;
    return race;
}

static void halt(Race *race)
{
    race->running = false;
    g_clear_pointer(&race->worker, worker_free);
    g_clear_pointer(&race->job.source, source_unref);
    g_clear_pointer(&race->job.mask, g_bytes_unref);
}

static void remove_runners(Race *race)
{
    halt(race);
    for (; race->count > 0; race->count--) {
        Runner *runner = &race->runners[race->count - 1];
        g_free(runner->title);
        g_clear_pointer(&runner->minimiser, run_unref);
        g_clear_pointer(&runner->run, run_unref);
    }
}

void race_free(Race *race)
{
    remove_runners(race);
    g_free(race);
}

void race_clear(Race *race)
{
    remove_runners(race);
    changes_emit(race->changes, CHANGED_RACE);
}

void race_enter(Race *race, const char *title, const Settings *settings, const RacePreset *preset)
{
    g_return_if_fail(race->count < MAX_RUNNERS && !race->running);
    Runner *runner = &race->runners[race->count++];
    *runner = (Runner){g_strdup(title), *settings};
    if (preset)
        settings_apply(&runner->settings, preset->settings, NULL);
}

/* `base` with the settings of one group from `from`. */
static Settings with_group(Settings base, const Settings *from, SettingGroup group)
{
    const Setting *setting = NULL;
    for (size_t i = 0; (setting = setting_at(i)); i++) {
        g_autofree char *text = setting->group == group ? settings_get_text(from, setting) : NULL;
        if (text)
            settings_set_text(&base, setting->name, text, NULL);
    }
    return base;
}

static void submit_turn(Race *race)
{
    Runner *runner = &race->runners[race->turn];
    for (guint i = 0; i < race->turn && !runner->minimiser; i++)
        if (settings_equal_in(&race->runners[i].settings, &runner->settings, SETTING_MODEL))
            runner->minimiser = run_ref(race->runners[i].minimiser);
    Job job = race->job;
    job.settings = with_group(runner->settings, &race->job.settings, SETTING_SAMPLING);
    if (runner->minimiser) {
        job.settings.c = runner->minimiser->used.c;
        job.settings.mu = runner->minimiser->used.mu;
        job.reference = runner->minimiser;
        job.stop_error = RACE_GOAL;
        job.time_limit = LEAST_SECONDS + PATIENCE * runner->minimiser->seconds;
        job.keeps_iterates = true;
    } else {
        const Settings defaults = settings_defaults();
        job.settings = with_group(job.settings, &defaults, SETTING_METHOD);
        job.settings.tol = RACE_GOAL / 100;
    }
    worker_submit(race->worker, &job);
}

/* Times to a point that is not the minimiser would mean nothing. */
static void call_off(Race *race)
{
    g_autoptr(GError) error = NULL;
    app_fail(&error, APP_ERROR_INPUT,
             _("The race is off: the solve that finds the minimiser for “%s” did not converge, so "
               "there is no finish to aim at. Try a larger μ."),
             race->runners[race->turn].title);
    halt(race);
    changes_emit(race->changes, CHANGED_RACE);
    changes_fail(race->changes, error);
}

static void keep_if_better(Runner *runner, Run *run)
{
    if (runner->run && !(run->reached && run->seconds < runner->run->seconds))
        return;
    g_clear_pointer(&runner->run, run_unref);
    runner->run = run_ref(run);
}

static void on_update(const JobUpdate *update, void *data)
{
    Race *race = data;
    Runner *runner = &race->runners[race->turn];
    if (!update->finished)
        return;
    if (update->run && !runner->minimiser && update->run->status != PDNCG_CONVERGED) {
        call_off(race);
        return;
    }
    const bool was_timed = update->run && runner->minimiser;
    if (was_timed)
        keep_if_better(runner, update->run);
    else if (update->run)
        runner->minimiser = run_ref(update->run);
    race->turn += was_timed;
    if (race->turn == race->count && ++race->round < ROUNDS &&
        race_seconds(race) < SHORT_RACE_SECONDS)
        race->turn = 0;
    if (update->run && race->turn < race->count)
        submit_turn(race);
    else
        halt(race);
    changes_emit(race->changes, CHANGED_RACE);
    if (update->error)
        changes_fail(race->changes, update->error);
}

void race_start(Race *race, const Job *job)
{
    g_return_if_fail(race->count > 0 && !race->running);
    race->job = (Job){.source = source_ref(job->source),
                      .mask = job->mask ? g_bytes_ref(job->mask) : NULL,
                      .settings = job->settings};
    race->worker = worker_new(on_update, race);
    race->turn = race->round = 0;
    race->running = true;
    submit_turn(race);
    changes_emit(race->changes, CHANGED_RACE);
}

double runner_seconds(const Runner *runner)
{
    const GArray *history = runner->run ? runner->run->history : NULL;
    return history && history->len > 0
               ? g_array_index(history, HistoryRow, history->len - 1).seconds
               : 0;
}

/* For a runner that has run. */
static bool took_only_warm_up(const Runner *runner)
{
    return !run_is_first_order(runner->run) && run_count_steps(runner->run).own_steps == 0;
}

static bool has_finished(const Runner *runner)
{
    return runner->run && runner->run->reached;
}

bool race_has_won(const Race *race, const Runner *runner)
{
    bool has_won = has_finished(runner);
    for (const Runner *rival = race->runners; has_won && rival < race->runners + race->count;
         rival++)
        has_won = rival == runner || !has_finished(rival) ||
                  runner_seconds(rival) > (1 + DEAD_HEAT) * runner_seconds(runner);
    return has_won && !took_only_warm_up(runner);
}

char *race_verdict(const Race *race)
{
    const Runner *first = NULL;
    for (const Runner *runner = race->runners; runner < race->runners + race->count; runner++)
        if (has_finished(runner) && (!first || runner_seconds(runner) < runner_seconds(first)))
            first = runner;
    for (const Runner *runner = race->runners; first && runner < race->runners + race->count;
         runner++)
        if (has_finished(runner) && took_only_warm_up(runner) &&
            runner_seconds(runner) <= (1 + DEAD_HEAT) * runner_seconds(first))
            return g_strdup(_(
                "The first-order warm-up finished alone, so this is no win for Newton’s method."));
    if (!first)
        return g_strdup(_("Nobody reached the finish."));
    return race_has_won(race, first) ? g_strdup_printf(_("The winner is %s."), first->title)
                                     : g_strdup(_("It is too close to call."));
}

char *runner_describe(const Runner *runner)
{
    if (!runner->run || !g_str_equal(runner->run->used.method, "pdncg"))
        return g_strdup(runner->title);
    if (took_only_warm_up(runner))
        return g_strdup_printf(_("%s (only its warm-up)"), runner->title);
    if (run_count_steps(runner->run).warm_up_steps > 0)
        return g_strdup_printf(_("%s (with a first-order warm-up)"), runner->title);
    return g_strdup_printf(_("%s (pure Newton)"), runner->title);
}

double race_seconds(const Race *race)
{
    double longest = 0;
    for (guint i = 0; i < race->count; i++)
        longest = MAX(longest, runner_seconds(&race->runners[i]));
    return longest;
}
