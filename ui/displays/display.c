#include "ui/displays/display.h"

#include "app/problem/baseline.h"
#include "ui/displays/builders.h"

enum {
    RUN = CHANGED_RUN,
    LAYERS = CHANGED_RUN | CHANGED_LAYERS,
    FIXED_LAYERS = CHANGED_PROBLEM | CHANGED_LAYERS,
};

static const Display DISPLAYS[] = {
    {"truth", N_("Truth"), N_("The original that was measured."), DISPLAY_PICTURES, CHANGED_PROBLEM,
     build_truth},
    {"naive", N_("Naive estimate"),
     N_("The usual picture from these readings, which assumes nothing sparse."), DISPLAY_PICTURES,
     FIXED_LAYERS | CHANGED_STATE, build_naive},
    {"iterate", N_("Reconstruction"), N_("The iterate x under the timeline."), DISPLAY_PICTURES,
     RUN, build_iterate},
    {"wipe", N_("Measured and restored"),
     N_("Drag to wipe between the picture as it was and as it is restored."), DISPLAY_PICTURES, RUN,
     build_wipe, .applies = problem_is_picture},
    {"removed", N_("What was removed"),
     N_("It should look like noise. If the scene shows in it, c is too large."), DISPLAY_PICTURES,
     LAYERS, build_removed, .applies = problem_is_picture},
    {"phase", N_("Phase"), N_("Hue is the reconstruction’s phase, and brightness its magnitude."),
     DISPLAY_PICTURES, RUN, build_phase, .applies = problem_is_complex},
    {"difference", N_("Error map"), N_("The reconstruction minus the truth."), DISPLAY_PICTURES,
     RUN, build_difference},

    {"signal-spectrum", N_("Frequency spectrum"), N_("The signal’s level at each frequency."),
     DISPLAY_SIGNALS, LAYERS, build_signal_spectrum},
    {"spectrogram", N_("Spectrogram"), N_("The reconstruction’s frequencies over time."),
     DISPLAY_SIGNALS, LAYERS, build_spectrogram, LAYER_SPECTROGRAM},
    {"truth-spectrogram", N_("Spectrogram of the truth"),
     N_("The original’s frequencies over time."), DISPLAY_SIGNALS, FIXED_LAYERS, build_spectrogram,
     LAYER_TRUTH_SPECTROGRAM},

    {"sampling", N_("Sampling pattern"),
     N_("The outputs that were measured are light. Drag to draw or erase."), DISPLAY_INSIDE,
     CHANGED_PROBLEM | CHANGED_MASK, build_sampling},
    {"coefficients", N_("Coefficients W*x"),
     N_("The size of each coefficient that the model penalises."), DISPLAY_INSIDE, LAYERS,
     build_layer, LAYER_COEFFICIENTS},
    {"sorted", N_("Sorted coefficients"), N_("A steep fall means that few coefficients matter."),
     DISPLAY_INSIDE, LAYERS, build_sorted},
    {"dual", N_("Dual variable g"),
     N_("It tends to the direction of each coefficient. For pairs, hue is direction and brightness "
        "is "
        "length."),
     DISPLAY_INSIDE, LAYERS, build_layer, LAYER_DUAL},
    {"weights", N_("Weights D"), N_("D = 1/√(μ² + |y|²) is huge where a coefficient is near zero."),
     DISPLAY_INSIDE, LAYERS, build_layer, LAYER_WEIGHTS},
    {"split", N_("Large and near-zero"),
     N_("The paper’s split of the coefficients: the large ones are light."), DISPLAY_INSIDE, LAYERS,
     build_layer, LAYER_SPLIT},
    {"step", N_("Newton step"), N_("What this step added to x."), DISPLAY_INSIDE, RUN, build_step},
    {"residual", N_("Residual Ax − b"), N_("How far each reading is from being fitted."),
     DISPLAY_INSIDE, LAYERS, build_layer, LAYER_RESIDUAL},
    {"algorithm", N_("The algorithm"),
     N_("One step of the method, with the numbers of the step under the timeline."), DISPLAY_INSIDE,
     RUN, build_algorithm},

    {"error", N_("Relative error"), N_("Shaded bands are continuation stages."), DISPLAY_PLOTS, RUN,
     build_error, BY_ITERATION},
    {"error-time", N_("Relative error by time"), N_("Shaded bands are continuation stages."),
     DISPLAY_PLOTS, RUN, build_error, BY_TIME},
    {"pcg", N_("PCG iterations"),
     N_("The conjugate-gradient iterations that each Newton system took."), DISPLAY_PLOTS, RUN,
     build_pcg},
    {"spectrum", N_("Spectrum of B and N⁻¹B"),
     N_("The narrower the spectrum, the fewer iterations PCG needs."), DISPLAY_PLOTS,
     RUN | CHANGED_SPECTRA, build_spectrum},
    {"objective", N_("Objective"), N_("The function that is minimised, at each stage’s c and μ."),
     DISPLAY_PLOTS, RUN, build_objective},
    {"step-length", N_("Step length"),
     N_("The share α of each Newton step that the line search took."), DISPLAY_PLOTS, RUN,
     build_step_length},
    {"pcg-residual", N_("PCG residual"),
     N_("How PCG converged within the step under the timeline."), DISPLAY_PLOTS, RUN,
     build_pcg_residual},
    {"huber", N_("Pseudo-Huber function"), N_("The smooth stand-in for |t|, at this step’s μ."),
     DISPLAY_PLOTS, RUN, build_huber},
    {"schedule", N_("Continuation schedule"),
     N_("The stages in the (c, μ) plane. Drag a point to move it."), DISPLAY_PLOTS,
     RUN | CHANGED_SETTINGS, build_schedule},
    {"choice", N_("Choice of c"),
     N_("Generalised cross-validation: the lowest score wins. It never sees the truth."),
     DISPLAY_PLOTS, RUN, build_choice},
};

static void *list_extra_layers(void *data G_GNUC_UNUSED)
{
    static Display displays[MOST_EXTRA_LAYERS];
    const ExtraLayer *layer = NULL;
    for (int i = 0; (layer = extra_layer_at(i)); i++)
        displays[i] = (Display){layer->name,  layer->title,      layer->help, DISPLAY_PICTURES,
                                FIXED_LAYERS, build_extra_layer, i,           layer->applies};
    return displays;
}

const Display *display_at(size_t index)
{
    static GOnce once = G_ONCE_INIT;
    if (index < G_N_ELEMENTS(DISPLAYS))
        return &DISPLAYS[index];
    const Display *extras = g_once(&once, list_extra_layers, NULL);
    index -= G_N_ELEMENTS(DISPLAYS);
    return extra_layer_at(index) ? &extras[index] : NULL;
}

const Display *display_find(const char *name)
{
    size_t i = 0;
    while (display_at(i) && !g_str_equal(display_at(i)->name, name))
        i++;
    return display_at(i);
}

bool display_suits(const Display *display, const Problem *problem)
{
    return !display->applies || (problem && display->applies(problem));
}

const char *display_title(const Display *display, const LiveSolve *live)
{
    const Problem *problem = live->shown.run ? live->shown.run->problem : NULL;
    if (problem && display->build == build_naive)
        return _(problem_baseline(problem)->title);
    if (problem && display->build == build_error && !problem->truth)
        return display->variant == BY_TIME ? _("Convergence by time") : _("Convergence");
    return _(display->title);
}

const Display *display_in_effect(const Display *display, const LiveSolve *live)
{
    const bool is_searching = live->choosing && live->shown.run && !live->shown.run->x;
    return is_searching && display->build == build_error ? display_find("choice") : display;
}

Tile *display_build(const Display *display, const Workbench *workbench)
{
    const LiveSolve *live = workbench->live;
    display = display_in_effect(display, live);
    Tile *tile = NULL;
    if (!live->shown.run)
        tile = tile_new_message(live->state == LIVE_IDLE ? _("Nothing is solved yet.")
                                                         : _("Setting up…"));
    else if (display->group == DISPLAY_SIGNALS && live->shown.run->problem->spec.height > 1)
        tile = tile_new_message(_("This is for signals, not pictures."));
    else if (live->shown.run->tiles && display->group >= DISPLAY_INSIDE)
        tile = tile_new_message(
            _("This was solved in tiles. Choose a region to look inside a solve."));
    else if (!display_suits(display, live->shown.run->problem))
        tile = tile_new_message(_("These measurements have no such picture."));
    else
        tile = display->build(workbench, display->variant);
    tile_set_title(tile, display_title(display, live));
    return tile;
}
