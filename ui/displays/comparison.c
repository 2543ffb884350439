#include "ui/displays/comparison.h"

#include "app/inspect/run-picture.h"
#include "app/inspect/run-summary.h"
#include "ui/displays/builders.h"

#include <math.h>

Comparison comparison_of(const RunList *list, Subtrahend minus)
{
    Comparison comparison = {.minus = minus};
    comparison.count = run_list_compared(list, comparison.runs);
    return comparison;
}

static char *title_of(const Comparison *comparison, guint index)
{
    g_autofree char *label = run_label(comparison->runs[index]);
    return g_strdup_printf("%c · %s", 'A' + index, label);
}

/* NULL if there is nothing of its shape to subtract. */
static Field *own_field(const Comparison *comparison, guint index)
{
    Run *run = comparison->runs[index], *first = comparison->runs[0];
    if (comparison->minus == MINUS_NOTHING || (comparison->minus == MINUS_FIRST && index == 0))
        return field_of_result(run);
    const bool same_shape = run->problem->spec.height == first->problem->spec.height &&
                            run->problem->spec.width == first->problem->spec.width &&
                            problem_planes(run->problem) == problem_planes(first->problem);
    if (comparison->minus == MINUS_TRUTH ? !run->problem->truth : !same_shape)
        return NULL;
    g_autoptr(Field) own = field_of_result(run);
    g_autoptr(Field) other =
        comparison->minus == MINUS_TRUTH ? field_of_truth(run->problem) : field_of_result(first);
    return field_new_difference(own, other);
}

static Field *linked_field(const Comparison *comparison, guint index)
{
    Field *field = own_field(comparison, index);
    for (guint i = 0; field && i < comparison->count; i++) {
        g_autoptr(Field) other = i == index ? NULL : own_field(comparison, i);
        if (other && other->kind == field->kind) {
            field->low = MIN(field->low, other->low);
            field->high = MAX(field->high, other->high);
        }
    }
    return field;
}

Tile *comparison_picture(const Comparison *comparison, guint index)
{
    const Run *run = comparison->runs[index];
    g_autoptr(Field) field = linked_field(comparison, index);
    Tile *tile = field ? tile_of_field(field, run->problem)
                       : tile_new_message(comparison->minus == MINUS_TRUTH
                                              ? NO_TRUTH
                                              : _("Its shape differs from that of A."));
    tile->title = title_of(comparison, index);
    if (field && field->kind == FIELD_GREY)
        tile->caption = run_describe_quality(run, " · ");
    return tile;
}

static Tile *overlay(const Comparison *comparison, guint count)
{
    Chart *chart = waveform_chart(comparison->runs[0]->problem);
    for (guint i = 0; i < count; i++) {
        g_autoptr(Field) field = own_field(comparison, i);
        g_autofree char *title = title_of(comparison, i);
        if (field)
            waveform_add(chart, field, title, i);
    }
    return tile_new_chart(chart, NO_TRUTH);
}

Tile *comparison_wipe(const Comparison *comparison)
{
    const bool are_signals = comparison->runs[0]->problem->spec.height == 1;
    Tile *tile = are_signals ? overlay(comparison, 2) : comparison_picture(comparison, 0);
    g_autoptr(Field) right = tile->picture ? linked_field(comparison, 1) : NULL;
    if (right) {
        g_autofree char *left_title = tile->title;
        g_autofree char *right_title = title_of(comparison, 1);
        tile->wiped = picture_new(right);
        tile->title = g_strdup_printf("%s   |   %s", left_title, right_title);
        tile_set_caption(tile, _("A on the left, B on the right"));
    }
    return tile;
}

/* Of a colour picture, the mean of its channels. */
static void add_profile(Series *series, const Field *field, const Point line[2], double length)
{
    const int count = (int)CLAMP(2 * length, 2, 2000);
    for (int i = 0; i <= count; i++) {
        const double t = (double)i / count;
        double sum = 0;
        for (size_t plane = 0; plane < field->planes; plane++)
            sum += field_sample(field, plane, line[0].x + t * (line[1].x - line[0].x),
                                line[0].y + t * (line[1].y - line[0].y));
        series_add(series, t * length, sum / (double)field->planes);
    }
}

Tile *comparison_profile(const Comparison *comparison, const Viewport *viewport)
{
    Problem *problem = comparison->runs[0]->problem;
    const Point *line = viewport->line;
    if (problem->spec.height == 1)
        return overlay(comparison, comparison->count);
    if (isnan(line[0].x))
        return tile_new_message(_("Drag across a picture."));
    const double length = hypot((line[1].x - line[0].x) * (double)problem->spec.width,
                                (line[1].y - line[0].y) * (double)problem->spec.height);
    Chart *chart = chart_new(
        (Axis){_("pixels along the line, from its dot")},
        (Axis){problem_channels(problem) == 3 ? _("mean of red, green and blue") : _("value")});
    if (problem->truth && comparison->minus == MINUS_NOTHING) {
        g_autoptr(Field) truth = field_of_truth(problem);
        add_profile(chart_add_series(chart, _("truth"), SERIES_DASHED, INK_DIM), truth, line,
                    length);
    }
    for (guint i = 0; i < comparison->count; i++) {
        g_autoptr(Field) field = own_field(comparison, i);
        if (field)
            add_profile(chart_add_series(chart, (char[]){(char)('A' + i), 0}, SERIES_LINE, i),
                        field, line, length);
    }
    Tile *tile = tile_new_chart(chart, NO_TRUTH);
    tile_set_title(tile, _("Line profile"));
    return tile;
}

Tile *comparison_convergence(const Comparison *comparison, int by, bool to_truth)
{
    Chart *chart = convergence_chart(by, (Axis){_("relative error"), true});
    for (guint i = 0; i < comparison->count; i++)
        history_make_room(chart, comparison->runs[i]);
    for (guint i = 0; i < comparison->count; i++)
        history_add(chart_add_series(chart, (char[]){(char)('A' + i), 0}, SERIES_JOINED_DOTS, i),
                    comparison->runs[i], by,
                    to_truth ? offsetof(HistoryRow, truth_error)
                             : offsetof(HistoryRow, reference_error));
    Tile *tile = tile_new_chart(chart, to_truth ? NO_TRUTH : _("These runs kept no iterates."));
    tile_set_title(tile, to_truth ? _("Error to the truth") : _("Error to each run’s result"));
    return tile;
}

static NumberText fixed(double value, const char *format)
{
    NumberText figure = {"–"};
    if (!isnan(value))
        g_ascii_formatd(figure.text, sizeof figure.text, format, value);
    return figure;
}

/* As the list counts them: the warm-up's, and the method's own. */
static NumberText steps_of(const Run *run)
{
    const StepCounts counts = run_count_steps(run);
    NumberText steps = number_text(counts.own_steps, 0);
    if (counts.warm_up_steps > 0)
        g_snprintf(steps.text, sizeof steps.text, "%d + %d", counts.warm_up_steps,
                   counts.own_steps);
    return steps;
}

static const char *start_of(const Run *run)
{
    if (run_count_steps(run).warm_up_steps > 0)
        return run->warm ? _("warm, then warm-up") : _("zero, then warm-up");
    return run->warm ? _("warm") : _("zero");
}

Tile *comparison_table(const Comparison *comparison)
{
    Table *table = table_new(false);
    table_add_row(table,
                  (const char *[]){_("Run"), "c", "μ", _("PSNR (dB)"), "SSIM", _("Rel. error"),
                                   _("Steps"), "PCG", _("Seconds"), _("Start"), NULL});
    for (guint i = 0; i < comparison->count; i++) {
        const Run *run = comparison->runs[i];
        g_autofree char *title = title_of(comparison, i);
        const NumberText cells[] = {number_text(run->used.c, 3),
                                    number_text(run->used.mu, 3),
                                    fixed(run->metrics.psnr, "%.2f"),
                                    fixed(run->metrics.ssim, "%.4f"),
                                    fixed(run->metrics.relative_error, "%#.3g"),
                                    steps_of(run),
                                    number_text((double)run->pcg_iterations, 0),
                                    fixed(run->seconds, "%.3f")};
        const char *row[G_N_ELEMENTS(cells) + 3] = {title,
                                                    [G_N_ELEMENTS(cells) + 1] = start_of(run)};
        for (size_t k = 0; k < G_N_ELEMENTS(cells); k++)
            row[k + 1] = cells[k].text;
        table_add_row(table, row);
    }
    return tile_new_table(table);
}
