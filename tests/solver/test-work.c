/* What solves cost, in counts rather than time, and which preconditioner `auto` takes. A constant
 * that only sets the speed can break without making any result wrong, so only these tests see it.
 */
#include "support.h"

#include <math.h>

enum {
    SIDE = 64,
    SEEDS = 3 /* counts are summed over these, so that one step more or less hardly shows */
};

typedef struct {
    long warm_up_steps, newton_steps, pcg_iterations, transforms;
} Work;

typedef struct {
    const char *name;
    Recipe recipe;          /* its side is SIDE unless it says otherwise */
    PdncgSettings settings; /* c is in units of the gain */
    Work usual;
} Pinned;

#define WARMED .warm_up = PDNCG_WARM_UP_AUTO

/* The test prints each row's counts. Put them here when a change is meant to move them. */
static const Pinned PINNED[] = {
    {"scrambled-dct",
     {"dct", .ratio = 0.25, .scramble = true},
     {.c = 4e-3, WARMED},
     {192, 9, 114, 632}},
    {"pure", {"dct", .ratio = 0.25, .scramble = true}, {.c = 4e-3}, {0, 37, 255, 586}},
    {"paper",
     {"dct", .ratio = 0.25, .scramble = true},
     {.c = 0.02, .profile = PDNCG_PROFILE_PAPER},
     {0, 53, 515, 1136}},
    {"tight",
     {"walsh", .ratio = 0.4, .scramble = true},
     {.c = 0.02, .tol = 1e-6, WARMED},
     {832, 11, 46, 1790}},
    {"loose",
     {"walsh", .ratio = 0.2, .scramble = true},
     {.c = 1e-3, .tol = 1e-2, WARMED},
     {112, 22, 424, 1116}},
    {"wide-gaps", {"fourier", .ratio = 0.2}, {.c = 2e-3, WARMED}, {976, 16, 1176, 4338}},
    {"inpainting", {"pixels", .ratio = 0.3}, {.c = 5e-3, WARMED}, {528, 15, 22, 1132}},
    {"denoising", {"pixels", .ratio = 1}, {.c = 0.03, WARMED}, {96, 13, 16, 250}},
    {"blur", {"blur", .ratio = 1}, {.c = 1e-3, WARMED}, {88, 14, 149, 508}},
    {"convolution", {"convolution", .ratio = 1}, {.c = 3e-3, WARMED}, {0, 41, 406, 895}},
    {"colour",
     {"dct", .scramble = true, .channels = 3, .chroma = 2},
     {.c = 0.01, WARMED},
     {104, 17, 188, 621}},
    {"bounds",
     {"dct", .scramble = true, .is_bounded = true},
     {.c = 0.01, WARMED},
     {88, 37, 95, 443}},
    {"coils",
     {"fourier", .ratio = 0.3, .coils = 3, .is_complex = true},
     {.c = 0.01, WARMED},
     {0, 31, 238, 541}},
    {"radon", {"radon", .height = 40, .ratio = 1}, {.c = 3e-3, WARMED}, {0, 43, 656, 1399}},
    {"anisotropic", {"dct", "atv", .scramble = true}, {.c = 0.01, WARMED}, {144, 11, 68, 448}},
    {"frame",
     {"dct", "haar-frame", .height = 40, .scramble = true},
     {.c = 3e-3, .mu = 1e-3, WARMED},
     {72, 6, 129, 414}},
    {"basis",
     {"dct", "haar", .height = 32, .scramble = true},
     {.c = 0.02, .mu = 1e-3, WARMED},
     {216, 12, 111, 930}},
};

static Trial *draw(Recipe recipe, guint32 seed)
{
    recipe.width = recipe.height = recipe.height ? recipe.height : SIDE;
    recipe.noise = 0.05;
    recipe.seed = seed;
    return trial_new(recipe);
}

static const PdncgState *start(Trial *trial, PdncgSettings settings)
{
    settings.c *= pdncg_solver_scale(trial->solver)->gain;
    settings.mu = settings.mu > 0 ? settings.mu : 1e-4;
    return trial_start(trial, settings, false);
}

static void add_solve(Work *work, Trial *trial, PdncgSettings settings)
{
    const PdncgState *state = start(trial, settings);
    while (state->status == PDNCG_RUNNING) {
        pdncg_solver_step(trial->solver);
        work->newton_steps += !state->is_warm_up;
    }
    g_assert_cmpint(state->status, ==, PDNCG_CONVERGED);
    work->warm_up_steps += state->warm_up_steps;
    work->pcg_iterations += state->total_pcg_iterations;
    work->transforms += state->transforms;
}

/* Too little work is suspect too: it is how a stopping test that has grown lax shows. */
static void check_count(const char *what, long count, long usual, long step)
{
    if (fabs((double)(count - usual)) <= 0.1 * (double)usual + (double)step)
        return;
    g_test_message("%ld %s, where %ld are usual", count, what, usual);
    g_test_fail();
}

static void test_counts(const void *data)
{
    const Pinned *pinned = data;
    Work work = {0};
    for (guint32 seed = 1; seed <= SEEDS; seed++) {
        g_autoptr(Trial) trial = draw(pinned->recipe, seed);
        add_solve(&work, trial, pinned->settings);
    }
    g_test_message("%s: {%ld, %ld, %ld, %ld}", pinned->name, work.warm_up_steps, work.newton_steps,
                   work.pcg_iterations, work.transforms);
    check_count("warm-up steps", work.warm_up_steps, pinned->usual.warm_up_steps, 8);
    check_count("Newton steps", work.newton_steps, pinned->usual.newton_steps, 2);
    check_count("PCG iterations", work.pcg_iterations, pinned->usual.pcg_iterations, 4);
    check_count("transforms", work.transforms, pinned->usual.transforms, 16);
}

typedef struct {
    const char *name;
    Recipe recipe;
    PdncgSettings settings;
    PdncgPreconditioner expected;
} Choice;

/* The rules of docs/method.md, with c/μ a factor of two or so to each side of their limits. */
static const Choice CHOICES[] = {
    {"denoising", {"pixels", .ratio = 1}, {.c = 0.03}, PDNCG_PRECONDITIONER_DIAGONAL},
    {"holes", {"pixels", .ratio = 0.3}, {.c = 5e-3}, PDNCG_PRECONDITIONER_DIAGONAL},
    {"holes-with-rho",
     {"pixels", .ratio = 0.3},
     {.c = 5e-3, .rho = 0.5},
     PDNCG_PRECONDITIONER_EXACT},
    {"blur-with-holes", {"blur", .ratio = 0.3}, {.c = 1e-3}, PDNCG_PRECONDITIONER_DIAGONAL},
    {"soft-blur", {"blur", .ratio = 1}, {.c = 1.6e-3}, PDNCG_PRECONDITIONER_DEBLURRING},
    {"stiff-blur", {"blur", .ratio = 1}, {.c = 7e-3}, PDNCG_PRECONDITIONER_EXACT},
    {"soft-dct",
     {"dct", .scramble = true},
     {.c = 1.5e-4, .mu = 1e-3},
     PDNCG_PRECONDITIONER_DEBLURRING},
    {"stiff-dct", {"dct", .scramble = true}, {.c = 6e-4, .mu = 1e-3}, PDNCG_PRECONDITIONER_EXACT},
    {"colour", {"dct", .scramble = true, .channels = 3}, {.c = 0.01}, PDNCG_PRECONDITIONER_EXACT},
    {"coils", {"fourier", .coils = 8, .is_complex = true}, {.c = 0.01}, PDNCG_PRECONDITIONER_EXACT},
    {"matrix", {"matrix"}, {.c = 0.01}, PDNCG_PRECONDITIONER_EXACT},
    {"radon", {"radon", .ratio = 1}, {.c = 3e-3}, PDNCG_PRECONDITIONER_EXACT},
    {"sum",
     {"dct", .scramble = true, .second_model = "wavelet", .kappa = 0.1},
     {.c = 0.01},
     PDNCG_PRECONDITIONER_EXACT},
    {"basis",
     {"dct", "haar", .scramble = true},
     {.c = 0.02, .mu = 1e-3},
     PDNCG_PRECONDITIONER_EXACT},
    {"frame",
     {"dct", "haar-frame", .scramble = true},
     {.c = 3e-3, .mu = 1e-3},
     PDNCG_PRECONDITIONER_NONE},
    {"paper",
     {"pixels", .ratio = 0.3},
     {.c = 5e-3, .profile = PDNCG_PROFILE_PAPER},
     PDNCG_PRECONDITIONER_EXACT},
    {"paper-frame",
     {"dct", "haar-frame"},
     {.c = 3e-3, .mu = 1e-3, .profile = PDNCG_PROFILE_PAPER},
     PDNCG_PRECONDITIONER_INNER_CG},
};

static void test_choice(const void *data)
{
    const Choice *choice = data;
    Recipe recipe = choice->recipe;
    recipe.height = 36;
    g_autoptr(Trial) trial = draw(recipe, 1);
    start(trial, choice->settings);
    g_assert_cmpint(pdncg_solver_settings(trial->solver)->preconditioner, ==, choice->expected);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (const Pinned *row = PINNED; row < PINNED + G_N_ELEMENTS(PINNED); row++) {
        g_autofree char *path = g_strconcat("/work/counts/", row->name, NULL);
        g_test_add_data_func(path, row, test_counts);
    }
    for (const Choice *row = CHOICES; row < CHOICES + G_N_ELEMENTS(CHOICES); row++) {
        g_autofree char *path = g_strconcat("/work/preconditioner/", row->name, NULL);
        g_test_add_data_func(path, row, test_choice);
    }
    return g_test_run();
}
