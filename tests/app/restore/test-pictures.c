/* Opening a picture, choosing its c, and writing it back. */
#include "app/import/result.h"
#include "app/project/project.h"
#include "app/restore/noise.h"
#include "app/simulate/sampling.h"
#include "tests/app/restore/scene.h"

#include <math.h>

static PixelPlanes pixels_of(const Problem *problem)
{
    return picture_readings(problem, problem->b, picture_all(problem));
}

static double error_of(Problem *content, const char *settings, PixelPlanes truth, double *c)
{
    g_autoptr(Run) run = must_solve(content, settings);
    g_auto(PixelPlanes) result = picture_result(run->problem, run->x);
    g_assert_cmpuint(run->warnings->len, ==, 0);
    *c = run->used.c;
    return scene_error(result, truth);
}

static void test_noise(void)
{
    const double deviation = 0.04;
    for (int holes = 0; holes < 2; holes++) {
        g_auto(PixelPlanes) scene = scene_new(1, 128, 128);
        g_autoptr(Problem) clean = scene_content(scene);
        g_assert_cmpfloat(noise_measure(clean).strongest, <, deviation / 10);
        scene_add_noise(scene, deviation, 1);
        g_autoptr(GRand) random = g_rand_new_with_seed(1);
        for (size_t i = 0; holes && i < scene.height * scene.width; i++)
            if (g_rand_boolean(random))
                pixel_planes_hide(scene, i);
        /* A burnt-out corner has no noise left. */
        for (size_t i = 0; i < (size_t)48 * 48; i++)
            pixel_planes_row(scene, 0, i / 48)[i % 48] = 1;
        g_autoptr(Problem) noisy = scene_content(scene);
        g_assert_cmpfloat_with_epsilon(noise_measure(noisy).strongest, deviation, deviation / 4);
    }
}

/* Neither half nor twice the automatic c is a decibel better, in any units. */
static void test_automatic_c(void)
{
    for (size_t variant = 0; variant < 3; variant++) {
        g_auto(PixelPlanes) truth = scene_new(variant == 2 ? 3 : 1, 96, 96),
                            noisy = scene_new(truth.planes, 96, 96);
        scene_add_noise(noisy, 0.05, variant ? 2 : 1);
        g_autoptr(Problem) content = scene_content(noisy);
        double c = 0, other = 0;
        const double error = error_of(content, "", truth, &c);
        for (int twice = 0; twice < 2; twice++) {
            g_autofree char *settings =
                g_strconcat("c=", number_text(twice ? 2 * c : c / 2, 3).text, NULL);
            g_assert_cmpfloat(error, <, 1.122 * error_of(content, settings, truth, &other));
        }
        for (size_t i = 0; i < noisy.planes * 96 * 96; i++)
            noisy.values[i] = 1000 * noisy.values[i] + 300;
        g_autoptr(Problem) counts = scene_content(noisy);
        error_of(counts, "", noisy, &other);
        g_assert_cmpfloat_with_epsilon(other / c, 1000, 20);
    }
}

static void assert_holes(const char *path, const char *flags, const double *hidden,
                         PixelPlanes truth)
{
    g_autoptr(Source) source = must_open(path, flags);
    g_auto(PixelPlanes) pixels = pixels_of(source->content);
    for (size_t i = 0; i < pixels.height * pixels.width; i++)
        g_assert_cmpint(!!isnan(pixels.values[i]), ==, hidden[i] > 0);
    double c = 0;
    g_assert_cmpfloat(error_of(source->content, "", truth, &c), <, 0.02);
}

static void test_holes(void)
{
    g_auto(PixelPlanes) truth = scene_new(3, 40, 48), damaged = scene_new(3, 40, 48),
                        mask = pixel_planes_new(1, 40, 48, NULL),
                        inverse = pixel_planes_new(1, 40, 48, NULL);
    for (size_t i = 0; i < (size_t)40 * 48; i++) {
        mask.values[i] = i % 48 == 20 || i / 48 == 9;
        inverse.values[i] = 1 - mask.values[i];
        damaged.values[i] = mask.values[i] > 0 ? NAN : damaged.values[i];
    }
    scene_write("nan.tif", damaged, NULL);
    scene_write("whole.png", truth, NULL);
    scene_write("alpha.png", truth, &(Raster){.alpha = inverse.values});
    scene_write("mask.png", mask, NULL);
    scene_write("inverse.npy", inverse, NULL);
    assert_holes("nan.tif", "--as picture", mask.values, truth);
    assert_holes("alpha.png", "--as picture", mask.values, truth);
    assert_holes("whole.png", "--mask mask.png", mask.values, truth);
    assert_holes("whole.png", "--mask inverse.npy", mask.values, truth);

    /* The constant side is missing even where it is the commoner. */
    for (size_t i = 0; i < truth.planes * 40 * 48; i++)
        damaged.values[i] = truth.values[i] * mask.values[i % ((size_t)40 * 48)];
    scene_write("lines.npy", damaged, NULL);
    g_autoptr(Problem) lines = must_import("lines.npy", "--mask mask.png"),
                       others = must_import("lines.npy", "--mask mask.png --missing white");
    g_assert_cmpuint(problem_readings(lines), ==, 40 + 48 - 1);
    g_assert_true(has_notice(lines->notices, "Black in mask.png"));
    g_assert_cmpuint(problem_readings(others), ==, (size_t)39 * 47);
}

static void test_bin_and_background(void)
{
    g_auto(PixelPlanes) scene = scene_new(1, 33, 50), psf = pixel_planes_new(1, 33, 50, NULL);
    for (size_t i = 0; i < (size_t)33 * 50; i++)
        psf.values[i] = 0.1 + (i == 16 * 50 + 25);
    scene_write("scene.npy", scene, NULL);
    scene_write("psf.npy", psf, NULL);
    const char *const flags[] = {"--psf psf.npy --bin 2 --background auto",
                                 "--psf psf.npy --bin 2 --background 0.1"};
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++) {
        g_autoptr(Source) source = must_open("scene.npy", flags[i]);
        g_autoptr(Problem) problem = must_sample(source, "region=10,4,20,8");
        g_assert_cmpuint(problem_entries(problem), ==, 1);
        g_assert_true(region_equal(problem->picture->place, (Region){5, 2, 10, 4}));
        const double *corner = pixel_planes_row(scene, 0, 4) + 10;
        g_assert_cmpfloat_with_epsilon(
            problem->b[0], (corner[0] + corner[1] + corner[50] + corner[51]) / 4 - 0.1, 1e-12);
    }
}

/* Written from a project that was opened again, so that must keep it all too. */
static void write_through_project(const char *path, const char *settings, const char *output)
{
    g_autoptr(Source) source = must_open(path, "--as picture");
    g_autoptr(Run) run = must_solve(source->content, settings);
    g_autoptr(Project) project = project_new(source, &run->asked);
    project_add_run(project, run);
    g_assert_true(project_save(project, "saved.pdncg", false, NULL));
    g_autoptr(Project) loaded = project_load("saved.pdncg", NULL, NULL);
    const Run *again = loaded->runs->pdata[0];
    assert_same_problem(again->problem, run->problem);
    g_autoptr(Problem) remade = must_sample(loaded->source, settings);
    assert_same_problem(remade, run->problem);
    g_assert_true(result_write(output, again->problem, again->x, NULL, NULL));
}

static void test_written_back(void)
{
    g_auto(PixelPlanes) scene = scene_new(3, 20, 24), alpha = scene_new(1, 20, 24);
    char header[200] = {[3] = (char)200, [8] = 2};
    memcpy(header + 12, "mntrRGB XYZ ", 13);
    memcpy(header + 36, "acsp", 5);
    g_autoptr(GBytes) profile = g_bytes_new(header, sizeof header);
    for (size_t size = 1; size <= 2; size++) {
        scene_write(
            "in.tif", scene,
            &(Raster){.type = {'u', size}, .range = 1, .alpha = alpha.values, .profile = profile});
        write_through_project("in.tif", "c=1e-7 tol=1e-7 blur=motion blur-size=1", "out.tif");
        g_autoptr(DataFile) in = must_read("in.tif"), out = must_read("out.tif");
        const StoredImage *before = in->images->pdata[0], *after = out->images->pdata[0];
        g_assert_true(g_bytes_equal(after->profile, profile));
        g_assert_cmpmem(after->samples,
                        (int)(after->height * after->width * stored_image_pixel_size(after)),
                        before->samples, (int)size * 20 * 24 * 4);
    }
}

static void test_twelve_bits(void)
{
    static const char PGM[] = "P2 3 2 4095 100 100 4000 100 100 4000\n";
    g_assert_true(g_file_set_contents("in.pgm", PGM, -1, NULL));
    write_through_project("in.pgm", "c=1e-7 tol=1e-7", "out.png");
    g_autoptr(DataFile) out = must_read("out.png");
    const StoredImage *image = out->images->pdata[0];
    g_assert_cmpfloat(number_read(image->format.type, stored_image_pixel(image, 1, 2)), ==, 4000);
}

static void test_array_units(void)
{
    static const char header[] =
        "\x93NUMPY\x01\x00\x3c\x00{'descr': '|u1', 'fortran_order': False, "
        "'shape': (2, 3), }\n\x0a\x14\x1e\xc8\xd2\xff";
    put_file("bytes.npy", header, sizeof header - 1);
    write_through_project("bytes.npy", "c=1e-7 tol=1e-7", "out.npy");
    g_autoptr(DataFile) out = must_read("out.npy");
    g_autofree double *values = array_to_reals(out->arrays->pdata[0], NULL);
    assert_near(values, (double[]){10, 20, 30, 200, 210, 255}, 6, 0.01);
}

static void test_refusals(void)
{
    g_auto(PixelPlanes) scene = scene_new(1, 20, 24), other = scene_new(1, 24, 20),
                        zeros = pixel_planes_new(1, 20, 24, NULL);
    scene_write("scene.png", scene, NULL);
    scene_write("other.png", other, NULL);
    scene_write("zeros.npy", zeros, NULL);
    assert_refused("scene.png", "--mask other.png", APP_ERROR_INPUT,
                   "24×20, but the picture is 20×24");
    assert_refused("scene.png", "--mask zeros.npy", APP_ERROR_INPUT, "hides everything");
    assert_refused("scene.png", "--mask zeros.npy --missing black", APP_ERROR_EMPTY,
                   "hides everything");
    assert_refused("scene.png", "--as picture --missing black", APP_ERROR_USAGE, "needs --mask");
    assert_refused("scene.png", "--as picture --bin 21", APP_ERROR_USAGE, "1 to 20");
    assert_refused("scene.png", "--background dark", APP_ERROR_USAGE, "a number or auto");
    zeros.values[0] = 1;
    zeros.values[1] = -1;
    scene_write("edge.npy", zeros, NULL);
    assert_refused("scene.png", "--psf edge.npy", APP_ERROR_INPUT,
                   "edge.npy: the PSF sums to zero");
    g_autoptr(Source) source = must_open("scene.png", "--as picture");
    const Settings outside = settings_from("region=10,0,15,20");
    GError *error = NULL;
    g_assert_null(source_problem(source, &outside, &error));
    assert_error(&error, APP_ERROR_INPUT, "does not lie within");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/pictures/noise", test_noise);
    g_test_add_func("/pictures/automatic-c", test_automatic_c);
    g_test_add_func("/pictures/holes", test_holes);
    g_test_add_func("/pictures/bin-and-background", test_bin_and_background);
    g_test_add_func("/pictures/written-back", test_written_back);
    g_test_add_func("/pictures/twelve-bits", test_twelve_bits);
    g_test_add_func("/pictures/array-units", test_array_units);
    g_test_add_func("/pictures/refusals", test_refusals);
    return run_in_scratch_folder();
}
