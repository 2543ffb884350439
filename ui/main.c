#include "ui/shell/application.h"

#include "app/base/translation.h"

int main(int argc, char **argv)
{
    translation_start();
    /* Everything large on the screen is drawn by Cairo already, and with no graphics card OpenGL
     * would be emulated on the cores that the solver needs. */
    if (!g_file_test("/dev/dri", G_FILE_TEST_IS_DIR) && !g_getenv("GSK_RENDERER"))
        ui_avoid_opengl();
    g_autoptr(GApplication) application = ui_application_new();
    return g_application_run(application, argc, argv);
}
