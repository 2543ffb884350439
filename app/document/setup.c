#include "app/document/setup.h"

#include "app/problem/mask.h"

void setup_clear(Setup *setup)
{
    setup_set_mask(setup, NULL);
    g_clear_pointer(&setup->source, source_unref);
}

/* NULL if it has none. */
static GBytes *mask_of(const Problem *painted)
{
    if (painted->picture)
        return painted->picture->painted ? g_bytes_ref(painted->picture->painted) : NULL;
    uint8_t *mask = problem_mask(painted);
    return mask ? g_bytes_new_take(mask, problem_pixels(painted)) : NULL;
}

void setup_load(Setup *setup, Source *source, const Settings *settings, Problem *painted)
{
    Setup loaded = {source_ref(source), *settings};
    loaded.mask = painted ? mask_of(painted) : NULL;
    loaded.painted = loaded.mask ? problem_ref(painted) : NULL;
    setup_clear(setup);
    *setup = loaded;
}

void setup_set_source(Setup *setup, Source *source)
{
    source_ref(source);
    g_clear_pointer(&setup->source, source_unref);
    setup->source = source;
}

/* Noise changes the readings, and every other sampling setting which readings there are. A
 * picture's holes stay where they are. */
bool setup_set_settings(Setup *setup, const Settings *settings)
{
    Settings quiet = *settings;
    quiet.noise_psnr = setup->settings.noise_psnr;
    const bool resamples = !(setup->source && setup->source->content->picture) &&
                           !settings_equal_in(&quiet, &setup->settings, SETTING_SAMPLING);
    setup->c_is_chosen &= settings->c == setup->settings.c;
    setup->settings = *settings;
    if (resamples)
        setup_set_mask(setup, NULL);
    return resamples;
}

void setup_keep_chosen_c(Setup *setup, double c)
{
    setup->settings.c = c;
    setup->c_is_chosen = true;
}

void setup_set_mask(Setup *setup, GBytes *mask)
{
    GBytes *former = setup->mask;
    setup->mask = mask ? g_bytes_ref(mask) : NULL;
    g_clear_pointer(&former, g_bytes_unref);
    g_clear_pointer(&setup->painted, problem_unref);
}

void setup_note_problem(Setup *setup, Problem *problem)
{
    Problem *former = setup->painted;
    setup->painted = setup->mask ? problem_ref(problem) : NULL;
    g_clear_pointer(&former, problem_unref);
}
