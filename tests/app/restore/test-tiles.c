/* A picture in tiles against the same picture solved whole. */
#include "app/restore/tile-grid.h"
#include "app/solving/replay.h"
#include "tests/app/restore/scene.h"

#include <math.h>

/* Returns the tiled run. */
static Run *assert_as_whole(PixelPlanes scene, const char *settings)
{
    g_autoptr(Problem) content = scene_content(scene);
    g_autofree char *in_tiles = g_strconcat(settings, " tile=40 threads=2", NULL),
                    *exact = g_strconcat(settings, " tol=1e-5", NULL);
    Run *tiled = must_solve(content, in_tiles);
    g_autoptr(Run) whole = must_solve(content, exact);
    g_assert_cmpuint(tiled->tiles, >=, 6);
    g_assert_cmpuint(whole->tiles, ==, 0);
    g_assert_cmpfloat(tiled->used.c, ==, whole->used.c);
    g_assert_cmpfloat(relative_distance(problem_unknowns(whole->problem), tiled->x, whole->x), <,
                      2 * tiled->used.tol);
    g_assert_cmpfloat_with_epsilon(tiled->penalty / whole->penalty, 1, 0.03);
    g_assert_cmpfloat_with_epsilon(tiled->residual_norm / whole->residual_norm, 1, 0.03);
    return tiled;
}

static void test_noise(void)
{
    g_auto(PixelPlanes) scene = scene_new(3, 70, 101);
    scene_add_noise(scene, 0.05, 1);
    g_autoptr(Run) run = assert_as_whole(scene, "mu=1e-4");
    g_autoptr(Engine) engine = engine_new();
    g_autoptr(Run) again = replay_run(engine, run, NULL);
    g_assert_cmpfloat(relative_distance(problem_unknowns(run->problem), again->x, run->x), <, 1e-3);
}

static void test_blur(void)
{
    g_auto(PixelPlanes) scene = scene_new(1, 70, 101);
    scene_add_noise(scene, 0.02, 1);
    run_unref(assert_as_whole(scene, "c=0.02 mu=1e-3 blur=motion blur-size=5 blur-angle=20"));
}

/* Both a large c and a wide hole tie pixels together beyond the first margin. */
static void test_wider_margins(void)
{
    g_auto(PixelPlanes) scene = scene_new(1, 70, 150);
    g_autoptr(Run) strong = assert_as_whole(scene, "c=2 mu=1e-3");
    g_assert_cmpuint(strong->tiles, >, 8);
    for (size_t i = 0; i < scene.height * scene.width; i++)
        if (i % scene.width > 15 && i % scene.width < 100)
            pixel_planes_hide(scene, i);
    run_unref(assert_as_whole(scene, "c=0.02 mu=0.01"));
}

static bool flag_is_set(void *flag)
{
    return *(const bool *)flag;
}

static void test_stop(void)
{
    g_auto(PixelPlanes) scene = scene_new(1, 70, 101);
    g_autoptr(Problem) content = scene_content(scene);
    const Settings settings = settings_from("c=0.05 tile=40 threads=1");
    g_autoptr(Engine) engine = engine_new();
    bool stops = false;
    engine_set_cancel(engine, flag_is_set, &stops);
    g_assert_true(engine_start(engine, content, &settings, false, NULL));
    g_assert_cmpint(engine_step(engine), ==, PDNCG_RUNNING);
    stops = true;
    g_assert_cmpint(engine_step(engine), ==, PDNCG_CANCELLED);
    g_autoptr(Run) run = engine_finish(engine);
    const size_t last = problem_unknowns(content) - 1;
    g_assert_cmpfloat(run->x[0], !=, scene.values[0]);
    g_assert_cmpfloat(run->x[last], ==, scene.values[last]);
    g_assert_nonnull(strstr(((Warning *)run->warnings->pdata[0])->text, "after 1 of 6 tiles"));
}

static void test_only_local(void)
{
    g_auto(PixelPlanes) scene = scene_new(1, 70, 101);
    g_autoptr(Problem) content = scene_content(scene);
    const char *const whole[] = {"", "tile=101", "tile=40 model=haar-frame", "tile=40 offset=true",
                                 "tile=40 residual=1"};
    for (size_t i = 0; i < G_N_ELEMENTS(whole); i++) {
        const Settings settings = settings_from(whole[i]);
        g_assert_cmpuint(tile_side(content, &settings), ==, 0);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/tiles/noise", test_noise);
    g_test_add_func("/tiles/blur", test_blur);
    g_test_add_func("/tiles/wider-margins", test_wider_margins);
    g_test_add_func("/tiles/stop", test_stop);
    g_test_add_func("/tiles/only-local", test_only_local);
    return g_test_run();
}
