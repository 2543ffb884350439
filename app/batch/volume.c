#include "app/batch/volume.h"

#include "app/import/import.h"
#include "app/simulate/sampling.h"

enum {
    /* With three, one empty or odd slice has no say. */
    VOTERS = 3,
    /* In a shorter volume the searches would cost more than all the solves. */
    LEAST_SLICES_TO_VOTE = 5
};

void volume_clear(Volume *volume)
{
    g_clear_pointer(&volume->engine, engine_free);
    g_clear_pointer(&volume->problem, problem_unref);
    g_clear_pointer(&volume->source, source_unref);
}

size_t volume_length(const Volume *volume)
{
    return volume->source->slices.last - volume->source->slices.first + 1;
}

static Problem *open_slice(const Volume *volume, size_t slice, GError **error)
{
    if (slice == volume->source->slices.index)
        return problem_ref(volume->problem);
    g_autoptr(Source) source = source_open_slice(volume->source, slice, NULL, error);
    return source ? source_problem(source, &volume->settings, error) : NULL;
}

static bool start_slice(const Volume *volume, size_t slice, GError **error)
{
    g_autoptr(Problem) problem = open_slice(volume, slice, error);
    if (problem && engine_start(volume->engine, problem, &volume->settings, false, error))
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

bool volume_choose_c(const Volume *volume, double *c, GError **error)
{
    const Slices *slices = &volume->source->slices;
    const size_t length = volume_length(volume);
    if (length < LEAST_SLICES_TO_VOTE)
        return search_slice(volume, slices->index, c, error);
    const size_t voters[VOTERS] = {slices->first + length / 4, slices->index,
                                   slices->last - length / 4};
    double votes[VOTERS];
    for (size_t i = 0; i < VOTERS; i++)
        if (!search_slice(volume, voters[i], &votes[i], error))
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
    for (guint i = 0; i < count; i++)
        add_slice(all, json_array_get_object_element(reports, i));
    if (count < volume_length(volume))
        json_object_set_string_member(all, "status", "cancelled");
    json_object_set_array_member(all, "slices", reports);
    return all;
}
