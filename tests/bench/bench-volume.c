/* What a volume costs in memory, and what one c for all its slices costs in quality.
 * Usage: bench-volume PDNCG, in a scratch folder. */
#include "app/formats/npy.h"
#include "app/simulate/scenes.h"

#include <json-glib/json-glib.h>
#include <locale.h>
#include <math.h>
#include <sys/resource.h>
#include <sys/wait.h>

/* The phantom's sections: it shrinks to a fifth towards each end. */
static void write_volume(size_t slices, size_t side)
{
    g_autofree double *values = g_new0(double, slices *side *side);
    for (size_t slice = 0; slice < slices; slice++) {
        const double height = 1.96 * (double)slice / (double)(slices - 1) - 0.98;
        const size_t size = (size_t)((double)side * sqrt(1 - height * height));
        g_autofree double *section = scene_phantom(size);
        const size_t margin = (side - size) / 2;
        for (size_t row = 0; row < size; row++)
            memcpy(values + (slice * side + margin + row) * side + margin, section + row * size,
                   size * sizeof *section);
    }
    g_assert_true(
        npy_write("volume.npy", &(NpyView){NPY_FLOAT64, values, 3, {slices, side, side}}, NULL));
}

/* Returns the command's peak memory, in MiB. */
static double solve(const char *pdncg, const char *flags)
{
    g_autofree char *line =
        g_strconcat("pdncg solve volume.npy -q --slice all --noise-psnr 30 ", flags, NULL);
    g_auto(GStrv) words = g_strsplit(line, " ", -1);
    g_free(words[0]);
    words[0] = g_strdup(pdncg);
    GPid child;
    int status;
    struct rusage usage;
    g_assert_true(
        g_spawn_async(NULL, words, NULL, G_SPAWN_DO_NOT_REAP_CHILD, NULL, NULL, &child, NULL));
    g_assert_true(wait4(child, &status, 0, &usage) == child && status == 0);
    return (double)usage.ru_maxrss / 1024;
}

static double mean_psnr(const char *path)
{
    g_autoptr(JsonParser) parser = json_parser_new();
    g_assert_true(json_parser_load_from_file(parser, path, NULL));
    JsonArray *slices =
        json_object_get_array_member(json_node_get_object(json_parser_get_root(parser)), "slices");
    double sum = 0;
    for (guint i = 0; i < json_array_get_length(slices); i++)
        sum += json_object_get_double_member(json_array_get_object_element(slices, i), "psnr");
    return sum / json_array_get_length(slices);
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    (void)setlocale(LC_CTYPE, "C.UTF-8");
    write_volume(16, 256);
    const double few = solve(argv[1], "--c 0.02 --tol 0.01 -o few");
    write_volume(128, 256);
    const double many = solve(argv[1], "--c 0.02 --tol 0.01 -o many");
    const double result = (size_t)128 * 256 * 256 * sizeof(double) / 0x1p20;
    const double whole = solve(argv[1], "--c 0.02 --tol 0.01 -o whole.npy") - result;
    g_print("| peak memory for `--slice all` into a folder at 256²: 128 slices ÷ 16 | %.0f MiB ÷ "
            "%.0f MiB = **%.2f** | ≤ 1.1 |\n",
            many, few, many / few);
    g_print(
        "| the same into one file, less its %.0f MiB of result | %.0f MiB ÷ %.0f MiB = **%.2f** "
        "| ≤ 1.1 |\n",
        result, whole, few, whole / few);
    write_volume(16, 128);
    solve(argv[1], "-o one.npy --report one.json");
    solve(argv[1], "-o each.npy --report each.json --c-per-slice");
    g_print("| mean PSNR of 16 unlike slices: one automatic c, against one for each | **%.2f** dB, "
            "%.2f dB | |\n",
            mean_psnr("one.json"), mean_psnr("each.json"));
    return 0;
}
