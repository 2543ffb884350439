/* pdncg solve --slice FIRST:LAST */
#include "app/formats/data-file.h"
#include "app/formats/write-file.h"
#include "tests/app/cli/shell.h"

#include <math.h>
#include <signal.h>

#define SOLVE "pdncg solve stack.npy --as original --ratio 0.6 --noise-psnr 30 --threads 1 "

enum {
    HEIGHT = 12,
    WIDTH = 16,
    PIXELS = HEIGHT * WIDTH
};

/* A step that moves from slice to slice, in each channel to another place. Slice 3 is empty. */
static void write_stack(const char *path, size_t slices, size_t channels)
{
    g_autofree double *values = g_new(double, slices *PIXELS *channels);
    for (size_t i = 0; i < slices * PIXELS * channels; i++) {
        const size_t slice = i / channels / PIXELS, column = i / channels % WIDTH;
        values[i] = slice == 3 ? 0 : column > 2 + (slice + 3 * (i % channels)) % 11 ? 0.8 : 0.2;
    }
    const Raster raster = {values, HEIGHT, WIDTH, .channels = channels, .slices = slices};
    g_assert_true(raster_write(path, &raster, NULL, NULL));
}

static void assert_is_slice(const char *stack_path, size_t slices, size_t index, const char *path)
{
    g_autoptr(DataFile) stack = data_file_read(stack_path, NULL, NULL),
                        one = data_file_read(path, NULL, NULL);
    const Array *all = stack->arrays->pdata[0], *slice = one->arrays->pdata[0];
    const size_t count = array_count(slice);
    g_assert_cmpuint(all->dims[0], ==, slices);
    g_assert_cmpuint(all->rank, ==, slice->rank + 1);
    for (size_t axis = 0; axis < slice->rank; axis++)
        g_assert_cmpuint(all->dims[axis + 1], ==, slice->dims[axis]);
    for (size_t i = 0; i < count; i++)
        g_assert_cmpfloat_with_epsilon(all->values[index * count + i], slice->values[i], 1e-9);
}

static void test_range(void)
{
    write_stack("stack.npy", 7, 1);
    expect(0, "slice 5: converged", SOLVE "--c 0.02 --slice 2:5 -o part.npy");
    expect(0, "", SOLVE "--c 0.02 --slice 4 -o four.npy");
    assert_is_slice("part.npy", 4, 2, "four.npy");
    expect(0, "", SOLVE "--c 0.02 --slice 4:4 -o short.npy");
    assert_is_slice("short.npy", 1, 0, "four.npy");
}

static void test_colour(void)
{
    write_stack("stack.tif", 5, 3);
    const char *solve = "pdncg solve stack.tif --colour --c 0.02 --threads 1";
    expect(0, "the middle one, 2,", "%s -o two.npy", solve);
    expect(0, "", "%s --slice all -o all.npy", solve);
    assert_is_slice("all.npy", 5, 2, "two.npy");
    /* The middle of these is the empty slice, which has no colour. */
    expect(0, "", "%s --slice 2:4 -o parts --gather some.npy", solve);
    assert_is_slice("some.npy", 3, 0, "two.npy");
}

/* Slice k is flat at (k + 1) / 16, and the whole is too large to be kept in memory. */
static void test_large_stacks(void)
{
    const size_t slices = 12, side = 512, pixels = side * side;
    g_autofree double *values = g_new(double, slices *pixels);
    expect(0, "", "mkdir folder");
    for (size_t i = 0; i < slices * pixels; i++)
        values[i] = ldexp((double)(size_t)(i / pixels + 1), -4);
    for (size_t slice = 0; slice < slices; slice++) {
        g_autofree char *path = g_strdup_printf("folder/%zu.tif", slice);
        g_assert_true(
            raster_write(path, &(Raster){values + slice * pixels, side, side}, NULL, NULL));
    }
    const char *const paths[] = {"folder", "large.tif", "large.npy"};
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        g_assert_true(
            i == 0 ||
            raster_write(paths[i], &(Raster){values, side, side, .slices = slices}, NULL, NULL));
        expect(0, "read a slice at a time", "pdncg info %s", paths[i]);
        expect(0, "", "pdncg solve %s --slice all --size 4 --ratio 1 --c 1e-3 -o all.npy",
               paths[i]);
        g_autoptr(DataFile) result = data_file_read("all.npy", NULL, NULL);
        for (size_t slice = 0; slice < slices; slice++)
            g_assert_cmpfloat_with_epsilon(array_get(result->arrays->pdata[0], 16 * slice),
                                           values[slice * pixels], 5e-3);
    }
}

static double slice_c(JsonObject *report, guint index)
{
    JsonArray *slices = json_object_get_array_member(report, "slices");
    return json_object_get_double_member(json_array_get_object_element(slices, index), "c");
}

static void test_one_c(void)
{
    write_stack("stack.npy", 7, 1);
    expect(0, "chosen for all slices", SOLVE "--slice all -o a.npy --report one.json");
    expect(0, "", SOLVE "--slice all --c-per-slice -o b.npy --report each.json");
    g_autoptr(JsonObject) one = read_report("one.json"), each = read_report("each.json");
    const double c = json_object_get_double_member(one, "c");
    int below = 0, above = 0;
    for (guint slice = 0; slice < 7; slice++) {
        g_assert_cmpfloat(slice_c(one, slice), ==, c);
        /* The empty slice gives its vote to its neighbour. */
        const bool votes = slice == 1 || slice == 2 || slice == 5;
        below += votes && slice_c(each, slice) < c;
        above += votes && slice_c(each, slice) > c;
    }
    g_assert_true(below <= 1 && above <= 1);
    g_assert_false(json_object_has_member(each, "c"));
    g_assert_cmpstr(json_object_get_string_member(one, "status"), ==, "converged");
    g_assert_cmpint(json_array_get_int_element(json_object_get_array_member(one, "shape"), 0), ==,
                    7);
}

static void test_spread(void)
{
    write_stack("stack.npy", 7, 1);
    expect(0, "", SOLVE "--slice 1:6 -o serial.npy");
    expect(0, "", "for k in 6 2 3; do " SOLVE "--slice 1:6 -o out --index $k & done; wait");
    expect(0, "index\n2\n3\n6\n", "cut -d, -f1 out/results.csv");
    expect(0, "3 slices were already done",
           SOLVE "--slice 1:6 -o out --gather all.npy --report all.json");
    expect(0, "", "cmp all.npy serial.npy");
    g_autoptr(JsonObject) report = read_report("all.json");
    g_assert_cmpuint(json_array_get_length(json_object_get_array_member(report, "slices")), ==, 6);
}

static void test_stopped(void)
{
    write_stack("stack.npy", 400, 1);
    const char *solve = "solve stack.npy --as original --c 0.02 --threads 1 --slice all -o ";
    g_autofree char *to_file = g_strconcat(solve, "part.npy --report part.json", NULL),
                    *to_folder = g_strconcat(solve, "out --slice 0:59", NULL);
    signal_after("slice 2:", SIGINT, to_file);
    g_autoptr(JsonObject) report = read_report("part.json");
    g_assert_cmpstr(json_object_get_string_member(report, "status"), ==, "cancelled");
    signal_after("slice 5:", SIGKILL, to_folder);
    expect(0, "already done", "pdncg %s", to_folder);
    expect(0, "<60>", "echo \"<$(grep -c converged out/results.csv)>\"");
    assert_is_slice("part.npy",
                    json_array_get_length(json_object_get_array_member(report, "slices")), 1,
                    "out/slice-0001.npy");
}

static void test_refusals(void)
{
    write_stack("stack.npy", 7, 1);
    expect(1, "from 0 to 6", SOLVE "--slice 2:7 -o x.npy");
    expect(1, "from 0 to 6", SOLVE "--slice 4:2 -o x.npy");
    expect(1, "has 1 slice,", "pdncg solve scene.npy --slice 3 -o x.npy");
    expect(2, "for a stack must be", SOLVE "--slice all -o x.png");
    expect(2, "need a folder", SOLVE "--slice all -o x.npy --index 2");
    expect(2, "need a stack", SOLVE "--slice 2 -o x.npy --index 2");
    expect(2, "from 2 to 4", SOLVE "--slice 2:4 -o out --index 1");
    expect(2, "it is an input", SOLVE "--slice all -o out --gather stack.npy");
    expect(2, "take one slice", SOLVE "--slice all --project x.pdncg");
    expect(2, "one slice at a time", "pdncg sample stack.npy --slice all -o x.npz");
    expect(0, "", "test ! -e out && test ! -e x.npy && " SOLVE "--c 0.02 --slice 0:1 -o out");
    expect(1, "other data or settings", SOLVE "--c 0.03 --slice 0:1 -o out");
    expect(1, "other data or settings", SOLVE "--c 0.02 --slice 1:1 -o out");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_command_test("/volume/range", test_range);
    add_command_test("/volume/colour", test_colour);
    add_command_test("/volume/large-stacks", test_large_stacks);
    add_command_test("/volume/one-c", test_one_c);
    add_command_test("/volume/spread", test_spread);
    add_command_test("/volume/stopped", test_stopped);
    add_command_test("/volume/refusals", test_refusals);
    return run_command_tests();
}
