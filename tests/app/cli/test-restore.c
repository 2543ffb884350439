/* pdncg restore */
#include "tests/app/cli/shell.h"

static void test_restore(void)
{
    expect(0, "converged", "pdncg solve set.npz --c 1e-3 -o photo.png");
    expect(0, "pdncg restore", "pdncg solve photo.png --c 0.01 -o sampled.npy");
    expect(0, "converged", "pdncg restore photo.png --psf disc:1.5 -o a.npy --report a.json");
    expect(0, "converged",
           "pdncg solve photo.png --as picture --blur disc --blur-size 1.5 -o b.npy");
    g_assert_cmpfloat(distance_between("a.npy", "b.npy"), <, 1e-9);
    expect(0, "12×16", "pdncg info a.npy");
    g_autoptr(JsonObject) report = read_report("a.json");
    g_assert_false(json_object_has_member(report, "psnr"));
    g_assert_cmpint(json_array_get_int_element(json_object_get_array_member(report, "shape"), 0),
                    ==, 12);
    expect(0, "5×7", "pdncg restore photo.png --region 2,3,7,5 -o c.npy && pdncg info c.npy");
    expect(0, "point 1",
           "pdncg sweep photo.png --as picture --blur gaussian --vary blur-size=0.5:1:2 -o study");
}

static void test_refusals(void)
{
    expect(1, "does not lie within", "pdncg restore scene.npy --region 0,0,17,4 -o out.png");
    expect(2, "X,Y,W,H", "pdncg restore scene.npy --region 0,0,0,4 -o out.png");
    expect(2, "pdncg restore", "pdncg solve scene.npy --region 0,0,4,4 -o out.png");
    expect(2, "--ratio does not apply",
           "pdncg solve scene.npy --as picture --ratio 0.5 -o out.png");
    expect(2, "--as", "pdncg restore scene.npy --as original -o out.png");
    expect(2, "it is an input", "pdncg restore scene.npy --psf set.npz:truth -o set.npz");
    g_assert_false(g_file_test("out.png", G_FILE_TEST_EXISTS));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_command_test("/restore/restore", test_restore);
    add_command_test("/restore/refusals", test_refusals);
    return run_command_tests();
}
