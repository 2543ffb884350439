#include "app/batch/volume.h"

#include "app/import/import.h"
#include "app/import/slices.h"
#include "app/simulate/sampling.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    /* With three, one odd slice has no say. */
    VOTERS = 3,
    /* In a shorter volume the searches would cost more than all the solves. */
    LEAST_SLICES_TO_VOTE = 5,
    /* The slices that are looked at to tell which are blank. */
    PROBES = 9
};

/* A slice is blank if its readings vary by less than this share of the most that any slice's do. */
static const double BLANK = 0.1;

void volume_clear(Volume *volume)
{
    g_clear_pointer(&volume->engine, engine_free);
    g_clear_pointer(&volume->problem, problem_unref);
    g_clear_pointer(&volume->source, source_unref);
    g_clear_pointer(&volume->digest, g_free);
}

size_t volume_length(const Volume *volume)
{
    return volume->source->slices.last - volume->source->slices.first + 1;
}

static Problem *zero_problem(const Problem *like, size_t slice, GError **error)
{
    Problem *problem = problem_copy(like, error);
    if (!problem)
        return NULL;
    memset(problem->b, 0, problem->m * sizeof *problem->b);
    g_clear_pointer(&problem->truth, g_free);
    g_clear_pointer(&problem->noisy, g_free);
    if (problem->picture)
        grid_clear(&problem->picture->alpha);
    notice(problem->notices, _("Nothing is measured in slice %zu, so its result is zero."), slice);
    return problem;
}

Problem *volume_slice_problem(const Volume *volume, size_t slice, GError **error)
{
    if (slice == volume->source->slices.index)
        return problem_ref(volume->problem);
    g_autoptr(GError) cause = NULL;
    g_autoptr(Source) source = source_open_slice(volume->source, slice, NULL, &cause);
    Problem *problem = source ? source_problem(source, &volume->settings, &cause) : NULL;
    if (g_error_matches(cause, APP_ERROR, APP_ERROR_EMPTY))
        return zero_problem(volume->problem, slice, error);
    if (cause)
        g_propagate_prefixed_error(error, g_steal_pointer(&cause), _("slice %zu: "), slice);
    return problem;
}

/* The readings' standard deviation, which is exactly zero if they are all alike. */
static double variation_of(const Problem *problem)
{
    double sum = 0, squares = 0;
    for (size_t i = 0; i < problem->m; i++) {
        sum += problem->b[i] - problem->b[0];
        squares += pow(problem->b[i] - problem->b[0], 2);
    }
    return sqrt(fmax(squares - sum * sum / (double)problem->m, 0) / (double)problem->m);
}

static bool start_slice(const Volume *volume, size_t slice, GError **error)
{
    g_autoptr(Problem) problem = volume_slice_problem(volume, slice, error);
    if (!problem)
        return false;
    /* A blank slice has the same result for every c, so none gives the residual. */
    Settings settings = volume->settings;
    if (settings.residual > 0 && variation_of(problem) == 0)
        settings_set_number(&settings, setting_find("c"), 1);
    if (engine_start(volume->engine, problem, &settings, false, error))
        return true;
    g_prefix_error(error, _("slice %zu: "), slice);
    return false;
}

static PdncgStatus step(const Volume *volume, size_t slice)
{
    const PdncgStatus status = engine_step(volume->engine);
    if (volume->stepped)
        volume->stepped(volume->engine, slice, volume->data);
    return status;
}

static bool search_slice(const Volume *volume, size_t slice, double *c, GError **error)
{
    if (!start_slice(volume, slice, error))
        return false;
    PdncgStatus status = PDNCG_RUNNING;
    while (status == PDNCG_RUNNING && engine_is_choosing(volume->engine))
        status = step(volume, slice);
    *c = engine_run(volume->engine)->used.c;
    if (status == PDNCG_CANCELLED) {
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_CANCELLED,
                            _("The search for c was stopped, so no slice was solved."));
        return false;
    }
    return (status != PDNCG_FAILED && *c > 0) ||
           app_fail(error, APP_ERROR_INPUT, _("slice %zu: no c could be chosen; give one with --c"),
                    slice);
}

/* `variations` has a place for each slice of the range, which is NAN until that is looked at. */
static bool probe(const Volume *volume, size_t place, double *variations, double *most,
                  GError **error)
{
    if (!isnan(variations[place]))
        return true;
    g_autoptr(Problem) problem =
        volume_slice_problem(volume, volume->source->slices.first + place, error);
    if (problem)
        *most = fmax(*most, variations[place] = variation_of(problem));
    return problem != NULL;
}

/* Moves each voter that is blank to the nearest slice that was seen not to be. */
static bool avoid_blanks(const Volume *volume, size_t places[VOTERS], GError **error)
{
    const size_t length = volume_length(volume);
    g_autofree double *variations = g_new(double, length);
    double most = 0;
    for (size_t i = 0; i < length; i++)
        variations[i] = NAN;
    for (size_t i = 0; i < VOTERS + PROBES; i++)
        if (!probe(volume, i < VOTERS ? places[i] : (i - VOTERS) * (length - 1) / (PROBES - 1),
                   variations, &most, error))
            return false;
    for (size_t turn = 0; most == 0 && turn < length; turn++)
        if (!probe(volume, nearest_to_middle(length, turn), variations, &most, error))
            return false;
    for (size_t i = 0; i < VOTERS; i++) {
        const long wanted = (long)places[i];
        long nearest = G_MAXINT;
        for (long other = 0; other < (long)length; other++)
            if (variations[other] >= BLANK * most && labs(other - wanted) < labs(nearest - wanted))
                nearest = other;
        places[i] = nearest < (long)length ? (size_t)nearest : places[i];
    }
    return true;
}

bool volume_choose_c(const Volume *volume, double *c, GError **error)
{
    const Slices *slices = &volume->source->slices;
    const size_t length = volume_length(volume), middle = slices->index - slices->first;
    const bool is_long = length >= LEAST_SLICES_TO_VOTE;
    size_t places[VOTERS] = {is_long ? length / 4 : middle, middle,
                             is_long ? length - 1 - length / 4 : middle};
    if (!avoid_blanks(volume, places, error))
        return false;
    double votes[VOTERS];
    for (size_t i = 0; i < VOTERS; i++)
        if (i > 0 && places[i] == places[i - 1])
            votes[i] = votes[i - 1];
        else if (!search_slice(volume, slices->first + places[i], &votes[i], error))
            return false;
    *c = CLAMP(votes[0], MIN(votes[1], votes[2]), MAX(votes[1], votes[2]));
    return true;
}

Run *volume_solve_slice(const Volume *volume, size_t slice, GError **error)
{
    if (!start_slice(volume, slice, error))
        return NULL;
    while (step(volume, slice) == PDNCG_RUNNING)
        continue;
    return engine_finish(volume->engine);
}

/* Adds the sentences under `key` that `all` lacks. */
static void gather_sentences(JsonObject *all, JsonObject *report, const char *key)
{
    if (!json_object_has_member(all, key))
        json_object_set_array_member(all, key, json_array_new());
    JsonNode *node = json_object_get_member(report, key);
    JsonArray *known = json_object_get_array_member(all, key),
              *more = node && JSON_NODE_HOLDS_ARRAY(node) ? json_node_get_array(node) : NULL;
    for (guint i = 0; more && i < json_array_get_length(more); i++) {
        JsonNode *sentence = json_array_get_element(more, i);
        guint k = 0;
        while (k < json_array_get_length(known) &&
               !json_node_equal(json_array_get_element(known, k), sentence))
            k++;
        if (k == json_array_get_length(known))
            json_array_add_element(known, json_node_copy(sentence));
    }
}

static void add_slice(JsonObject *all, JsonObject *report)
{
    static const char *const COUNTS[] = {"iterations", "pcg_iterations"};
    const char *status = json_object_get_string_member_with_default(report, "status", "failed");
    if (!g_str_equal(status, "converged"))
        json_object_set_string_member(all, "status", status);
    for (size_t i = 0; i < G_N_ELEMENTS(COUNTS); i++)
        json_object_set_int_member(
            all, COUNTS[i],
            json_object_get_int_member_with_default(all, COUNTS[i], 0) +
                json_object_get_int_member_with_default(report, COUNTS[i], 0));
    json_object_set_double_member(
        all, "seconds",
        json_object_get_double_member_with_default(all, "seconds", 0) +
            json_object_get_double_member_with_default(report, "seconds", 0));
    gather_sentences(all, report, "warnings");
    gather_sentences(all, report, "notices");
}

JsonObject *volume_report(const Volume *volume, JsonArray *reports)
{
    const guint count = json_array_get_length(reports);
    JsonObject *all = json_object_new(), *first = json_array_get_object_element(reports, 0);
    json_object_set_string_member(all, "status", "converged");
    json_object_set_string_member(all, "model",
                                  json_object_get_string_member_with_default(first, "model", ""));
    json_object_set_string_member(all, "method", volume->settings.method);
    if (volume->settings.c > 0)
        json_object_set_double_member(all, "c", volume->settings.c);
    JsonNode *sides = json_object_get_member(first, "shape");
    JsonArray *shape = json_array_new();
    json_array_add_int_element(shape, count);
    for (guint i = 0; sides && JSON_NODE_HOLDS_ARRAY(sides) &&
                      i < json_array_get_length(json_node_get_array(sides));
         i++)
        json_array_add_element(shape, json_array_dup_element(json_node_get_array(sides), i));
    json_object_set_array_member(all, "shape", shape);
    if (json_object_has_member(first, "spacing"))
        json_object_set_member(all, "spacing", json_object_dup_member(first, "spacing"));
    for (guint i = 0; i < count; i++)
        add_slice(all, json_array_get_object_element(reports, i));
    if (count < volume_length(volume))
        json_object_set_string_member(all, "status", "cancelled");
    json_object_set_array_member(all, "slices", reports);
    return all;
}
