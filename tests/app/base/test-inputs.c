#include "app/base/output.h"
#include "app/formats/write-file.h"
#include "tests/app/support/helpers.h"

#include <glib/gstdio.h>

static const Raster PICTURE = {(const double[]){0, 0.2, 0.7, 1}, 2, 2};

/* As in the window, which opens one file after another. */
static void test_while_open(void)
{
    g_assert_true(raster_write("a.png", &PICTURE, NULL, NULL));
    Source *first = must_open("a.png", ""), *second = must_open("a.png", "--as picture");
    source_unref(first);
    g_assert_cmpint(g_rename("a.png", "moved.png"), ==, 0);
    GError *error = NULL;
    g_assert_false(output_write_text("moved.png", "text", &error));
    assert_error(&error, APP_ERROR_USAGE, "moved.png: it is an input");
    g_assert_true(raster_write("a.png", &PICTURE, NULL, NULL));
    source_unref(second);
    g_assert_true(raster_write("moved.png", &PICTURE, NULL, NULL));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/inputs/while-open", test_while_open);
    return run_in_scratch_folder();
}
