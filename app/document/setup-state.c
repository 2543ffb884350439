#include "app/document/setup-state.h"

#include "app/problem/mask.h"
#include "app/restore/picture-problem.h"
#include "app/restore/preview.h"
#include "app/simulate/sampling.h"

/* A photo is reduced to this side at first, so that it follows the sliders. */
enum {
    WORKING_SIZE = 256
};

SetupState setup_state_copy(const SetupState *state)
{
    if (state->source)
        source_ref(state->source);
    if (state->mask)
        g_bytes_ref(state->mask);
    return *state;
}

void setup_state_clear(SetupState *state)
{
    g_clear_pointer(&state->source, source_unref);
    g_clear_pointer(&state->mask, g_bytes_unref);
}

/* NULL if it has none. */
static GBytes *mask_of(const Problem *painted)
{
    if (painted->picture)
        return painted->picture->painted ? g_bytes_ref(painted->picture->painted) : NULL;
    uint8_t *mask = problem_mask(painted);
    return mask ? g_bytes_new_take(mask, problem_pixels(painted)) : NULL;
}

SetupState setup_state_new(Source *source, const Settings *settings, const Problem *painted)
{
    return (SetupState){source_ref(source), *settings, .mask = painted ? mask_of(painted) : NULL};
}

SetupState setup_state_of_run(const Run *run, Source *source)
{
    SetupState state = setup_state_new(run->source ? run->source : source, &run->asked,
                                       run->is_painted ? run->problem : NULL);
    state.c_is_chosen = run->asked.c == 0;
    state.settings.c = run->used.c;
    return state;
}

bool masks_equal(GBytes *a, GBytes *b)
{
    return a == b || (a && b && g_bytes_equal(a, b));
}

bool setup_state_equal(const SetupState *a, const SetupState *b)
{
    return a->source == b->source && settings_equal(&a->settings, &b->settings) &&
           masks_equal(a->mask, b->mask);
}

Settings first_settings(const Source *source)
{
    Settings suited = settings_defaults();
    if (!source->measured && !source->content->is_signal &&
        MAX(source->content->spec.height, source->content->spec.width) > WORKING_SIZE)
        suited.size = WORKING_SIZE;
    suited.region = preview_around(source->content, 0.5, 0.5);
    return suited;
}

/* A last stage that is the problem itself goes on being so. */
static void move_last_stage(Settings *edited, const Settings *old)
{
    if (edited->stages.count == 0)
        return;
    PdncgStage *last = &edited->stages.stages[edited->stages.count - 1];
    if (last->c == old->c && edited->c > 0)
        last->c = edited->c;
    if (last->mu == old->mu && edited->mu > 0)
        last->mu = edited->mu;
}

/* Another operator has other units, and a residual is kept to whatever else moves. A c that was
 * chosen suits only the model that it was chosen for, but it stays while κ is dragged. */
static bool outdates_c(const SetupState *state, const Settings *edited)
{
    const Settings *old = &state->settings;
    const Model now = model_of(edited->model), then = model_of(old->model);
    bool same_model = now.count == then.count && edited->fits_offset == old->fits_offset &&
                      g_str_equal(edited->blur, old->blur) && edited->blur_size == old->blur_size &&
                      edited->blur_angle == old->blur_angle;
    for (size_t i = 0; same_model && i < now.count; i++)
        same_model = g_str_equal(now.penalties[i].name, then.penalties[i].name);
    return !g_str_equal(edited->operator_name, old->operator_name) || edited->residual > 0 ||
           (state->c_is_chosen && !same_model);
}

/* A warm-up that is asked for brings its own stages, so the later of the two choices wins. */
static void settle_warm_up(Settings *edited, const Settings *old)
{
    const bool was_on = g_str_equal(old->warm_up, "on");
    if (!g_str_equal(edited->warm_up, "on") || g_str_equal(edited->continuation, "auto"))
        return;
    if (was_on && !g_str_equal(edited->continuation, old->continuation))
        edited->warm_up = "auto";
    else if (!was_on && g_str_equal(edited->continuation, old->continuation))
        edited->continuation = "auto";
}

/* Noise changes the readings, and every other sampling setting which readings there are. A
 * picture's holes stay where they are. */
static bool outdates_mask(const SetupState *state, Settings edited)
{
    edited.noise_psnr = state->settings.noise_psnr;
    return state->mask && !state->source->content->picture &&
           !settings_equal_in(&edited, &state->settings, SETTING_SAMPLING);
}

SetupState setup_state_edited(const SetupState *state, const Settings *settings)
{
    SetupState next = setup_state_copy(state);
    Settings *edited = &next.settings;
    *edited = *settings;
    if (edited->c == state->settings.c && outdates_c(state, edited))
        edited->c = 0;
    if (!pattern_suits(edited->pattern, edited->operator_name))
        edited->pattern = "auto";
    settle_warm_up(edited, &state->settings);
    if (!g_str_equal(edited->continuation, "custom"))
        edited->stages.count = 0;
    move_last_stage(edited, &state->settings);
    next.c_is_chosen &= edited->c == state->settings.c;
    if (outdates_mask(state, *edited))
        g_clear_pointer(&next.mask, g_bytes_unref);
    return next;
}

/* A pixel is a hole if any part of it was one. */
static GBytes *resize_holes(GBytes *mask, PdncgShape from, PdncgShape to)
{
    const uint8_t *old = g_bytes_get_data(mask, NULL);
    const PdncgShape fine = {MAX(from.height, to.height), MAX(from.width, to.width)};
    uint8_t *holes = memset(g_malloc(to.height * to.width), 1, to.height * to.width);
    for (size_t row = 0; row < fine.height; row++)
        for (size_t column = 0; column < fine.width; column++)
            holes[row * to.height / fine.height * to.width + column * to.width / fine.width] &=
                old[row * from.height / fine.height * from.width +
                    column * from.width / fine.width];
    return g_bytes_new_take(holes, to.height * to.width);
}

static GBytes *carry_mask(GBytes *mask, const Problem *from, const Problem *to)
{
    if (!mask || (from->spec.height == to->spec.height && from->spec.width == to->spec.width))
        return mask ? g_bytes_ref(mask) : NULL;
    return to->picture && g_bytes_get_size(mask) == problem_pixels(from)
               ? resize_holes(mask, from->picture->whole, to->picture->whole)
               : NULL;
}

static bool has_new_psf(const Problem *from, const Problem *to)
{
    return to->picture && to->picture->psf.values &&
           !masks_equal(from->picture->psf.values, to->picture->psf.values);
}

SetupState setup_state_reopened(const SetupState *state, Source *source)
{
    const Problem *from = state->source->content, *to = source->content;
    const Settings first = first_settings(source);
    /* A source of another kind has other units, and other settings apply to it. */
    if (source->kind != state->source->kind || from->is_signal != to->is_signal ||
        !from->picture != !to->picture)
        return setup_state_new(source, &first, NULL);
    SetupState next = {source_ref(source), state->settings,
                       .mask = carry_mask(state->mask, from, to)};
    Settings *settings = &next.settings;
    Region found;
    if (state->c_is_chosen)
        settings->c = 0;
    if (has_new_psf(from, to))
        settings->blur = first.blur;
    if (to->picture &&
        (!first.region.width != !preview_around(from, 0.5, 0.5).width || !settings->region.width ||
         !picture_find_region(to, settings->region, &found, NULL)))
        settings->region = first.region;
    return next;
}
