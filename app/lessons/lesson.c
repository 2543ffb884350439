#include "app/lessons/lesson.h"

#include "app/lessons/lesson-text.h"
#include "app/lessons/quantities.h"
#include "app/simulate/examples.h"

enum {
    LONGEST_FILE = 1 << 16
};

static const char HEAD[] = "Lesson";

static const struct {
    const char *key;
    size_t offset;
} TEXTS[] = {
    {"Title", offsetof(LessonStep, title)},    {"Text", offsetof(LessonStep, text)},
    {"Claim", offsetof(LessonStep, claim)},    {"View", offsetof(LessonStep, view)},
    {"Try", offsetof(LessonStep, invitation)}, {"Change", offsetof(LessonStep, change)},
    {"Then", offsetof(LessonStep, outcome)},   {"ThenClaim", offsetof(LessonStep, outcome_claim)},
};

static void step_clear(void *data)
{
    LessonStep *step = data;
    for (size_t i = 0; i < G_N_ELEMENTS(TEXTS); i++)
        g_free(G_STRUCT_MEMBER(char *, step, TEXTS[i].offset));
    g_free(step->group);
    g_free(step->example);
    g_strfreev(step->pictures);
    g_strfreev(step->plots);
    g_strfreev(step->race);
    g_ptr_array_unref(step->quantities);
}

void lesson_free(Lesson *lesson)
{
    g_free(lesson->title);
    g_free(lesson->file_name);
    g_free(lesson->next);
    g_array_unref(lesson->steps);
    g_free(lesson);
}

/* As written, so that a backslash is only a backslash. NULL if it is missing or blank. */
static char *get_text(GKeyFile *file, const char *group, const char *key)
{
    g_autofree char *text = g_key_file_get_value(file, group, key, NULL);
    return text && *g_strstrip(text) ? g_steal_pointer(&text) : NULL;
}

/* A blank value is an empty list, and a missing one NULL. */
static GStrv get_list(GKeyFile *file, const char *group, const char *key)
{
    g_autofree char *text = g_key_file_get_value(file, group, key, NULL);
    g_auto(GStrv) items = g_strsplit(text ? text : "", ";", -1);
    g_autoptr(GStrvBuilder) list = g_strv_builder_new();
    for (char **item = items; *item; item++)
        if (*g_strstrip(*item))
            g_strv_builder_add(list, *item);
    return text ? g_strv_builder_end(list) : NULL;
}

static bool check_keys(GKeyFile *file, const char *group, const char *const *known, GError **error)
{
    g_auto(GStrv) keys = g_key_file_get_keys(file, group, NULL, NULL);
    g_autofree char *list = g_strjoinv(", ", (char **)known);
    for (char **key = keys; *key; key++)
        if (!g_strv_contains(known, *key))
            return app_fail(error, APP_ERROR_INPUT, _("there is no key “%s”; there are %s"), *key,
                            list);
    return true;
}

static bool apply_key(GKeyFile *file, const char *group, const char *key, Settings *settings,
                      GError **error)
{
    g_autofree char *text = get_text(file, group, key);
    return !text || settings_apply(settings, text, error);
}

/* The lesson's own Example and Settings hold for every step that does not name an example. */
static bool read_settings(GKeyFile *file, LessonStep *step, GError **error)
{
    const char *group = step->group;
    const char *origin = g_key_file_has_key(file, group, "Example", NULL) ? group : HEAD;
    step->example = get_text(file, origin, "Example");
    if (!step->example)
        return app_fail(error, APP_ERROR_INPUT,
                        _("a step needs an Example, here or under [Lesson]"));
    const Example *example = example_find(step->example, error);
    if (!example)
        return false;
    step->settings = example_settings(example);
    step->settings.warm_up = "off"; /* Lessons are about pdNCG itself, unless they say otherwise. */
    if (!apply_key(file, origin, "Settings", &step->settings, error) ||
        !apply_key(file, group, "Settings", &step->settings, error))
        return false;
    Settings changed = step->rival = step->sweep.base = step->settings;
    step->has_rival = g_key_file_has_key(file, group, "Against", NULL);
    return apply_key(file, group, "Against", &step->rival, error) &&
           apply_key(file, group, "Change", &changed, error);
}

static bool read_view(GKeyFile *file, LessonStep *step, GError **error)
{
    static const char *const VIEWS[] = {"solve", "compare", "sweep", "race", NULL};
    g_auto(GStrv) axes = get_list(file, step->group, "Sweep");
    for (char **axis = axes; axis && *axis; axis++)
        if (!sweep_add_axis(&step->sweep, *axis, error))
            return false;
    step->pictures = get_list(file, step->group, "Pictures");
    step->plots = get_list(file, step->group, "Plots");
    step->race = get_list(file, step->group, "Race");
    if (step->race && (g_strv_length(step->race) < 2 || g_strv_length(step->race) > MAX_RUNNERS))
        return app_fail(error, APP_ERROR_INPUT, _("a race has two or three runners"));
    for (char **name = step->race; name && *name; name++)
        if (!race_preset_find(*name))
            return app_fail(error, APP_ERROR_INPUT, _("there is no runner “%s”"), *name);
    if (step->race && axes)
        return app_fail(error, APP_ERROR_INPUT, _("a step has a Sweep or a Race, not both"));
    const char *fitting = step->race        ? "race"
                          : axes            ? "sweep"
                          : step->has_rival ? "compare"
                                            : "solve";
    if (!step->view)
        step->view = g_strdup(fitting);
    return g_strv_contains(VIEWS, step->view) ||
           app_fail(error, APP_ERROR_INPUT, _("there is no view “%s”"), step->view);
}

static bool list_quantity(void *quantities, const char *name, double *value)
{
    if (g_str_has_prefix(name, QUANTITY_BEFORE))
        name += strlen(QUANTITY_BEFORE);
    g_ptr_array_add(quantities, g_strdup(name));
    return quantity_read(NULL, NULL, name, value);
}

static bool read_quantities(LessonStep *step, GError **error)
{
    const QuantityReader lister = {list_quantity, step->quantities};
    const char *texts[] = {step->text, step->invitation, step->outcome};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autofree char *filled = lesson_text_fill(texts[i] ? texts[i] : "", lister, error);
        if (!filled)
            return false;
    }
    return claim_judge(step->claim, lister, error) != VERDICT_MALFORMED &&
           claim_judge(step->outcome_claim, lister, error) != VERDICT_MALFORMED;
}

static bool add_step(GKeyFile *file, const char *group, Lesson *lesson, GError **error)
{
    static const char *const KEYS[] = {
        "Title", "Text",  "Claim", "Example", "Settings", "Against", "View",      "Pictures",
        "Plots", "Sweep", "Race",  "Try",     "Change",   "Then",    "ThenClaim", NULL};
    g_array_set_size(lesson->steps, lesson->steps->len + 1);
    LessonStep *step = &g_array_index(lesson->steps, LessonStep, lesson->steps->len - 1);
    step->group = g_strdup(group);
    step->quantities = g_ptr_array_new_with_free_func(g_free);
    for (size_t i = 0; i < G_N_ELEMENTS(TEXTS); i++)
        G_STRUCT_MEMBER(char *, step, TEXTS[i].offset) = get_text(file, group, TEXTS[i].key);
    if (!check_keys(file, group, KEYS, error))
        return false;
    if (!step->title || !step->text)
        return app_fail(error, APP_ERROR_INPUT, _("a step needs a Title and a Text"));
    if ((step->change || step->outcome) && !step->invitation)
        return app_fail(error, APP_ERROR_INPUT, _("a Change or a Then needs a Try"));
    return read_settings(file, step, error) && read_view(file, step, error) &&
           read_quantities(step, error);
}

static bool read_head(GKeyFile *file, Lesson *lesson, GError **error)
{
    static const char *const KEYS[] = {"Title", "Example", "Settings", "Next", NULL};
    Settings settings = settings_defaults();
    lesson->title = get_text(file, HEAD, "Title");
    lesson->next = get_text(file, HEAD, "Next");
    if (!lesson->title)
        return app_fail(error, APP_ERROR_INPUT, _("a lesson needs a Title"));
    return check_keys(file, HEAD, KEYS, error) &&
           apply_key(file, HEAD, "Settings", &settings, error);
}

/* GKeyFile would merge a repeated group in silence, and it gives no line numbers. */
static bool check_lines(const char *text, GError **error)
{
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    g_autoptr(GHashTable) groups = g_hash_table_new(g_str_hash, g_str_equal);
    for (int i = 0; lines[i]; i++) {
        char *line = g_strstrip(lines[i]);
        const bool is_value = *line && *line != '#' && *line != '[';
        if (*line == '[' && !g_hash_table_add(groups, line))
            return app_fail(error, APP_ERROR_INPUT,
                            _("line %d repeats the name of an earlier group"), i + 1);
        if (is_value && g_hash_table_size(groups) == 0)
            return app_fail(error, APP_ERROR_INPUT,
                            _("line %d comes before [Lesson], with which a lesson begins"), i + 1);
        if (is_value && !strchr(line, '='))
            return app_fail(error, APP_ERROR_INPUT,
                            _("line %d is not Key=value; each value must be on one line"), i + 1);
    }
    return true;
}

static bool read_lesson(const char *bytes, size_t size, Lesson *lesson, GError **error)
{
    static const char BYTE_ORDER_MARK[] = "\ufeff";
    if (size >= LONGEST_FILE || !g_utf8_validate_len(bytes, size, NULL))
        return app_fail(error, APP_ERROR_INPUT, _("a lesson is a text file in UTF-8, under 64 kB"));
    g_autofree char *whole = g_strndup(bytes, size);
    const char *text =
        whole + (g_str_has_prefix(whole, BYTE_ORDER_MARK) ? strlen(BYTE_ORDER_MARK) : 0);
    g_autoptr(GKeyFile) file = g_key_file_new();
    if (!check_lines(text, error) ||
        !g_key_file_load_from_data(file, text, strlen(text), G_KEY_FILE_NONE, error))
        return false;
    g_auto(GStrv) groups = g_key_file_get_groups(file, NULL);
    if (g_strcmp0(groups[0], HEAD) != 0)
        return app_fail(error, APP_ERROR_INPUT, _("a lesson begins with [Lesson]"));
    for (char **group = groups; *group; group++) {
        if (group == groups ? !read_head(file, lesson, error)
                            : !add_step(file, *group, lesson, error)) {
            g_prefix_error(error, "[%s]: ", *group);
            return false;
        }
    }
    return lesson->steps->len > 0 || app_fail(error, APP_ERROR_INPUT, _("the lesson has no steps"));
}

Lesson *lesson_parse(const char *text, size_t size, GError **error)
{
    g_autoptr(Lesson) lesson = g_new0(Lesson, 1);
    lesson->steps = g_array_new(FALSE, TRUE, sizeof(LessonStep));
    g_array_set_clear_func(lesson->steps, step_clear);
    return read_lesson(text, size, lesson, error) ? g_steal_pointer(&lesson) : NULL;
}

static Lesson *parse_file(GFile *file, GError **error)
{
    g_autoptr(GFileInputStream) stream = g_file_read(file, NULL, error);
    g_autofree char *text = g_malloc(LONGEST_FILE);
    size_t size = 0;
    if (!stream ||
        !g_input_stream_read_all(G_INPUT_STREAM(stream), text, LONGEST_FILE, &size, NULL, error))
        return NULL;
    return lesson_parse(text, size, error);
}

Lesson *lesson_load(const char *uri, GError **error)
{
    g_autoptr(GFile) file = g_file_new_for_uri(uri);
    g_autoptr(GFile) folder = g_file_get_parent(file);
    g_autofree char *base = g_file_get_basename(file);
    g_autofree char *name = g_filename_display_name(base ? base : uri);
    Lesson *lesson = parse_file(file, error);
    if (!lesson) {
        g_prefix_error(error, "%s: ", name);
        return NULL;
    }
    lesson->file_name = g_steal_pointer(&name);
    if (lesson->next) {
        g_autoptr(GFile) next = g_file_resolve_relative_path(folder, lesson->next);
        g_free(lesson->next);
        lesson->next = g_file_get_uri(next);
    }
    return lesson;
}
