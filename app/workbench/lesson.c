#include "app/workbench/lesson.h"

#include "app/problem/examples.h"
#include "app/workbench/figures.h"
#include "app/workbench/race.h"

enum {
    LONGEST_FILE = 1 << 20
};

static void step_clear(void *data)
{
    LessonStep *step = data;
    char *texts[] = {step->title,      step->text,   step->claim,   step->example,      step->view,
                     step->invitation, step->change, step->outcome, step->outcome_claim};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free(texts[i]);
    g_strfreev(step->pictures);
    g_strfreev(step->plots);
    g_strfreev(step->race);
}

void lesson_free(Lesson *lesson)
{
    g_free(lesson->title);
    g_array_unref(lesson->steps);
    g_free(lesson);
}

static bool check_keys(GKeyFile *file, const char *group, GError **error)
{
    static const char *const KEYS[] = {
        "Title", "Text",  "Claim", "Example", "Settings", "Against", "View",      "Pictures",
        "Plots", "Sweep", "Race",  "Try",     "Change",   "Then",    "ThenClaim", NULL};
    g_auto(GStrv) keys = g_key_file_get_keys(file, group, NULL, NULL);
    for (char **key = keys; *key; key++)
        if (!g_strv_contains(KEYS, *key))
            return app_fail(error, APP_ERROR_INPUT, "“%s” is not a key of lessons", *key);
    return true;
}

/* The lesson's own Example and Settings hold for every step that does not name an example. */
static bool read_settings(GKeyFile *file, const char *group, LessonStep *step, GError **error)
{
    const char *origin = g_key_file_has_key(file, group, "Example", NULL) ? group : "Lesson";
    g_autofree char *shared = g_key_file_get_string(file, origin, "Settings", NULL);
    g_autofree char *own = g_key_file_get_string(file, group, "Settings", NULL);
    g_autofree char *against = g_key_file_get_string(file, group, "Against", NULL);
    step->example = g_key_file_get_string(file, origin, "Example", error);
    const Example *example = step->example ? example_find(step->example, error) : NULL;
    if (!example)
        return false;
    step->settings = example_settings(example);
    if (!settings_apply(&step->settings, shared ? shared : "", error) ||
        !settings_apply(&step->settings, own ? own : "", error))
        return false;
    Settings changed = step->rival = step->sweep.base = step->settings;
    step->has_rival = against != NULL;
    return settings_apply(&step->rival, against ? against : "", error) &&
           settings_apply(&changed, step->change ? step->change : "", error);
}

static bool read_view(GKeyFile *file, const char *group, LessonStep *step, GError **error)
{
    g_auto(GStrv) axes = g_key_file_get_string_list(file, group, "Sweep", NULL, NULL);
    for (char **axis = axes; axis && *axis; axis++)
        if (!sweep_add_axis(&step->sweep, *axis, error))
            return false;
    step->pictures = g_key_file_get_string_list(file, group, "Pictures", NULL, NULL);
    step->plots = g_key_file_get_string_list(file, group, "Plots", NULL, NULL);
    step->race = g_key_file_get_string_list(file, group, "Race", NULL, NULL);
    if (step->race && (g_strv_length(step->race) < 2 || g_strv_length(step->race) > MAX_RUNNERS))
        return app_fail(error, APP_ERROR_INPUT, "a race has two or three runners");
    for (char **name = step->race; name && *name; name++)
        if (!race_preset_find(*name))
            return app_fail(error, APP_ERROR_INPUT, "there is no runner “%s”", *name);
    if (!step->view)
        step->view = g_strdup(step->race ? "race" : axes ? "sweep" : "solve");
    return g_strv_contains((const char *[]){"solve", "compare", "sweep", "race", NULL},
                           step->view) ||
           app_fail(error, APP_ERROR_INPUT, "there is no view “%s”", step->view);
}

static bool read_step(GKeyFile *file, const char *group, LessonStep *step, GError **error)
{
    const struct {
        const char *key;
        char **place;
    } texts[] = {{"Title", &step->title},    {"Text", &step->text},
                 {"Claim", &step->claim},    {"View", &step->view},
                 {"Try", &step->invitation}, {"Change", &step->change},
                 {"Then", &step->outcome},   {"ThenClaim", &step->outcome_claim}};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        *texts[i].place = g_key_file_get_string(file, group, texts[i].key, NULL);
    if (!check_keys(file, group, error))
        return false;
    if (!step->title || !step->text)
        return app_fail(error, APP_ERROR_INPUT, "a step needs a Title and a Text");
    return read_settings(file, group, step, error) && read_view(file, group, step, error) &&
           figures_check_text(step->text, error) && figures_check_text(step->invitation, error) &&
           figures_check_text(step->outcome, error) && figures_check_claim(step->claim, error) &&
           figures_check_claim(step->outcome_claim, error);
}

static bool read_lesson(GFile *source, Lesson *lesson, GError **error)
{
    g_autoptr(GFileInputStream) stream = g_file_read(source, NULL, error);
    g_autofree char *text = g_malloc(LONGEST_FILE);
    g_autoptr(GKeyFile) file = g_key_file_new();
    size_t size = 0;
    if (!stream ||
        !g_input_stream_read_all(G_INPUT_STREAM(stream), text, LONGEST_FILE, &size, NULL, error))
        return false;
    if (size == LONGEST_FILE || !g_utf8_validate_len(text, size, NULL))
        return app_fail(error, APP_ERROR_INPUT, "a lesson is a short text file in UTF-8");
    if (!g_key_file_load_from_data(file, text, size, G_KEY_FILE_NONE, error) ||
        !(lesson->title = g_key_file_get_string(file, "Lesson", "Title", error)))
        return false;
    g_auto(GStrv) groups = g_key_file_get_groups(file, NULL);
    for (char **group = groups; *group; group++) {
        if (g_str_equal(*group, "Lesson"))
            continue;
        g_array_set_size(lesson->steps, lesson->steps->len + 1);
        if (!read_step(file, *group,
                       &g_array_index(lesson->steps, LessonStep, lesson->steps->len - 1), error)) {
            g_prefix_error(error, "[%s]: ", *group);
            return false;
        }
    }
    return lesson->steps->len > 0 || app_fail(error, APP_ERROR_INPUT, "the lesson has no steps");
}

Lesson *lesson_load(const char *uri, GError **error)
{
    g_autoptr(GFile) source = g_file_new_for_uri(uri);
    g_autoptr(Lesson) lesson = g_new0(Lesson, 1);
    lesson->steps = g_array_new(FALSE, TRUE, sizeof(LessonStep));
    g_array_set_clear_func(lesson->steps, step_clear);
    if (read_lesson(source, lesson, error))
        return g_steal_pointer(&lesson);
    g_autofree char *base = g_file_get_basename(source);
    g_autofree char *name = g_filename_display_name(base ? base : uri);
    g_prefix_error(error, "%s: ", name);
    return NULL;
}
