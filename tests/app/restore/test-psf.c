/* Point-spread functions against their moments, and the blur against a direct sum. */
#include "app/restore/psf.h"
#include "tests/app/restore/scene.h"

#include <math.h>

/* With x to the right and y up, from (rows / 2, columns / 2). */
static double moment(Grid psf, int x_power, int y_power)
{
    const size_t middle_row = psf.height / 2, middle_column = psf.width / 2;
    double sum = 0;
    for (size_t row = 0; row < psf.height; row++)
        for (size_t column = 0; column < psf.width; column++)
            sum += grid_values(psf)[row * psf.width + column] *
                   pow((double)column - (double)middle_column, x_power) *
                   pow((double)middle_row - (double)row, y_power);
    return sum;
}

static Grid shape(const char *text, size_t bin)
{
    Settings settings = settings_defaults();
    g_assert_true(psf_parse_shape(text, &settings, NULL));
    const Grid psf = psf_for_settings(&(PictureInfo){.bin = bin}, &settings);
    g_assert_cmpfloat_with_epsilon(moment(psf, 0, 0), 1, 1e-12);
    g_assert_cmpfloat_with_epsilon(hypot(moment(psf, 1, 0), moment(psf, 0, 1)), 0, 1e-9);
    return psf;
}

static void test_shapes(void)
{
    g_auto(Grid) gaussian = shape("gaussian:6", 2), disc = shape("disc:6.5", 1),
                 level = shape("motion:9:0", 1), slanted = shape("motion:30:30", 1),
                 point = shape("disc:0.1", 1);
    g_assert_cmpfloat_with_epsilon(moment(gaussian, 2, 0), 9, 0.02);
    g_assert_cmpfloat_with_epsilon(moment(disc, 0, 2), 6.5 * 6.5 / 4 + 1.0 / 12, 0.05);
    g_assert_true(level.height == 1 && level.width == 9);
    for (size_t i = 0; i < 9; i++)
        g_assert_cmpfloat_with_epsilon(grid_values(level)[i], 1.0 / 9, 1e-12);
    g_assert_cmpfloat_with_epsilon(moment(slanted, 1, 1), 75 * sin(G_PI / 6) * cos(G_PI / 6), 0.2);
    g_assert_cmpuint(point.height * point.width, ==, 1);
    const char *const wrong[] = {"gaussian", "gaussian:0", "disc:2:3", "motion:9", "motion:9:up"};
    for (size_t i = 0; i < G_N_ELEMENTS(wrong); i++)
        g_assert_false(psf_parse_shape(wrong[i], &(Settings){0}, NULL));
}

/* Trimming and binning must leave the light where it was. */
static void test_centre(void)
{
    for (size_t side = 20; side <= 21; side++) {
        g_auto(PixelPlanes) pixels = pixel_planes_new(1, side, side, NULL);
        pixel_planes_row(pixels, 0, side / 2 - 6)[side / 2 + 3] = 5;
        for (size_t bin = 1; bin <= 3; bin += 2) {
            g_auto(Grid) psf = psf_from_pixels(pixels, bin, NULL);
            g_assert_cmpuint(psf.height, ==, 12 / bin + 1);
            g_assert_cmpfloat_with_epsilon(moment(psf, 1, 0), 3.0 / (double)bin, 1e-12);
            g_assert_cmpfloat_with_epsilon(moment(psf, 0, 1), 6.0 / (double)bin, 1e-12);
        }
    }
}

/* A PSF that is one point off centre shifts the picture, and restoring shifts it back. */
static void test_convolved(void)
{
    g_auto(PixelPlanes) scene = scene_new(1, 30, 36), point = pixel_planes_new(1, 4, 6, NULL);
    point.values[0] = 1; /* two up and three left of (2, 3) */
    g_auto(PixelPlanes) moved = pixel_planes_crop(scene, (Region){3, 2, 30, 24});
    scene_write("moved.npy", moved, NULL);
    scene_write("point.npy", point, NULL);
    g_autoptr(Source) source = must_open("moved.npy", "--psf point.npy");
    g_autoptr(Run) run = must_solve(source->content, "c=1e-5");
    g_auto(PixelPlanes) result = picture_result(run->problem, run->x);
    g_assert_true(result.height == 24 && result.width == 30);
    const Region seen = {3, 2, 27, 22};
    g_auto(PixelPlanes) found = pixel_planes_crop(result, seen),
                        expected = pixel_planes_crop(scene, seen);
    g_assert_cmpfloat(scene_error(found, expected), <, 3e-3);
}

static void test_deblurred(void)
{
    g_auto(Grid) psf = shape("motion:11:30", 1);
    g_auto(PixelPlanes) scene = scene_new(1, 72, 80), blurred = scene_blur(scene, psf),
                        truth = pixel_planes_crop(scene, (Region){psf.width / 2, psf.height / 2,
                                                                  blurred.width, blurred.height});
    scene_add_noise(blurred, 0.003, 1);
    scene_write("blurred.npy", blurred, NULL);
    scene_write("truth.npy", truth, NULL);
    g_autoptr(Source) source = must_open("blurred.npy", "--psf motion:11:30 --truth truth.npy");
    g_autoptr(Run) run = must_solve(source->content, "");
    g_auto(PixelPlanes) result = picture_result(run->problem, run->x);
    g_assert_cmpfloat(scene_error(result, truth), <, scene_error(blurred, truth) / 3);
    g_assert_cmpfloat_with_epsilon(run->metrics.relative_error, scene_error(result, truth), 1e-12);
    g_assert_cmpuint(run->warnings->len, ==, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/psf/shapes", test_shapes);
    g_test_add_func("/psf/centre", test_centre);
    g_test_add_func("/psf/convolved", test_convolved);
    g_test_add_func("/psf/deblurred", test_deblurred);
    return run_in_scratch_folder();
}
