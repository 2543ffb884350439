#include "tests/app/restore/scene.h"

#include "app/base/portable-math.h"
#include "app/formats/write-file.h"

#include <math.h>

PixelPlanes scene_new(size_t planes, size_t height, size_t width)
{
    const PixelPlanes scene = pixel_planes_new(planes, height, width, NULL);
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    for (size_t i = 0; i < planes * height * width; i++)
        scene.values[i] = 0.4 + 0.1 * (double)(i % width) / (double)width;
    for (size_t disc = 0; disc <= height * width / 900; disc++) {
        const double x = g_rand_double(random) * (double)width;
        const double y = g_rand_double(random) * (double)height;
        const double level = g_rand_double_range(random, 0.2, 0.7);
        for (size_t plane = 0; plane < planes; plane++)
            for (size_t i = 0; i < height * width; i++)
                if (hypot((double)(i % width) - x, floor((double)i / (double)width) - y) < 7)
                    pixel_planes_row(scene, plane, 0)[i] =
                        level + 0.05 * (double)((plane + disc) % 3);
    }
    return scene;
}

void scene_add_noise(PixelPlanes scene, double deviation, size_t side)
{
    g_auto(PixelPlanes) white =
        pixel_planes_new(scene.planes, scene.height + side - 1, scene.width + side - 1, NULL);
    Random random = random_start(3, STREAM_NOISE);
    for (size_t i = 0; i < white.planes * white.height * white.width; i++)
        white.values[i] = random_gaussian(&random);
    double *box = g_new(double, side *side);
    for (size_t i = 0; i < side * side; i++)
        box[i] = deviation / (double)side;
    g_auto(Grid) kernel = grid_take(box, side, side);
    g_auto(PixelPlanes) noise = scene_blur(white, kernel);
    for (size_t i = 0; i < scene.planes * scene.height * scene.width; i++)
        scene.values[i] += noise.values[i];
}

PixelPlanes scene_blur(PixelPlanes scene, Grid psf)
{
    const PixelPlanes blurred = pixel_planes_new(scene.planes, scene.height + 1 - psf.height,
                                                 scene.width + 1 - psf.width, NULL);
    for (size_t plane = 0; plane < scene.planes; plane++)
        for (size_t row = 0; row < blurred.height; row++)
            for (size_t k = 0; k < psf.height * psf.width; k++) {
                const double *from =
                    pixel_planes_row(scene, plane, row + psf.height - 1 - k / psf.width) +
                    psf.width - 1 - k % psf.width;
                for (size_t column = 0; column < blurred.width; column++)
                    pixel_planes_row(blurred, plane, row)[column] +=
                        grid_values(psf)[k] * from[column];
            }
    return blurred;
}

double scene_error(PixelPlanes a, PixelPlanes b)
{
    g_assert_true(a.planes == b.planes && a.height == b.height && a.width == b.width);
    return relative_distance(a.planes * a.height * a.width, a.values, b.values);
}

void scene_write(const char *path, PixelPlanes scene, const Raster *shape)
{
    Raster raster = shape ? *shape : (Raster){0};
    raster.values = scene.values;
    raster.height = scene.height;
    raster.width = scene.width;
    raster.channels = scene.planes;
    raster.planar = true;
    g_autoptr(GError) error = NULL;
    raster_write(path, &raster, NULL, &error);
    g_assert_no_error(error);
}

Problem *scene_content(PixelPlanes scene)
{
    PixelPlanes copy = pixel_planes_crop(scene, (Region){0, 0, scene.width, scene.height});
    return picture_content_new(&copy, false, &(PictureInfo){.white = 1, .bin = 1}, NULL);
}

Run *must_solve(Problem *content, const char *assignments)
{
    const Settings settings = settings_from(assignments);
    g_autoptr(GError) error = NULL;
    g_autoptr(Engine) engine = engine_new();
    g_autoptr(Problem) problem = picture_problem_for(content, &settings, NULL, &error);
    g_assert_no_error(error);
    Run *run = engine_solve(engine, problem, &settings, false, &error);
    g_assert_no_error(error);
    g_assert_cmpstr(run_status_name(run), ==, "converged");
    return run;
}
