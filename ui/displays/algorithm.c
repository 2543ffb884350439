/* One step of the method, written out with its numbers. */
#include "app/workbench/portrait.h"
#include "ui/displays/builders.h"

#include <math.h>

static void add_line(Table *table, const char *formula, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

static void add_line(Table *table, const char *formula, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *remark = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *markup = g_strdup_printf("<span face='serif' size='110%%'>%s</span>", formula);
    table_add_row(table, (const char *[]){markup, remark, NULL});
}

static void add_newton_lines(Table *table, const Run *run, const HistoryRow *row)
{
    add_line(table,
             "<i>y</i> = <i>W</i>*<i>x</i>,  <i>D<sub>i</sub></i> = (<i>μ</i>² + "
             "|<i>y<sub>i</sub></i>|²)<sup>−1/2</sup>",
             "stage %d of %zu: c = %s, μ = %s", row->stage + 1, run->used.stages.count,
             number_text(row->c, 3).text, number_text(row->mu, 3).text);
    add_line(table, "∇<i>f</i> = <i>c W D y</i> + <i>A</i><sup>T</sup>(<i>Ax</i> − <i>b</i>)",
             "‖∇f‖ = %s", number_text(row->gradient_norm, 3).text);
    add_line(table,
             "<i>B</i> = <i>c W M W</i>* + <i>A</i><sup>T</sup><i>A</i>,  <i>N</i> = <i>c W M "
             "W</i>* + <i>ρI</i>",
             "M comes from y and g; ρ = %s", number_text(run->used.rho, 3).text);
    add_line(table, "solve <i>B</i> Δ<i>x</i> = −∇<i>f</i> by PCG", "%d iteration%s, %s",
             row->pcg_iterations, row->pcg_iterations == 1 ? "" : "s",
             row->preconditioned ? "preconditioned by N" : "not preconditioned");
    if (g_str_equal(run->used.method, "newton"))
        add_line(table, "<i>g</i> ← <i>D y</i>", "primal only: g just follows x");
    else
        add_line(table,
                 "<i>g</i> ← <i>D</i> (<i>y</i> + Δ<i>y</i> − <i>D g</i> (<i>y</i> · Δ<i>y</i>))",
                 "then shortened to |g| ≤ 1");
    add_line(table, "<i>x</i> ← <i>x</i> + <i>α</i> Δ<i>x</i>", "α = %s, which moves x by %s%%",
             number_text(row->alpha, 3).text, number_text(100 * row->relative_step, 3).text);
}

static void add_first_order_lines(Table *table, const Run *run, const HistoryRow *row)
{
    add_line(table, "<i>g</i> ← <i>g</i> + <i>σ W</i>*(2<i>x</i> − <i>x</i><sub>old</sub>)",
             "then shortened to |g| ≤ 1");
    add_line(table, "<i>x</i> ← prox<sub><i>τ</i> data</sub>(<i>x</i> − <i>τ c W g</i>)",
             "τ = %s, which moves x by %s%%", number_text(run->used.pdhg_step, 3).text,
             number_text(100 * row->relative_step, 3).text);
}

Tile *build_algorithm(const Workbench *workbench, int variant G_GNUC_UNUSED)
{
    const Bench *bench = workbench->bench;
    if (!bench->iterate || bench->shown->history->len == 0)
        return tile_new_message(AWAITING_STEP);
    const HistoryRow *row = &bench->iterate->row;
    Table *table = table_new(true);
    (run_is_first_order(bench->shown) ? add_first_order_lines
                                      : add_newton_lines)(table, bench->shown, row);
    add_line(table, "repeat until the steps are short", "after step %d, f = %s", row->iteration,
             number_text(row->objective, 7).text);
    return tile_new_table(table);
}
