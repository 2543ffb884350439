#include "app/solving/sweep.h"

#include "app/simulate/sampling.h"

#include <math.h>
#include <string.h>

static const char *const VARIABLE[] = {"c",          "mu",         "rho",    "ratio",
                                       "noise-psnr", "residual",   "chroma", "blur-size",
                                       "blur-angle", "axis-shift", NULL};

static bool parse_end(const Setting *setting, const char *text, double *value, GError **error)
{
    Settings trial = settings_defaults();
    if (!settings_set_text(&trial, setting->name, text, error))
        return false;
    *value = settings_get_number(&trial, setting);
    return !settings_is_unset(&trial, setting) ||
           app_fail(error, APP_ERROR_USAGE, _("a sweep of %s needs numbers, not “%s”"),
                    setting->name, text);
}

bool sweep_add_axis(Sweep *sweep, const char *text, GError **error)
{
    g_auto(GStrv) parts = g_strsplit_set(text, "=:", 5);
    guint64 count = 0;
    if (g_strv_length(parts) != 4 ||
        !g_ascii_string_to_unsigned(parts[3], 10, 1, SWEEP_MAX_COUNT, &count, NULL))
        return app_fail(error, APP_ERROR_USAGE,
                        _("“%s” is not NAME=FIRST:LAST:COUNT with a count from 1 to %d"), text,
                        SWEEP_MAX_COUNT);
    const char *name =
        strcmp(parts[0], "noise") == 0 ? "noise-psnr" : g_strdelimit(parts[0], "_", '-');
    if (!g_strv_contains(VARIABLE, name))
        return app_fail(error, APP_ERROR_USAGE,
                        _("a sweep can vary c, mu, rho, residual, chroma, ratio, noise-psnr, "
                          "blur-size, blur-angle or axis-shift, not “%s”"),
                        name);
    SweepAxis axis = {.setting = setting_find(name), .count = count};
    if (sweep->axis_count == SWEEP_MAX_AXES ||
        (sweep->axis_count && sweep->axes[0].setting == axis.setting))
        return app_fail(error, APP_ERROR_USAGE,
                        _("a sweep varies one setting, or two different ones"));
    if (!parse_end(axis.setting, parts[1], &axis.first, error) ||
        !parse_end(axis.setting, parts[2], &axis.last, error))
        return false;
    sweep->axes[sweep->axis_count++] = axis;
    return true;
}

bool sweep_check(const Sweep *sweep, const Source *source, GError **error)
{
    for (size_t i = 0; i < sweep->axis_count; i++) {
        const Setting *setting = sweep->axes[i].setting;
        if ((source->measured || setting->is_for_pictures || setting->is_for_scans) &&
            setting->group == SETTING_SAMPLING && !sampling_applies(source, &sweep->base, setting))
            return app_fail(
                error, APP_ERROR_USAGE,
                setting->is_for_pictures
                    ? _("%s has no blur whose %s could vary; choose a shape with --blur")
                : setting->is_for_scans
                    ? _("%s is no CT scan, so its %s cannot vary")
                    : _("%s is already measured, so its %s cannot vary; sweep an image instead"),
                source->title, setting->name);
    }
    return sweep->axis_count ||
           app_fail(error, APP_ERROR_USAGE, _("a sweep needs something to vary"));
}

size_t sweep_points(const Sweep *sweep)
{
    size_t points = 1;
    for (size_t i = 0; i < sweep->axis_count; i++)
        points *= sweep->axes[i].count;
    return points;
}

double sweep_axis_value(const SweepAxis *axis, size_t position)
{
    if (position == 0 || position + 1 == axis->count)
        return position ? axis->last : axis->first;
    const double share = (double)position / (double)(axis->count - 1);
    double value = axis->setting->logarithmic ? axis->first * pow(axis->last / axis->first, share)
                                              : axis->first + share * (axis->last - axis->first);
    /* So that the middle of 1e-3 to 1e-1 is 0.01 and not a neighbour of it. */
    number_parse(number_text(value, 13).text, &value);
    return value;
}

size_t sweep_position(const Sweep *sweep, size_t point, size_t axis)
{
    return (axis + 1 < sweep->axis_count ? point / sweep->axes[axis + 1].count : point) %
           sweep->axes[axis].count;
}

Settings sweep_settings(const Sweep *sweep, size_t point)
{
    Settings settings = sweep->base;
    for (size_t i = 0; i < sweep->axis_count; i++)
        settings_set_number(&settings, sweep->axes[i].setting,
                            sweep_axis_value(&sweep->axes[i], sweep_position(sweep, point, i)));
    return settings;
}

size_t sweep_point_at_turn(const Sweep *sweep, size_t turn)
{
    const SweepAxis *axis = &sweep->axes[sweep->axis_count - 1];
    const size_t line = turn / axis->count;
    /* A large c or μ is the easy end, so the first line starts there. */
    const bool backwards =
        (line % 2 == 0) == (axis->setting->group == SETTING_MODEL && axis->first < axis->last);
    return backwards ? (line + 1) * axis->count - 1 - turn % axis->count : turn;
}

bool sweep_prefers_warm(const Sweep *sweep)
{
    for (size_t i = 0; i < sweep->axis_count; i++)
        if (sweep->axes[i].setting->changes_only_work)
            return false;
    return true;
}

bool sweep_varies_only_work(const Sweep *sweep)
{
    for (size_t i = 0; i < sweep->axis_count; i++)
        if (!sweep->axes[i].setting->changes_only_work)
            return false;
    return sweep->axis_count > 0;
}

/* Points that differ only in settings for the work have one result, up to the tolerance. */
static bool share_result(const Sweep *sweep, size_t a, size_t b)
{
    for (size_t i = 0; i < sweep->axis_count; i++)
        if (!sweep->axes[i].setting->changes_only_work &&
            sweep_position(sweep, a, i) != sweep_position(sweep, b, i))
            return false;
    return true;
}

static double work_of(const Run *run)
{
    return run->status == PDNCG_CONVERGED ? (double)run->pcg_iterations : INFINITY;
}

int sweep_best_point(const Sweep *sweep, Run *const *runs)
{
    const bool by_work_alone = sweep_varies_only_work(sweep);
    int best = -1;
    for (int point = 0; point < (int)sweep_points(sweep); point++)
        if (runs[point] && (by_work_alone || !isnan(runs[point]->metrics.psnr)) &&
            (best < 0 || runs[point]->metrics.psnr > runs[best]->metrics.psnr))
            best = point;
    for (int point = 0; best >= 0 && point < (int)sweep_points(sweep); point++)
        if (runs[point] && share_result(sweep, point, best) &&
            work_of(runs[point]) < work_of(runs[best]))
            best = point;
    return best;
}

Run *sweep_solve_point(const Sweep *sweep, size_t point, const Source *source, Problem **problem,
                       Engine *engine, bool warm, GError **error)
{
    const Settings settings = sweep_settings(sweep, point);
    for (size_t i = 0; i < sweep->axis_count; i++)
        if (sweep->axes[i].setting->group == SETTING_SAMPLING)
            g_clear_pointer(problem, problem_unref);
    if (!*problem)
        *problem = source_problem(source, &settings, error);
    return *problem ? engine_solve(engine, *problem, &settings, warm, error) : NULL;
}
