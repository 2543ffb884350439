#include "app/inspect/measurement-summary.h"

static char *summarise_picture(const Run *run)
{
    const PictureInfo *info = run->problem->picture;
    g_autofree char *blur = !run->problem->spec.entries
                                ? g_strdup(_("no blur"))
                                : settings_describe(&run->asked, setting_find("blur"));
    return g_strdup_printf("%zu×%zu, %s", info->whole.height, info->whole.width, blur);
}

char *measurement_summary(const Run *run)
{
    const Problem *problem = run->problem;
    if (problem->picture)
        return summarise_picture(run);
    const double percent =
        100 * (double)problem_readings(problem) / (double)problem_pixels(problem);
    GString *text = g_string_new(NULL);
    g_string_printf(text, _("%.0f%% by %s"), percent,
                    _(pdncg_operator_find(problem->spec.name)->title));
    if (run->asked.noise_psnr > 0)
        g_string_append_printf(text, _(", %s dB"), number_text(run->asked.noise_psnr, 3).text);
    return g_string_free(text, FALSE);
}

char *measurement_size(const Run *run)
{
    const Problem *problem = run->problem;
    g_autofree char *shape =
        problem_describe_shape(problem->picture && run->source ? run->source->content : problem);
    return problem->picture
               ? g_steal_pointer(&shape)
               : g_strdup_printf(_("%s, %zu readings"), shape, problem_readings(problem));
}
