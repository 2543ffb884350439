/* The table of settings. */
#include "app/settings/settings.h"

#include <math.h>
#include <string.h>

/* The last four are in the order of the library's enums. */
static const Choice NOISE_PLACES[] = {{"pixels", N_("The pixels")},
                                      {"readings", N_("The readings")}};
static const Choice PATTERNS[] = {
    {"auto", N_("Automatic")},
    {"uniform", N_("Uniform random")},
    {"variable", N_("Variable density")},
    {"lowest", N_("Lowest first")},
    {"radial", N_("Radial lines")},
    {"cartesian", N_("Cartesian lines")},
    {"regular", N_("Evenly spaced lines")},
    {"gaussian", N_("Gaussian entries")},
    {"signs", N_("±1 entries")},
};
static const Choice BLURS[] = {{"psf", N_("From the PSF")},
                               {"none", N_("None")},
                               {"gaussian", N_("Gaussian")},
                               {"disc", N_("Disc")},
                               {"motion", N_("Motion")}};
static const Choice METHODS[] = {
    {"pdncg", N_("pdNCG")}, {"newton", N_("Primal Newton-CG")}, {"pdhg", N_("PDHG")}};
static const Choice PROFILES[] = {{"default", N_("Default")}, {"paper", N_("The paper’s")}};
static const Choice CONTINUATIONS[] = {{"auto", N_("Automatic")},
                                       {"paper", N_("The paper’s")},
                                       {"off", N_("Off")},
                                       {"custom", N_("Custom")}};
static const Choice WARM_UPS[] = {{"off", N_("Off")}, {"auto", N_("Automatic")}, {"on", N_("On")}};
static const Choice PRECONDITIONERS[] = {{"auto", N_("Automatic")},
                                         {"exact", N_("Exact")},
                                         {"inner-cg", N_("Inner CG")},
                                         {"none", N_("None")},
                                         {"finest-level", N_("Finest level")},
                                         {"deblurring", N_("Deblurring")},
                                         {"diagonal", N_("Diagonal")}};

#define LISTED(function, list)                                                                     \
    static bool function(size_t index, Choice *choice)                                             \
    {                                                                                              \
        if (index < G_N_ELEMENTS(list))                                                            \
            *choice = (list)[index];                                                               \
        return index < G_N_ELEMENTS(list);                                                         \
    }

LISTED(noise_place_at, NOISE_PLACES)
LISTED(pattern_at, PATTERNS)
LISTED(blur_at, BLURS)
LISTED(method_at, METHODS)
LISTED(profile_at, PROFILES)
LISTED(continuation_at, CONTINUATIONS)
LISTED(warm_up_at, WARM_UPS)
LISTED(preconditioner_at, PRECONDITIONERS)

static bool operator_at(size_t index, Choice *choice)
{
    const PdncgOperatorInfo *info = pdncg_operator_info(index);
    if (info)
        *choice = (Choice){info->name, info->title};
    return info != NULL;
}

static bool model_at(size_t index, Choice *choice)
{
    const PdncgDictionaryInfo *info = index ? pdncg_dictionary_info(index - 1) : NULL;
    *choice = info ? (Choice){info->name, info->title} : (Choice){"auto", N_("Automatic")};
    return info || index == 0;
}

#define FIELD(type_, field) .type = SETTING_##type_, .offset = offsetof(Settings, field)
#define FOLDED .prominence = SETTING_FOLDED
#define ADDED .prominence = SETTING_ADDED
#define ALWAYS .prominence = SETTING_ALWAYS

static const Setting SETTINGS[] = {
    {"operator", N_("Operator"), N_("The transform whose outputs are measured."), SETTING_SAMPLING,
     FIELD(CHOICE, operator_name), "dct", .choice_at = operator_at, FOLDED},
    {"pattern", N_("Pattern"),
     N_("Which outputs are measured or, for a matrix, what its entries are."), SETTING_SAMPLING,
     FIELD(CHOICE, pattern), "auto", .choice_at = pattern_at, FOLDED},
    {"ratio", N_("Ratio"), N_("Readings for each pixel. More gives a better picture."),
     SETTING_SAMPLING, FIELD(REAL, ratio), "0.25", NULL, 1e-4, 1, FOLDED},
    {"scramble", N_("Scramble pixels"),
     N_("Shuffle the pixels before the transform, so that every reading sees every scale."),
     SETTING_SAMPLING, FIELD(SWITCH, scramble), "false", FOLDED},
    {"drop-mean", N_("Leave out the mean"),
     N_("Do not measure the mean brightness, which total variation cannot recover."),
     SETTING_SAMPLING, FIELD(SWITCH, drop_mean), "false", FOLDED},
    {"noise-psnr", N_("Noise"),
     N_("The PSNR, in dB, of the noisy picture that is measured. Higher is cleaner."),
     SETTING_SAMPLING, FIELD(REAL, noise_psnr), "none", N_("none"), 0.1, 300, .unit = "dB", FOLDED},
    {"noise-on", N_("Noise on"),
     N_("Whether the noise is added to the picture before it is measured, or to the readings."),
     SETTING_SAMPLING, FIELD(CHOICE, noise_on), "pixels", .choice_at = noise_place_at, FOLDED},
    {"colour", N_("Keep colour"),
     N_("Measure red, green and blue, rather than the luminance alone."), SETTING_SAMPLING,
     FIELD(SWITCH, colour), "false", FOLDED},
    {"seed", N_("Seed"),
     N_("Picks the random pattern and noise. A seed gives the same ones on every machine."),
     SETTING_SAMPLING, FIELD(INTEGER, seed), "1", NULL, 0, G_MAXINT, FOLDED},
    {"size", N_("Working size"),
     N_("A larger picture is reduced until its longer side has this many pixels."),
     SETTING_SAMPLING, FIELD(INTEGER, size), "full", N_("full"), 1, 65536, .unit = "px", FOLDED},
    {"axis-shift", N_("Axis shift"),
     N_("Moves a CT scan’s axis of rotation by this many pixels. A wrong axis draws arcs or "
        "rings."),
     SETTING_SAMPLING, FIELD(REAL, axis_shift), "0", NULL, -1e4, 1e4, .unit = "px",
     .is_for_scans = true, FOLDED},

    {"blur", N_("Blur"),
     N_("What blurred the picture: the PSF that it was opened with, if any, or a shape that can be "
        "varied."),
     SETTING_SAMPLING, FIELD(CHOICE, blur), "psf", .choice_at = blur_at, .is_for_pictures = true,
     FOLDED},
    {"blur-size", N_("Blur size"),
     N_("A Gaussian’s deviation, a disc’s radius or a streak’s length, in pixels."),
     SETTING_SAMPLING, FIELD(REAL, blur_size), "2", NULL, 0.1, 500, true, .is_for_pictures = true,
     FOLDED},
    {"blur-angle", N_("Angle"), N_("A streak’s direction, in degrees anticlockwise from level."),
     SETTING_SAMPLING, FIELD(REAL, blur_angle), "0", NULL, -360, 360, .is_for_pictures = true,
     FOLDED},
    {"region", N_("Region"),
     N_("Restore only this part: its left, top, width and height in the file’s pixels."),
     SETTING_SAMPLING, FIELD(REGION, region), "all", .is_for_pictures = true},

    {"model", N_("Model"),
     N_("What is assumed sparse. Automatic is itv for pictures and gabor for signals. In a sum "
        "such "
        "as itv+wavelet:0.3, a number weights the penalty before it."),
     SETTING_MODEL, FIELD(CHOICE, model), "auto", .choice_at = model_at, .is_sum = true, ALWAYS},
    {"levels", N_("Levels"),
     N_("The levels or scales of the dictionary. More reach coarser features and cost more."),
     SETTING_MODEL, FIELD(INTEGER, levels), "auto", N_("auto"), 1, 12},
    {"c", N_("c"), N_("The weight of the penalty. Raising it removes more noise, and more detail."),
     SETTING_MODEL, FIELD(REAL, c), "auto", N_("auto"), 1e-60, 1e60, true, ALWAYS},
    {"mu", N_("μ"),
     N_("Smooths the penalty near zero. Raising it makes the solve easier and the edges softer."),
     SETTING_MODEL, FIELD(REAL, mu), "auto", N_("auto"), 1e-60, 1e60, true, ALWAYS},
    {"rho", N_("ρ"),
     N_("Stands in for AᵀA in the preconditioner, relative to the data. Raising it moves the "
        "preconditioned spectrum down. It changes the work, not the picture."),
     SETTING_MODEL, FIELD(REAL, rho), "auto", N_("auto"), 1e-12, 1e12, true, ALWAYS,
     .changes_only_work = true},
    {"residual", N_("Residual"),
     N_("Chooses the c that leaves this misfit ‖Ax − b‖, to 1%. Give the norm of the noise, if you "
        "know it."),
     SETTING_MODEL, FIELD(REAL, residual), "none", N_("none"), 1e-60, 1e60, true, ADDED},
    {"chroma", N_("Chroma"),
     N_("How much more a colour picture’s changes of hue are penalised than its changes of "
        "brightness."),
     SETTING_MODEL, FIELD(REAL, chroma), "2", NULL, 0.01, 100, true, ADDED},
    {"min", N_("Minimum"), N_("No value of the result is below this."), SETTING_MODEL,
     FIELD(REAL, min), "none", N_("none"), -1e60, 1e60, .unset = -INFINITY, ADDED},
    {"max", N_("Maximum"), N_("No value of the result is above this."), SETTING_MODEL,
     FIELD(REAL, max), "none", N_("none"), -1e60, 1e60, .unset = INFINITY, ADDED},
    {"offset", N_("Fit an offset"),
     N_("Also fit one constant that was added to all readings, as by ambient light or AC "
        "coupling."),
     SETTING_MODEL, FIELD(SWITCH, fits_offset), "false", ADDED},

    {"method", N_("Method"), N_("The algorithm. All three seek the same minimiser."),
     SETTING_METHOD, FIELD(CHOICE, method), "pdncg", .choice_at = method_at},
    {"profile", N_("Profile"), N_("The fastest reliable settings, or exactly those of the paper."),
     SETTING_METHOD, FIELD(CHOICE, profile), "default", .choice_at = profile_at},
    {"warm-up", N_("Warm-up"),
     N_("Whether cheap first-order steps come before Newton’s. Automatic uses them where they pay, "
        "unless the schedule or the profile is set. Off is pure pdNCG."),
     SETTING_METHOD, FIELD(CHOICE, warm_up), "auto", .choice_at = warm_up_at},
    {"continuation", N_("Schedule"),
     N_("The easier problems that are solved on the way to c and μ."), SETTING_METHOD,
     FIELD(CHOICE, continuation), "auto", .choice_at = continuation_at, ALWAYS},
    {"stages", N_("Stages"),
     N_("A custom schedule, as c:mu:steps:on|off separated by commas. The last word switches the "
        "preconditioner; 0 steps goes on until they are short."),
     SETTING_METHOD, FIELD(STAGES, stages), ""},
    {"preconditioner", N_("Preconditioner"),
     N_("How systems with N are solved. Exact needs total variation or an orthonormal basis; "
        "finest-level needs the Haar frame, and deblurring needs total variation and a blur. "
        "Diagonal adds to N what A sees of each pixel."),
     SETTING_METHOD, FIELD(CHOICE, preconditioner), "auto", .choice_at = preconditioner_at},
    {"tol", N_("Tolerance"),
     N_("A converged result is within twice this of the minimiser, in relative distance."),
     SETTING_METHOD, FIELD(REAL, tol), "0.001", NULL, 1e-15, 0.5, true},
    {"eta", N_("η"),
     N_("How far PCG reduces its residual. Raising it makes steps cheaper and rougher."),
     SETTING_METHOD, FIELD(REAL, eta), "auto", N_("auto"), 1e-14, 0.99, true},
    {"tau1", N_("τ₁"), N_("The factor by which the line search shortens a step."), SETTING_METHOD,
     FIELD(REAL, tau1), "auto", N_("auto"), 0.01, 0.99},
    {"tau2", N_("τ₂"), N_("The share of the predicted decrease that a step must achieve."),
     SETTING_METHOD, FIELD(REAL, tau2), "auto", N_("auto"), 1e-12, 0.49, true},
    {"inner-iterations", N_("Inner iterations"),
     N_("The CG iterations in each use of the inner-CG preconditioner."), SETTING_METHOD,
     FIELD(INTEGER, inner_iterations), "auto", N_("auto"), 1, 1000},
    {"pdhg-step", N_("PDHG step"), N_("The primal step τ of PDHG; the dual step follows from it."),
     SETTING_METHOD, FIELD(REAL, pdhg_step), "auto", N_("auto"), 1e-120, 1e120, true},
    {"max-iterations", N_("Iteration limit"),
     N_("The most Newton or PDHG iterations. Automatic is 500 or 50000."), SETTING_METHOD,
     FIELD(INTEGER, max_iterations), "auto", N_("auto"), 1, 1e9},
    {"tile", N_("Tile"),
     N_("The side of the tiles in which a large picture is restored. One as large as the picture "
        "solves it whole."),
     SETTING_METHOD, FIELD(INTEGER, tile), "auto", N_("auto"), 16, 1e9, .unit = "px",
     .is_for_pictures = true},
    {"threads", N_("Threads"),
     N_("The threads that one solve uses. Automatic is one for each core, up to 4."),
     SETTING_METHOD, FIELD(INTEGER, threads), "auto", N_("auto"), 1, 64},
};

const Setting *setting_at(size_t index)
{
    return index < G_N_ELEMENTS(SETTINGS) ? &SETTINGS[index] : NULL;
}

const Setting *setting_find(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(SETTINGS); i++)
        if (strcmp(SETTINGS[i].name, name) == 0)
            return &SETTINGS[i];
    return NULL;
}

static unsigned position(bool (*choice_at)(size_t, Choice *), const char *name)
{
    Choice choice;
    unsigned index = 0;
    while (choice_at(index, &choice) && g_strcmp0(choice.name, name) != 0)
        index++;
    return index;
}

PdncgSettings settings_for_library(const Settings *settings)
{
    return (PdncgSettings){
        .size = sizeof(PdncgSettings),
        .c = settings->c,
        .mu = settings->mu,
        .rho = settings->rho,
        .tol = settings->tol,
        .eta = settings->eta,
        .tau1 = settings->tau1,
        .tau2 = settings->tau2,
        .pdhg_step = settings->pdhg_step,
        .stages = settings->stages.stages,
        .stage_count = settings->stages.count,
        .profile = position(profile_at, settings->profile),
        .method = position(method_at, settings->method),
        .continuation = position(continuation_at, settings->continuation),
        .preconditioner = position(preconditioner_at, settings->preconditioner),
        .inner_iterations = settings->inner_iterations,
        .max_iterations = settings->max_iterations,
        .warm_up = position(warm_up_at, settings->warm_up),
    };
}

void settings_take_resolved(Settings *settings, const PdncgSettings *resolved)
{
    settings->c = resolved->c;
    settings->mu = resolved->mu;
    settings->rho = resolved->rho;
    settings->eta = resolved->eta;
    settings->tau1 = resolved->tau1;
    settings->tau2 = resolved->tau2;
    settings->pdhg_step = resolved->pdhg_step;
    settings->inner_iterations = resolved->inner_iterations;
    settings->max_iterations = resolved->max_iterations;
    settings->preconditioner = PRECONDITIONERS[resolved->preconditioner].name;
    settings->warm_up = WARM_UPS[resolved->warm_up].name;
    settings->stages.count = resolved->stage_count;
    memcpy(settings->stages.stages, resolved->stages, resolved->stage_count * sizeof(PdncgStage));
}
