#include "app/project/manifest.h"

#include <math.h>

static const RunField run_fields[] = {
    {"number", FIELD_LONG, offsetof(Run, number)},
    {"pinned", FIELD_SWITCH, offsetof(Run, pinned)},
    {"warm", FIELD_SWITCH, offsetof(Run, warm)},
    {"reached", FIELD_SWITCH, offsetof(Run, reached)},
    {"range", FIELD_REAL, offsetof(Run, scale.range)},
    {"gain", FIELD_REAL, offsetof(Run, scale.gain)},
    {"fill", FIELD_REAL, offsetof(Run, scale.fill)},
    {"mean_is_measured", FIELD_SWITCH, offsetof(Run, scale.mean_is_measured)},
    {"objective", FIELD_REAL, offsetof(Run, objective)},
    {"seconds", FIELD_REAL, offsetof(Run, seconds)},
    {"residual_norm", FIELD_REAL, offsetof(Run, residual_norm)},
    {"penalty", FIELD_REAL, offsetof(Run, penalty)},
    {"offset", FIELD_REAL, offsetof(Run, offset)},
    {"pcg_iterations", FIELD_LONG, offsetof(Run, pcg_iterations)},
    {"tiles", FIELD_LONG, offsetof(Run, tiles)},
    {"psnr", FIELD_REAL, offsetof(Run, metrics.psnr)},
    {"ssim", FIELD_REAL, offsetof(Run, metrics.ssim)},
    {"relative_error", FIELD_REAL, offsetof(Run, metrics.relative_error)},
    {"peak", FIELD_REAL, offsetof(Run, metrics.peak)},
};

const RunField *run_field_at(size_t index)
{
    return index < G_N_ELEMENTS(run_fields) ? &run_fields[index] : NULL;
}

const char *manifest_status_name(size_t status)
{
    return status <= PDNCG_FAILED ? run_status_name(&(Run){.status = (PdncgStatus)status}) : NULL;
}

size_t history_columns(void)
{
    size_t count = 0;
    while (history_column_name(count))
        count++;
    return count;
}

char *manifest_spectrum_folder(const char *run_prefix, size_t index, int side)
{
    return g_strdup_printf("%sspectra/%zu/%s/", run_prefix, index,
                           side == SIDE_B ? "plain" : "preconditioned");
}

void manifest_set_real(JsonObject *object, const char *name, double value)
{
    if (isfinite(value))
        json_object_set_double_member(object, name, value);
    else
        json_object_set_string_member(object, name,
                                      isnan(value) ? "nan"
                                      : value > 0  ? "inf"
                                                   : "-inf");
}

void manifest_set_texts(JsonObject *object, const char *name, const GPtrArray *texts)
{
    JsonArray *array = json_array_new();
    for (guint i = 0; i < texts->len; i++)
        json_array_add_string_element(array, texts->pdata[i]);
    json_object_set_array_member(object, name, array);
}

void manifest_set_arguments(JsonObject *object, const char *name, char *const *arguments)
{
    g_autoptr(GPtrArray) escaped = g_ptr_array_new_with_free_func(g_free);
    for (; arguments && *arguments; arguments++)
        g_ptr_array_add(escaped, g_uri_escape_string(*arguments, "/: ", true));
    manifest_set_texts(object, name, escaped);
}

void manifest_set_warnings(JsonObject *object, const GPtrArray *warnings)
{
    g_autoptr(GPtrArray) texts = g_ptr_array_new();
    for (guint i = 0; i < warnings->len; i++) {
        const Warning *warning = warnings->pdata[i];
        g_ptr_array_add(texts, warning->text);
        if (!warning->label)
            continue;
        JsonObject *remedy = manifest_append(object, "remedies");
        json_object_set_int_member(remedy, "warning", i);
        json_object_set_string_member(remedy, "label", warning->label);
        if (warning->assignments)
            json_object_set_string_member(remedy, "settings", warning->assignments);
        else
            manifest_set_arguments(remedy, "import", warning->import_flags);
    }
    manifest_set_texts(object, "warnings", texts);
}

/* A reader of version 1 passes over any other setting in silence. */
static const char *const SETTINGS_OF_VERSION_1[] = {"operator",
                                                    "pattern",
                                                    "ratio",
                                                    "scramble",
                                                    "drop-mean",
                                                    "noise-psnr",
                                                    "seed",
                                                    "size",
                                                    "model",
                                                    "levels",
                                                    "c",
                                                    "mu",
                                                    "rho",
                                                    "method",
                                                    "profile",
                                                    "continuation",
                                                    "stages",
                                                    "preconditioner",
                                                    "tol",
                                                    "eta",
                                                    "tau1",
                                                    "tau2",
                                                    "inner-iterations",
                                                    "pdhg-step",
                                                    "max-iterations",
                                                    "threads",
                                                    NULL};

int manifest_version_for_settings(const Settings *settings)
{
    const Settings defaults = settings_defaults();
    for (size_t i = 0; setting_at(i); i++)
        if (!g_strv_contains(SETTINGS_OF_VERSION_1, setting_at(i)->name) &&
            settings_differ(settings, &defaults, setting_at(i)))
            return 2;
    const Model model = model_of(settings->model);
    return model.count == 1 && model.penalties[0].kappa == 1 ? 1 : 2;
}

void manifest_set_settings(JsonObject *object, const char *name, const Settings *settings)
{
    JsonObject *values = json_object_new();
    for (size_t i = 0; setting_at(i); i++) {
        g_autofree char *text = settings_get_text(settings, setting_at(i));
        json_object_set_string_member(values, setting_at(i)->name, text);
    }
    json_object_set_object_member(object, name, values);
}

JsonObject *manifest_append(JsonObject *object, const char *name)
{
    if (!json_object_has_member(object, name))
        json_object_set_array_member(object, name, json_array_new());
    JsonObject *item = json_object_new();
    json_array_add_object_element(json_object_get_array_member(object, name), item);
    return item;
}

/* The parser recurses without a limit, and accepts comments and single quotes that could hide
 * brackets from this count. */
static bool is_plain_and_shallow(const char *text)
{
    const int deepest = 32;
    int depth = 0;
    for (bool quoted = false; *text && depth >= 0 && depth < deepest; text++) {
        if (quoted && *text == '\\' && text[1])
            text++;
        else if (*text == '"')
            quoted = !quoted;
        else if (!quoted && (*text == '\'' || *text == '/' || *text == '#'))
            return false;
        else if (!quoted)
            depth += (*text == '[' || *text == '{') - (*text == ']' || *text == '}');
    }
    return depth == 0;
}

JsonNode *manifest_parse(const char *text, GError **error)
{
    g_autoptr(JsonNode) root = is_plain_and_shallow(text) ? json_from_string(text, NULL) : NULL;
    if (root && JSON_NODE_HOLDS_OBJECT(root))
        return g_steal_pointer(&root);
    app_fail(error, APP_ERROR_INPUT, _("the project's description is damaged"));
    return NULL;
}

static JsonNode *member(JsonObject *object, const char *name, GType type)
{
    JsonNode *node = object ? json_object_get_member(object, name) : NULL;
    return node && json_node_get_value_type(node) == type ? node : NULL;
}

const char *manifest_text(JsonObject *object, const char *name)
{
    JsonNode *node = member(object, name, G_TYPE_STRING);
    const char *text = node ? json_node_get_string(node) : NULL;
    return text && g_utf8_validate(text, -1, NULL) ? text : NULL;
}

double manifest_real(JsonObject *object, const char *name)
{
    if (member(object, name, G_TYPE_DOUBLE) || member(object, name, G_TYPE_INT64))
        return json_object_get_double_member(object, name);
    const char *text = manifest_text(object, name);
    return text ? g_ascii_strtod(text, NULL) : NAN;
}

bool manifest_switch(JsonObject *object, const char *name)
{
    return member(object, name, G_TYPE_BOOLEAN) && json_object_get_boolean_member(object, name);
}

JsonObject *manifest_object(JsonObject *object, const char *name)
{
    return member(object, name, JSON_TYPE_OBJECT) ? json_object_get_object_member(object, name)
                                                  : NULL;
}

size_t manifest_length(JsonObject *object, const char *name)
{
    return member(object, name, JSON_TYPE_ARRAY)
               ? json_array_get_length(json_object_get_array_member(object, name))
               : 0;
}

static JsonNode *element(JsonObject *object, const char *name, size_t index)
{
    return json_array_get_element(json_object_get_array_member(object, name), (guint)index);
}

JsonObject *manifest_item(JsonObject *object, const char *name, size_t index)
{
    JsonNode *node = index < manifest_length(object, name) ? element(object, name, index) : NULL;
    return node && JSON_NODE_HOLDS_OBJECT(node) ? json_node_get_object(node) : NULL;
}

void manifest_texts(JsonObject *object, const char *name, GPtrArray *texts)
{
    for (size_t i = 0; i < manifest_length(object, name); i++)
        if (json_node_get_value_type(element(object, name, i)) == G_TYPE_STRING)
            g_ptr_array_add(texts,
                            g_utf8_make_valid(json_node_get_string(element(object, name, i)), -1));
}

GStrv manifest_arguments(JsonObject *object, const char *name)
{
    g_autoptr(GPtrArray) escaped = g_ptr_array_new_with_free_func(g_free);
    manifest_texts(object, name, escaped);
    GStrv arguments = escaped->len ? g_new0(char *, escaped->len + 1) : NULL;
    for (guint i = 0; i < escaped->len; i++) {
        char *argument = g_uri_unescape_string(escaped->pdata[i], NULL);
        arguments[i] = argument ? argument : g_strdup(escaped->pdata[i]);
    }
    return arguments;
}

static void read_remedy(JsonObject *remedy, Warning *warning)
{
    const char *label = manifest_text(remedy, "label");
    const char *assignments = manifest_text(remedy, "settings");
    g_auto(GStrv) flags = manifest_arguments(remedy, "import");
    Settings trial = settings_defaults();
    if (!label || warning->label)
        return;
    if (assignments && settings_apply(&trial, assignments, NULL))
        warning_advise_settings(warning, label, assignments);
    else if (flags)
        warning_advise_import(warning, label, (const char *const *)flags);
}

void manifest_warnings(JsonObject *object, GPtrArray *warnings)
{
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    manifest_texts(object, "warnings", texts);
    for (guint i = 0; i < texts->len; i++)
        warnings_add(warnings, "%s", (const char *)texts->pdata[i]);
    for (size_t i = 0; i < manifest_length(object, "remedies"); i++) {
        JsonObject *remedy = manifest_item(object, "remedies", i);
        const long index = manifest_index(remedy, "warning", warnings->len);
        if (index >= 0)
            read_remedy(remedy, warnings->pdata[index]);
    }
}

long manifest_index(JsonObject *object, const char *name, size_t limit)
{
    const double value = manifest_real(object, name);
    return value >= 0 && value < (double)limit && value == floor(value) ? (long)value : -1;
}

bool manifest_settings(JsonObject *object, const char *name, Settings *settings, GError **error)
{
    *settings = settings_defaults();
    for (size_t i = 0; setting_at(i); i++) {
        const char *text = manifest_text(manifest_object(object, name), setting_at(i)->name);
        g_autoptr(GError) cause = NULL;
        if (text && !settings_set_text(settings, setting_at(i)->name, text, &cause))
            return app_fail(error, APP_ERROR_INPUT,
                            _("a setting is damaged or from a newer version (%s)"), cause->message);
    }
    return true;
}
