/* The window under a Wayland compositor, whose scale is 2. */
#include "tests/ui/harness.h"

enum {
    SIDE = 32
};

static void test_start(Harness *harness)
{
    g_assert_cmpstr(G_OBJECT_TYPE_NAME(gdk_display_get_default()), ==, "GdkWaylandDisplay");
    harness_open_small(harness, SIDE);
    harness_solve(harness, "c=0.02");
    HARNESS_AWAIT(gtk_widget_get_scale_factor(harness->window) == 2);
    for (const char *const *view = (const char *[]){"compare", "sweep", "race", "solve", NULL};
         *view; view++) {
        harness_do(harness->window, "win.view('%s')", *view);
        harness_settle(harness);
    }
    UiCanvas *canvas = harness_get(harness->window, UI_TYPE_CANVAS, "Reconstruction");
    g_assert_cmpfloat(ui_canvas_frame(canvas)->box.width, >, 200);
    g_assert_cmpuint(ui_canvas_tile(canvas)->picture->field->width, ==, SIDE);
}

int main(int argc, char **argv)
{
    if (!harness_init(&argc, &argv))
        g_error("the compositor cannot be reached");
    harness_add("/wayland/start", test_start);
    return harness_run();
}
