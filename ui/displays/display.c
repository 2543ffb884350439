#include "ui/displays/display.h"

#include "app/jobs/timeline.h"
#include "app/problem/baseline.h"
#include "ui/displays/builders.h"

enum {
    RUN = CHANGED_RUN,
    RUNS = CHANGED_RUN | CHANGED_LIST, /* for what has a ghost, or a run's name */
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
     RUNS, build_iterate, .flips = true},
    {"wipe", N_("Measured and restored"),
     N_("Drag to wipe between the picture as it was and as it is restored."), DISPLAY_PICTURES,
     RUNS, build_wipe, .applies = problem_is_picture, .flips = true},
    {"removed", N_("What was removed"),
     N_("It should look like noise. If the scene shows in it, c is too large."), DISPLAY_PICTURES,
     LAYERS, build_removed, .applies = problem_is_picture},
    {"phase", N_("Phase"), N_("Hue is the reconstruction’s phase, and brightness its magnitude."),
     DISPLAY_PICTURES, RUN, build_phase, .applies = problem_is_complex, .flips = true},
    {"difference", N_("Error map"), N_("The reconstruction minus the truth."), DISPLAY_PICTURES,
     RUN, build_difference, .flips = true},

    {"signal-spectrum", N_("Frequency spectrum"), N_("The signal’s level at each frequency."),
     DISPLAY_SIGNALS, LAYERS, build_signal_spectrum},
    {"spectrogram", N_("Spectrogram"), N_("The reconstruction’s frequencies over time."),
     DISPLAY_SIGNALS, LAYERS, build_spectrogram, LAYER_SPECTROGRAM},
    {"truth-spectrogram", N_("Spectrogram of the truth"),
     N_("The original’s frequencies over time."), DISPLAY_SIGNALS, FIXED_LAYERS, build_spectrogram,
     LAYER_TRUTH_SPECTROGRAM},

    {"sampling", N_("Sampling pattern"),
     N_("The outputs that were measured are light. Drag to draw or erase."), DISPLAY_INSIDE,
     CHANGED_PROBLEM | CHANGED_MASK, build_sampling, .domain = DOMAIN_READINGS},
    {"coefficients", N_("Coefficients W*x"),
     N_("The size of each coefficient that the model penalises."), DISPLAY_INSIDE, LAYERS,
     build_layer, LAYER_COEFFICIENTS, .domain = DOMAIN_COEFFICIENTS},
    {"sorted", N_("Sorted coefficients"), N_("A steep fall means that few coefficients matter."),
     DISPLAY_INSIDE, LAYERS, build_sorted},
    {"dual", N_("Dual variable g"),
     N_("It tends to the direction of each coefficient. For pairs, hue is direction and brightness "
        "is "
        "length."),
     DISPLAY_INSIDE, LAYERS, build_layer, LAYER_DUAL, .domain = DOMAIN_COEFFICIENTS},
    {"weights", N_("Weights D"), N_("D = 1/√(μ² + |y|²) is huge where a coefficient is near zero."),
     DISPLAY_INSIDE, LAYERS, build_layer, LAYER_WEIGHTS, .domain = DOMAIN_COEFFICIENTS},
    {"split", N_("Large and near-zero"),
     N_("The paper’s split of the coefficients: the large ones are light."), DISPLAY_INSIDE, LAYERS,
     build_layer, LAYER_SPLIT, .domain = DOMAIN_COEFFICIENTS},
    {"step", N_("Newton step"), N_("What this step added to x."), DISPLAY_INSIDE, RUN, build_step},
    {"residual", N_("Residual Ax − b"), N_("How far each reading is from being fitted."),
     DISPLAY_INSIDE, LAYERS, build_layer, LAYER_RESIDUAL, .domain = DOMAIN_READINGS},
    {"algorithm", N_("The algorithm"),
     N_("One step of the method, with the numbers of the step under the timeline."), DISPLAY_INSIDE,
     RUN, build_algorithm},

    {"error", N_("Relative error"),
     N_("How far each step is from the truth and from the final result; grey bands are stages of "
        "the schedule."),
     DISPLAY_PLOTS, RUNS, build_error, BY_ITERATION},
    {"error-time", N_("Relative error by time"),
     N_("How far the solve is from the truth and from its final result, second by second."),
     DISPLAY_PLOTS, RUNS, build_error, BY_TIME},
    {"pcg", N_("PCG iterations"),
     N_("The work in each Newton step; the numbers on top are further iterations that only checked "
        "whether to stop."),
     DISPLAY_PLOTS, RUNS, build_pcg},
    {"spectrum", N_("Spectrum of B and N⁻¹B"),
     N_("The eigenvalues of each Newton system, dark where they cluster: the tighter the cluster, "
        "the fewer iterations PCG needs."),
     DISPLAY_PLOTS, RUNS | CHANGED_SPECTRA, build_spectrum, .needs_spectra = true},
    {"eigenvalues", N_("Spectrum of one system"),
     N_("The sorted eigenvalues of the system at the timeline’s step: a flat stretch is a cluster, "
        "and κ is the greatest over the least."),
     DISPLAY_PLOTS, RUNS | CHANGED_SPECTRA, build_eigenvalues, .needs_spectra = true},
    {"objective", N_("Objective"), N_("The function that is minimised, at each stage’s c and μ."),
     DISPLAY_PLOTS, RUNS, build_objective},
    {"step-length", N_("Step length"),
     N_("The share α of each Newton step that the line search took."), DISPLAY_PLOTS, RUNS,
     build_step_length},
    {"pcg-residual", N_("PCG residual"),
     N_("How PCG converged within the step under the timeline."), DISPLAY_PLOTS, RUNS,
     build_pcg_residual},
    {"huber", N_("Pseudo-Huber function"), N_("The smooth stand-in for |t|, at this step’s μ."),
     DISPLAY_PLOTS, RUN, build_huber},
    {"schedule", N_("Continuation schedule"),
     N_("The easier problems that are solved on the way: drag a stage, click to add one, or "
        "right-click one to remove it."),
     DISPLAY_PLOTS, RUN | CHANGED_SETTINGS, build_schedule},
    {"choice", N_("Choice of c"),
     N_("Generalised cross-validation: the lowest score wins. It never sees the truth."),
     DISPLAY_PLOTS, RUN, build_choice},
};

static void *list_extra_layers(void *data G_GNUC_UNUSED)
{
    static Display displays[MOST_EXTRA_LAYERS];
    const ExtraLayer *layer = NULL;
    for (int i = 0; (layer = extra_layer_at(i)); i++)
        displays[i] = (Display){layer->name,
                                layer->title,
                                layer->help,
                                DISPLAY_PICTURES,
                                FIXED_LAYERS,
                                build_extra_layer,
                                i,
                                layer->applies,
                                layer->is_of_readings ? DOMAIN_READINGS : DOMAIN_IMAGE};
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
    const Problem *problem = live_solve_shown(live) ? live_solve_shown(live)->problem : NULL;
    if (problem && display->build == build_naive)
        return _(problem_baseline(problem)->title);
    if (problem && display->build == build_error && !problem->truth)
        return display->variant == BY_TIME ? _("Convergence by time") : _("Convergence");
    return _(display->title);
}

const Display *display_in_effect(const Display *display, const LiveSolve *live)
{
    const bool is_searching = live_solve_progress(live).is_choosing && live_solve_shown(live) &&
                              !live_solve_shown(live)->x;
    return is_searching && display->build == build_error ? display_find("choice") : display;
}

Domain display_domain(const Display *display, const Run *run)
{
    if (!run)
        return display->domain;
    const bool is_on_pixels = display->domain == DOMAIN_READINGS
                                  ? problem_domain(run->problem) == PDNCG_DOMAIN_PIXELS
                                  : run->used.levels == 0;
    return is_on_pixels ? DOMAIN_IMAGE : display->domain;
}

static Tile *build_for(const Display *display, const DisplayInput *in)
{
    if (!in->run)
        return tile_new_message(live_solve_state(in->workbench->live) == LIVE_IDLE
                                    ? _("Nothing is solved yet.")
                                    : _("Setting up…"));
    if (display->group == DISPLAY_SIGNALS && in->run->problem->spec.height > 1)
        return tile_new_message(_("This is for signals, not pictures."));
    if (in->run->tiles && display->group >= DISPLAY_INSIDE)
        return tile_new_message(
            _("This was solved in tiles. Choose a region to look inside a solve."));
    if (!display_suits(display, in->run->problem))
        return tile_new_message(_("These measurements have no such picture."));
    return display->build(in, display->variant);
}

/* In the colours of `own`, which it takes, so that only a change of values shows. */
static Tile *flip(Tile *own, const Display *display, const Workbench *workbench, Run *ghost)
{
    g_autoptr(Tile) shown = own;
    g_autoptr(Iterate) result = timeline_frame(ghost, G_MAXUINT);
    Tile *tile = build_for(display, &(DisplayInput){workbench, ghost, result});
    g_autofree char *label = run_label(ghost);
    if (tile->picture && shown->picture) {
        tile->picture->low = shown->picture->low;
        tile->picture->high = shown->picture->high;
    }
    g_autofree char *caption = g_strjoin(" · ", label, tile->caption, NULL);
    tile_set_caption(tile, "%s", caption);
    tile->highlighted = true;
    return tile;
}

Tile *display_build(const Display *display, const Workbench *workbench)
{
    const LiveSolve *live = workbench->live;
    const DisplayInput in = display_input(workbench);
    display = display_in_effect(display, live);
    Run *flipped = display->flips && live_solve_is_flipped(live) ? live_solve_ghost(live) : NULL;
    Tile *tile = build_for(display, &in);
    if (flipped)
        tile = flip(tile, display, workbench, flipped);
    /* A figure says whose result it shows. */
    const Run *run = flipped ? flipped : in.run;
    g_autofree char *label = display->flips && run && run->number ? run_label(run) : NULL;
    g_autofree char *title = g_strjoin(" · ", display_title(display, live), label, NULL);
    tile_set_title(tile, title);
    return tile;
}
