/* What is saved opens: seeded sources of every kind, with all that each can carry. */
#include "app/formats/write-file.h"
#include "app/import/result.h"
#include "app/import/source-kinds.h"
#include "app/problem/mask.h"
#include "app/project/project.h"
#include "app/restore/picture-problem.h"
#include "app/simulate/sampling.h"
#include "app/solving/replay.h"
#include "tests/app/support/entries.h"
#include "tests/app/support/helpers.h"

#include <math.h>
#include <string.h>

enum {
    SEEDS = 24,
    HEIGHT = 8,
    WIDTH = 16,
    PIXELS = HEIGHT * WIDTH,
    /* Enough for any array below. */
    NUMBERS = 48 * PIXELS
};

typedef struct {
    GRand *random;
    double *values; /* from 0 to 1 */
    GString *flags, *settings;
} Draw;

static bool toss(const Draw *draw)
{
    return g_rand_boolean(draw->random);
}

static void perhaps(const Draw *draw, GString *words, const char *more)
{
    if (toss(draw))
        g_string_append_printf(words, " %s", more);
}

static void put_array(const char *path, NpyView view)
{
    g_assert_true(npy_write(path, &view, NULL));
}

/* A sound header, and then every byte value. */
static GBytes *make_profile(size_t channels)
{
    uint8_t profile[132 + 256] = {[2] = 1, [3] = 132, [8] = 2,     [70] = 0xf6, 0xd6,
                                  0,       1,         [78] = 0xd3, 0x2d};
    g_strlcpy((char *)profile + 12, channels == 3 ? "mntrRGB XYZ " : "mntrGRAYXYZ ", 13);
    memcpy(profile + 36, (char[]){'a', 'c', 's', 'p'}, 4);
    for (size_t i = 0; i < 256; i++)
        profile[132 + i] = (uint8_t)(i * 37);
    return g_bytes_new(profile, sizeof profile);
}

static const char *put_image(const Draw *draw)
{
    Raster raster = {
        draw->values, HEIGHT, WIDTH, .channels = toss(draw) ? 3 : 1, .type = {'u', 1U + toss(draw)},
        .range = 1};
    g_autoptr(GBytes) profile = toss(draw) ? make_profile(raster.channels) : NULL;
    raster.profile = profile;
    raster.alpha = toss(draw) ? draw->values + 12 * (size_t)PIXELS : NULL;
    raster.spacing = toss(draw) ? (Spacing){0.5, 0.25, toss(draw)} : (Spacing){0};
    raster.colours.gamma = toss(draw) ? 100000 : 0;
    const char *path = toss(draw) ? "in.png" : "in.tif";
    raster.slices = g_str_equal(path, "in.tif") && toss(draw) ? 3 : 0;
    g_assert_true(raster_write(path, &raster, NULL, NULL));
    return path;
}

static const char *make_picture(const Draw *draw)
{
    put_array("psf.npy", (NpyView)REALS(draw->values, 3, 2));
    put_array("mask.npy", (NpyView)REALS(draw->values + PIXELS, HEIGHT, WIDTH));
    put_array("in.npy", (NpyView)COMPLEX(draw->values, HEIGHT, WIDTH));
    put_array("truth.npy", (NpyView)COMPLEX(draw->values + 1, HEIGHT, WIDTH));
    const bool is_complex = g_rand_double(draw->random) < 0.25;
    perhaps(draw, draw->flags, toss(draw) ? "--psf psf.npy" : "--psf disc:1");
    perhaps(draw, draw->flags, "--mask mask.npy");
    perhaps(draw, draw->flags, "--bin 2");
    perhaps(draw, draw->flags, is_complex ? "--truth truth.npy --bin 1" : "--background auto");
    perhaps(draw, draw->settings, toss(draw) ? "region=2,2,10,6" : "tile=16");
    perhaps(draw, draw->settings, "blur=motion blur-size=2");
    return is_complex ? "in.npy" : put_image(draw);
}

static const char *make_original(const Draw *draw)
{
    static const char *const OPERATORS[] = {"dct",         "fourier", "walsh01", "pixels",
                                            "convolution", "radon",   "matrix",  "blocks"};
    g_string_append_printf(draw->settings, " operator=%s",
                           OPERATORS[g_rand_int_range(draw->random, 0, G_N_ELEMENTS(OPERATORS))]);
    perhaps(draw, draw->settings, "colour=true");
    perhaps(draw, draw->settings, "noise-psnr=30");
    perhaps(draw, draw->settings, "scramble=true");
    return put_image(draw);
}

static const char *make_set(const Draw *draw)
{
    const size_t coils = toss(draw) ? 2 : 1;
    const double *maps = coils > 1 ? draw->values + PIXELS : NULL;
    draw->values[5] = toss(draw) ? NAN : 0.5;
    put_npz("in.npz", (Entry[]){{"operator", {NPY_TEXT, "fourier"}},
                                {"shape", WHOLE(HEIGHT, WIDTH)},
                                {"b", COMPLEX(draw->values, coils, PIXELS)},
                                {"weights", REALS(toss(draw) ? draw->values + 9 : NULL, PIXELS)},
                                {"spacing", REALS(toss(draw) ? draw->values : NULL, 2)},
                                {"sensitivities", COMPLEX(maps, coils, HEIGHT, WIDTH)},
                                {0}});
    perhaps(draw, draw->flags, "--keep 0.5");
    return "in.npz";
}

static const char *make_sinogram(const Draw *draw)
{
    put_array("in.npy", (NpyView)REALS(draw->values, HEIGHT, toss(draw) ? 3 : 1, WIDTH));
    g_string_append(draw->flags, " --view-axis 0 --angles 0:170 --counts no");
    perhaps(draw, draw->flags, "--fan 40:60:1");
    perhaps(draw, draw->flags, "--bin 2 --views 5");
    perhaps(draw, draw->settings, "axis-shift=0.5");
    return "in.npy";
}

static const char *make_kspace(const Draw *draw)
{
    put_array("in.npy", (NpyView)COMPLEX(draw->values, toss(draw) ? 2 : 1, 3, HEIGHT, WIDTH));
    put_array("maps.npy", (NpyView)COMPLEX(draw->values + 20 * (size_t)PIXELS, 3, HEIGHT, WIDTH));
    g_string_append(draw->flags, " --kspace centred --coil-axis 1");
    perhaps(draw, draw->flags, "--sensitivities maps.npy");
    perhaps(draw, draw->flags, "--virtual-coils 2");
    perhaps(draw, draw->settings, "pattern=cartesian ratio=0.5");
    return "in.npy";
}

static const char *make_hadamard(const Draw *draw)
{
    put_array("in.npy", (NpyView)REALS(draw->values, 2 * (size_t)PIXELS));
    g_string_append(draw->flags, " --hadamard sequency --pairs halves --shape 8x16");
    perhaps(draw, draw->flags, "--keep 0.5 --truth all");
    return "in.npy";
}

/* With the one byte that has no negative, and a pattern that comes twice. */
static const char *make_matrix(const Draw *draw)
{
    const size_t readings = 40;
    for (size_t i = 0, is_whole = toss(draw); is_whole && i < readings * PIXELS; i++)
        draw->values[i] = floor(256 * draw->values[i]) - 128;
    if (toss(draw))
        memcpy(draw->values, draw->values + PIXELS, PIXELS * sizeof(double));
    put_npz("in.npz", (Entry[]){{"A", REALS(draw->values, readings, PIXELS)},
                                {"b", REALS(draw->values + readings * PIXELS, readings)},
                                {0}});
    g_string_append(draw->flags, toss(draw) ? " --shape 8x16" : " --shape 128");
    return "in.npz";
}

static const struct {
    const char *kind;
    const char *(*make)(const Draw *draw);
} MAKERS[] = {{"picture", make_picture},   {"original", make_original}, {"set", make_set},
              {"sinogram", make_sinogram}, {"kspace", make_kspace},     {"hadamard", make_hadamard},
              {"matrix", make_matrix}};

/* NULL for a problem that cannot be painted. */
static Problem *paint(const Draw *draw, const Source *source, const Settings *settings,
                      const Problem *problem)
{
    const size_t count = problem_pixels(problem->picture ? source->content : problem);
    uint8_t *bytes = g_malloc(count);
    for (size_t i = 0; i < count; i++)
        bytes[i] = g_rand_double(draw->random) < 0.9;
    g_autoptr(GBytes) mask = g_bytes_new_take(bytes, count);
    if (problem->picture)
        return picture_problem_for(source->content, settings, mask, NULL);
    return problem_has_mask(problem) ? problem_with_mask(problem, bytes, NULL) : NULL;
}

/* A file shows all that a result carries. */
static void assert_written_alike(const Run *before, const Run *after, const char *path)
{
    g_assert_true(result_write(path, before->problem, before->x, NULL, NULL));
    g_autoptr(GBytes) first = get_file(path);
    g_assert_true(result_write(path, after->problem, after->x, NULL, NULL));
    g_autoptr(GBytes) second = get_file(path);
    g_assert_true(g_bytes_equal(first, second));
}

static void check_reopened(const Project *project)
{
    g_autoptr(GError) error = NULL;
    g_assert_true(project_save(project, "a.pdncg", true, NULL));
    g_autoptr(Project) loaded = project_load("a.pdncg", NULL, &error);
    g_assert_no_error(error);
    const Source *source = loaded->source;
    g_assert_cmpstr(source->kind, ==, project->source->kind);
    g_assert_true(!loaded->painted == !project->painted &&
                  source->slices.index == project->source->slices.index);
    g_autoptr(Problem) again = source_problem(source, &loaded->settings, NULL);
    assert_same_problem(again, ((const Run *)project->runs->pdata[0])->problem);
    g_assert_cmpuint(loaded->runs->len, ==, project->runs->len);
    for (guint i = 0; i < loaded->runs->len; i++) {
        const Run *before = project->runs->pdata[i], *after = loaded->runs->pdata[i];
        assert_same_problem(before->problem, after->problem);
        assert_written_alike(before, after, before->problem->is_signal ? "out.npy" : "out.png");
        g_autoptr(Engine) engine = engine_new();
        g_autoptr(Run) replay = replay_run(engine, after, NULL);
        g_assert_cmpfloat(relative_distance(problem_unknowns(after->problem), replay->x, before->x),
                          <=, 1e-6);
    }
    if (source->slices.count > 1) {
        g_autoptr(Source) other = source_open_slice(source, 0, NULL, NULL),
                          expected = source_open_slice(project->source, 0, NULL, NULL);
        g_assert_true(other && expected);
        assert_same_problem(other->content, expected->content);
    }
}

static void check_draw(const Draw *draw, const char *path)
{
    g_test_message("%s %s, with %s", path, draw->flags->str, draw->settings->str);
    g_autoptr(Source) source = must_open(path, draw->flags->str);
    const Settings settings = settings_from(draw->settings->str);
    g_autoptr(Project) project = project_new(source, &settings);
    g_autoptr(Problem) problem = must_sample(source, draw->settings->str);
    project->painted = toss(draw) ? paint(draw, source, &settings, problem) : NULL;
    g_autoptr(Engine) engine = engine_new();
    Problem *const problems[] = {problem, project->painted};
    for (size_t i = 0; i < G_N_ELEMENTS(problems) && problems[i]; i++) {
        g_autoptr(Run) run = engine_solve(engine, problems[i], &settings, i > 0, NULL);
        g_assert_nonnull(run);
        project_add_run(project, run);
    }
    check_reopened(project);
}

static void test_kind(const void *data)
{
    const SourceKind *kind = data;
    size_t maker = 0;
    while (!g_str_equal(MAKERS[maker].kind, kind->name))
        g_assert_cmpuint(++maker, <, G_N_ELEMENTS(MAKERS));
    for (guint32 seed = 1; seed <= SEEDS; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_autoptr(GString) flags = g_string_new("--as "),
                           settings = g_string_new("c=0.1 mu=0.01 tol=0.01 model=itv");
        g_autofree double *values = g_new(double, NUMBERS);
        for (size_t i = 0; i < NUMBERS; i++)
            values[i] = g_rand_double(random);
        const Draw draw = {random, values, g_string_append(flags, kind->name), settings};
        perhaps(&draw, settings, "warm-up=off");
        check_draw(&draw, MAKERS[maker].make(&draw));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; source_kind_at(i); i++) {
        g_autofree char *path = g_strconcat("/every-kind/", source_kind_at(i)->name, NULL);
        g_test_add_data_func(path, source_kind_at(i), test_kind);
    }
    return run_in_scratch_folder();
}
