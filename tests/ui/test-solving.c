#include "tests/ui/harness.h"

static void test_first_screen(Harness *harness)
{
    harness_open(harness, NULL);
    harness_settle(harness);
    g_assert_cmpuint(run_list_length(harness->workbench->runs), ==, 1);
    g_assert_nonnull(harness_find(harness->window, UI_TYPE_CANVAS, "PCG"));
    harness_do(harness->window, "bench.set('c=0.1')");
    harness_settle(harness);
    g_assert_cmpuint(run_list_length(harness->workbench->runs), ==, 2);
    g_assert_null(harness_failure(harness));
}

int main(int argc, char **argv)
{
    harness_init(&argc, &argv);
    harness_add("/window/first-screen", test_first_screen);
    return harness_run();
}
