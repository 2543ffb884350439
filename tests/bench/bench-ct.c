/* The projector against scikit-image's and, given a Data Exchange file, the error on views that a
 * reconstruction did not see. Usage: bench-ct [SCAN] */
#include "timing.h"

#include "app/import/import.h"
#include "app/problem/scan.h"
#include "app/simulate/scenes.h"
#include "app/solving/engine.h"

#include <locale.h>
#include <math.h>

enum {
    SIDE = 512,
    VIEWS = 60,
    KEPT_VIEWS = 20,
};

static const char PEER[] =
    "import timeit, numpy as np\n"
    "from skimage.transform import radon, iradon\n"
    "y, x = np.ogrid[-256:256, -256:256]\n"
    "disc, theta = 1.0 * (x * x + y * y < 200 ** 2), 3.0 * np.arange(60)\n"
    "print(1e3 * min(timeit.repeat(lambda: iradon(radon(disc, theta), theta, filter_name=None),\n"
    "                              number=1, repeat=3)))\n";

static double peer_ms(void)
{
    const char *python[] = {"/usr/bin/python3", "-c", PEER, NULL};
    g_autofree char *output = NULL;
    double ms = 0;
    g_assert_true(g_spawn_sync(NULL, (char **)python, NULL, G_SPAWN_DEFAULT, NULL, NULL, &output,
                               NULL, NULL, NULL) &&
                  number_parse(g_strstrip(output), &ms));
    return ms;
}

typedef struct {
    PdncgOperator *op;
    double *x, *readings, *back;
} Pair;

static void project_and_back(void *data)
{
    const Pair *pair = data;
    pdncg_operator_forward(pair->op, pair->x, pair->readings);
    pdncg_operator_adjoint(pair->op, pair->readings, pair->back);
}

static double pair_ms(int threads, bool is_fan)
{
    g_autoptr(Sinogram) scan = sinogram_new(VIEWS, SIDE, g_new0(double, (size_t)VIEWS *SIDE));
    if (is_fan)
        memcpy(scan->fan, (double[]){110, 300, 0.22}, sizeof scan->fan);
    g_autoptr(Problem) problem = problem_from_sinogram(scan, NULL);
    g_autofree double *x = scene_phantom(SIDE), *back = g_new(double, (size_t)SIDE *SIDE);
    PdncgTeam *team = pdncg_team_new(threads, NULL);
    Pair pair = {pdncg_operator_new(&problem->spec, team, NULL), x, scan->values, back};
    const double ms = best_ms(project_and_back, &pair, 10, 1);
    pdncg_operator_free(pair.op);
    pdncg_team_free(team);
    return ms;
}

static Source *open_scan(const char *path, const char *views)
{
    const char *arguments[] = {path, "--bin", "3", views ? "--views" : NULL, views, NULL};
    g_auto(ImportOptions) options = {0};
    g_autoptr(GError) error = NULL;
    import_options_parse(&options, arguments, &path, NULL);
    Source *source = source_open(path, &options, NULL, &error);
    g_assert_no_error(error);
    return source;
}

static double error_on_other_views(const Problem *whole, const Problem *kept, const double *x)
{
    size_t m = 0;
    g_autofree double *readings = problem_measure(whole, x, &m, NULL);
    g_autoptr(Sinogram) found = problem_sinogram(whole, readings, 0);
    g_autoptr(Sinogram) measured = problem_sinogram(whole, whole->b, 0);
    double misfit = 0, size = 0;
    for (size_t view = 0, next = 0; view < measured->views; view++) {
        const bool was_kept =
            next < kept->spec.views && kept->spec.angles[next] == measured->angles[view];
        next += was_kept;
        for (size_t d = 0; !was_kept && d < measured->detectors; d++) {
            const double value = sinogram_view(measured, view)[d];
            misfit += isnan(value) ? 0 : pow(sinogram_view(found, view)[d] - value, 2);
            size += isnan(value) ? 0 : value * value;
        }
    }
    return sqrt(misfit / size);
}

static void hold_views_out(const char *path)
{
    g_autofree char *views = g_strdup_printf("%d", KEPT_VIEWS),
                    *name = g_filename_display_basename(path);
    g_autoptr(Source) whole = open_scan(path, NULL), kept = open_scan(path, views);
    g_autofree double *baseline = problem_filtered_back_projection(kept->content, NULL);
    g_autoptr(Engine) engine = engine_new();
    const Settings settings = settings_defaults();
    g_autoptr(Run) run = engine_solve(engine, kept->content, &settings, false, NULL);
    g_print("| `%s` binned by 3, from %d views, with no c given: error on the other views | "
            "**%.4f**; filtered back-projection %.4f | ≤ 0.02 |\n",
            name, KEPT_VIEWS, error_on_other_views(whole->content, kept->content, run->x),
            error_on_other_views(whole->content, kept->content, baseline));
}

int main(int argc, char **argv)
{
    (void)setlocale(LC_CTYPE, "C.UTF-8");
    const double peer = peer_ms(), alone = pair_ms(1, false);
    print_ratio("projection and back-projection, 512², 60 views: scikit-image ÷ `radon`", peer,
                pair_ms(0, false), "≥ 10");
    print_ratio("the same on one thread", peer, alone, "");
    print_ratio("the same, one thread: fan ÷ parallel beam", pair_ms(1, true), alone, "");
    if (argc > 1)
        hold_views_out(argv[1]);
    return 0;
}
