/* Automatic c under a blur, against the best c for the truth. */
#include "app/restore/psf.h"
#include "app/simulate/sampling.h"
#include "app/simulate/scenes.h"
#include "best-c.h"
#include "cases.h"
#include "tests/app/restore/scene.h"

static void check_loss(const Run *chosen, double most_lost)
{
    const CGrid grid = {.steps_per_octave = 2, .most_steps = 12, .clear_rise = 0.1};
    double best_c = 0;
    const double lost = decibels_lost(chosen, grid, &best_c);
    g_test_message("c = %.3g loses %.2f dB against %.3g", chosen->used.c, lost, best_c);
    g_assert_cmpfloat(lost, <, most_lost);
}

typedef struct {
    size_t side;
    const char *settings;
} Simulated;

/* Up to 6000 readings a trial is a Newton solve, and beyond that a few first-order steps. */
static const Simulated NEWTON_TRIALS = {64, "noise-psnr=40"}, NOISY = {64, "noise-psnr=26"},
                       FIRST_ORDER_TRIALS = {96, "noise-psnr=40"};

static void test_cross_validation(const void *data)
{
    const Simulated *simulated = data;
    const size_t side = simulated->side;
    Settings settings = settings_from("operator=blur scramble=false ratio=1 noise-on=readings");
    g_assert_true(settings_apply(&settings, simulated->settings, NULL));
    g_autoptr(Source) source = source_from_original("", scene_harbour(side), side, side, false);
    g_autoptr(Problem) problem = source_problem(source, &settings, NULL);
    g_autoptr(Run) chosen = solve_afresh(problem, settings, NULL, 0);
    g_assert_cmpuint(chosen->trials->len, >, 0);
    check_loss(chosen, 0.2);
}

typedef struct {
    const char *psf;
    double noise;
    double most_lost; /* dB */
} Blurred;

/* One formula serves every PSF. Under a streak, this scene would do best with a third of its c. */
static const Blurred GAUSSIAN = {"gaussian:1.2", 0.01, 0.5}, DISC = {"disc:2.5", 0.02, 0.5},
                     MOTION = {"motion:9:30", 0.01, 1.5};

/* A picture gets no search: its c follows from its noise and its PSF. */
static void test_picture(const void *data)
{
    const Blurred *blurred = data;
    const size_t side = 96;
    Settings settings = settings_defaults();
    g_assert_true(psf_parse_shape(blurred->psf, &settings, NULL));
    g_auto(Grid) psf = psf_for_settings(&(PictureInfo){.bin = 1}, &settings);
    g_auto(PixelPlanes) scene = {scene_harbour(side), 1, side, side};
    g_auto(PixelPlanes) picture = scene_blur(scene, psf);
    g_auto(PixelPlanes) truth = pixel_planes_crop(
        scene, (Region){psf.width / 2, psf.height / 2, picture.width, picture.height});
    scene_add_noise(picture, blurred->noise, 1);
    scene_write("picture.npy", picture, NULL);
    scene_write("truth.npy", truth, NULL);
    g_autofree char *flags = g_strconcat("--truth truth.npy --psf ", blurred->psf, NULL);
    g_autoptr(Source) source = must_open("picture.npy", flags);
    g_autoptr(Run) chosen = must_solve(source->content, "");
    g_assert_cmpuint(chosen->trials->len, ==, 0);
    /* The unknown's border is hardly seen, so AᵀA has an uneven diagonal. */
    g_assert_cmpstr(chosen->used.preconditioner, ==, "diagonal");
    check_loss(chosen, blurred->most_lost);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/blur-choice/search/newton", &NEWTON_TRIALS, test_cross_validation);
    g_test_add_data_func("/blur-choice/search/noisy", &NOISY, test_cross_validation);
    g_test_add_data_func("/blur-choice/search/first-order", &FIRST_ORDER_TRIALS,
                         test_cross_validation);
    g_test_add_data_func("/blur-choice/picture/gaussian", &GAUSSIAN, test_picture);
    g_test_add_data_func("/blur-choice/picture/disc", &DISC, test_picture);
    g_test_add_data_func("/blur-choice/picture/motion", &MOTION, test_picture);
    return run_in_scratch_folder();
}
