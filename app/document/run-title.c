#include "app/document/run-title.h"

#include "app/import/import.h"

/* The ways in which two runs can differ: these, and then each setting. */
typedef enum {
    TRAIT_OPTIONS,
    TRAIT_SLICE,
    TRAIT_MASK,
    TRAIT_FIRST_SETTING
} Trait;

typedef struct {
    SolvedSetup solved;
    Settings settings; /* with the model and c that were used */
} Subject;

/* A last stage that follows c and μ is no difference of its own. */
static Subject subject_of(SolvedSetup solved)
{
    Subject subject = {solved, run_exact_settings(solved.run)};
    Schedule *schedule = &subject.settings.stages;
    PdncgStage *last = &schedule->stages[MAX(schedule->count, 1) - 1];
    if (last->c == solved.run->used.c && last->mu == solved.run->used.mu)
        last->c = last->mu = 0;
    return subject;
}

static size_t trait_of(const char *name)
{
    return TRAIT_FIRST_SETTING + (size_t)(setting_find(name) - setting_at(0));
}

static bool has_trait(size_t trait)
{
    return trait < TRAIT_FIRST_SETTING || setting_at(trait - TRAIT_FIRST_SETTING);
}

static void read_options(const Source *source, ImportOptions *options)
{
    const char *path = NULL;
    if (source->arguments)
        import_options_parse(options, (const char *const *)source->arguments, &path, NULL);
}

/* The import options of `own` that `other` does not share, in the dialog's words. */
static char *describe_options(const Source *own, const Source *other)
{
    g_auto(ImportOptions) now = {0}, then = {0};
    GString *text = g_string_new(NULL);
    const ImportFlag *flag = NULL;
    read_options(own, &now);
    read_options(other, &then);
    for (size_t i = 0; (flag = import_flag_at(i)); i++) {
        const char *value = import_options_get(&now, flag);
        if (flag == import_flag_find("slice") ||
            (flag == import_flag_find("as") && own->kind == other->kind) ||
            !g_strcmp0(value, import_options_get(&then, flag)))
            continue;
        g_autofree char *shown = g_filename_display_basename(value ? value : _("none"));
        g_string_append_printf(text, "%s%s: %s", text->len ? ", " : "", _(flag->label), shown);
    }
    return g_string_free(text, FALSE);
}

static char *describe_source(const Source *own, const Source *other)
{
    if (!own->content->picture != !other->content->picture)
        return g_strdup(own->content->picture ? _("Restored") : _("Simulated"));
    /* Each slice of a volume has the options that were found for the whole. */
    const bool is_other_slice = own->slices.count > 1 && own->slices.index != other->slices.index;
    return own == other || is_other_slice ? g_strdup("") : describe_options(own, other);
}

static bool differs(const Subject *a, const Subject *b, size_t trait)
{
    const SetupState *first = a->solved.state, *second = b->solved.state;
    if (trait == TRAIT_OPTIONS) {
        g_autofree char *text = describe_source(first->source, second->source);
        return *text;
    }
    if (trait == TRAIT_SLICE)
        return first->source->slices.index != second->source->slices.index;
    if (trait == TRAIT_MASK)
        return !masks_equal(first->mask, second->mask);
    return settings_differ(&a->settings, &b->settings, setting_at(trait - TRAIT_FIRST_SETTING));
}

static char *describe_mask(const SolvedSetup *solved)
{
    size_t size = 0, holes = 0;
    const Problem *problem = solved->run->problem;
    const uint8_t *mask = solved->state->mask ? g_bytes_get_data(solved->state->mask, &size) : NULL;
    if (!mask)
        return g_strdup(_("unpainted"));
    if (!problem->picture)
        return g_strdup_printf(ngettext("%zu reading", "%zu readings", problem_readings(problem)),
                               problem_readings(problem));
    for (size_t i = 0; i < size; i++)
        holes += !mask[i];
    return g_strdup_printf(ngettext("%zu pixel painted", "%zu pixels painted", holes), holes);
}

/* Where the count does not tell them apart, the stage that does. NULL if there are no stages. */
static char *describe_stages(const Subject *own, const Subject *other)
{
    const Schedule *stages = &own->settings.stages;
    const Schedule *others =
        other->settings.stages.count ? &other->settings.stages : &other->solved.run->used.stages;
    const size_t index = schedule_first_difference(stages, others);
    if (stages->count == 0)
        return NULL;
    if (stages->count != others->count || index == stages->count || stages->stages[index].c == 0)
        return g_strdup_printf(
            ngettext("Schedule of %zu stage", "Schedule of %zu stages", stages->count),
            stages->count);
    const PdncgStage *stage = &stages->stages[index], *was = &others->stages[index];
    if (stage->c != was->c || stage->mu != was->mu)
        return g_strdup_printf(_("Stage %zu at (%s, %s)"), index + 1, number_text(stage->c, 3).text,
                               number_text(stage->mu, 3).text);
    if (stage->steps != was->steps)
        return g_strdup_printf(_("Stage %zu: steps = %d"), index + 1, stage->steps);
    return g_strdup_printf(stage->precondition ? _("Stage %zu with N") : _("Stage %zu without N"),
                           index + 1);
}

static char *describe(const Subject *own, const Subject *other, size_t trait)
{
    const Source *source = own->solved.state->source;
    if (trait == TRAIT_OPTIONS)
        return describe_source(source, other->solved.state->source);
    if (trait == TRAIT_SLICE)
        return g_strdup_printf(_("Slice %zu"), source->slices.index);
    if (trait == TRAIT_MASK)
        return describe_mask(&own->solved);
    if (trait == trait_of("stages"))
        return describe_stages(own, other);
    return settings_describe(&own->settings, setting_at(trait - TRAIT_FIRST_SETTING));
}

/* The title is made of `words`: for each trait its description, or NULL. */
typedef struct {
    Subject own;
    GPtrArray *words;
} Title;

static void mention(Title *title, const Subject *other, size_t trait)
{
    if (!title->words->pdata[trait])
        title->words->pdata[trait] = describe(&title->own, other, trait);
}

/* Returns whether anything differs. */
static bool mention_differences(Title *title, const Subject *other)
{
    const bool is_other_kind =
        title->own.solved.state->source->kind != other->solved.state->source->kind;
    bool any = false;
    for (size_t trait = 0; trait < title->words->len; trait++) {
        /* Another kind of source brings all its own settings. */
        if (!differs(&title->own, other, trait) ||
            (is_other_kind && trait != TRAIT_OPTIONS && trait != trait_of("c")))
            continue;
        mention(title, other, trait);
        any = true;
    }
    return any;
}

/* Returns false if nothing tells it from that run. */
static bool tell_apart(Title *title, const Subject *other)
{
    for (size_t trait = 0; trait < title->words->len; trait++)
        if (title->words->pdata[trait] && differs(&title->own, other, trait))
            return true;
    for (size_t trait = 0; trait < title->words->len; trait++) {
        if (differs(&title->own, other, trait)) {
            mention(title, other, trait);
            return true;
        }
    }
    return false;
}

static char *join(const Title *title, const char *start)
{
    const size_t stages = trait_of("stages");
    GString *text = g_string_new(NULL);
    for (size_t trait = 0; trait <= title->words->len; trait++) {
        const char *words = trait < title->words->len ? title->words->pdata[trait] : start;
        if (words && !(trait == trait_of("continuation") && title->words->pdata[stages]))
            g_string_append_printf(text, "%s%s", text->len ? ", " : "", words);
    }
    return g_string_free(text, FALSE);
}

char *run_title(SolvedSetup own, const SolvedSetup *parent, const SolvedSetup *others, size_t count)
{
    g_autoptr(GPtrArray) words = g_ptr_array_new_with_free_func(g_free);
    Title title = {subject_of(own), words};
    const Subject before = parent ? subject_of(*parent) : title.own;
    const char *start = NULL;
    while (has_trait(words->len))
        g_ptr_array_add(words, NULL);
    if (!mention_differences(&title, &before)) {
        mention(&title, &before, trait_of("model"));
        mention(&title, &before, trait_of("c"));
    }
    for (size_t i = 0; i < count; i++) {
        const Subject other = subject_of(others[i]);
        if (!tell_apart(&title, &other) && others[i].run->warm != own.run->warm)
            start = own.run->warm ? _("warm start") : _("from zero");
    }
    return join(&title, start);
}
