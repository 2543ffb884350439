/* One step of the method, written out with its numbers. */
#include "app/jobs/timeline.h"
#include "ui/displays/builders.h"

static void add_line(Table *table, const char *formula, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* In `formula`, which is Pango markup, what stands between dollar signs is set in italics. */
static void add_line(Table *table, const char *formula, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *remark = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autoptr(GString) markup = g_string_new("<span face='serif' size='110%'>");
    g_auto(GStrv) parts = g_strsplit(formula, "$", -1);
    for (guint i = 0; parts[i]; i++)
        g_string_append_printf(markup, i % 2 ? "<i>%s</i>" : "%s", parts[i]);
    g_string_append(markup, "</span>");
    table_add_row(table, (const char *[]){markup->str, remark, NULL});
}

static NumberText brief(double value)
{
    return number_text(value, 3);
}

static void add_newton_lines(Table *table, const Run *run, const HistoryRow *row)
{
    add_line(table, "$y$ = $W$*$x$,  $D$ = ($μ$² + |$y$|²)<sup>−1/2</sup>",
             _("stage %d of %zu: c = %s, μ = %s"), row->stage + 1, run->used.stages.count,
             brief(row->c).text, brief(row->mu).text);
    add_line(table, "∇$f$ = $cWDy$ + $A$<sup>T</sup>($Ax$ − $b$)", _("the gradient: ‖∇f‖ = %s"),
             brief(row->gradient_norm).text);
    add_line(table, "$M$ = $D$ − $D$²($gy$<sup>T</sup> + $yg$<sup>T</sup>)/2",
             _("the curvature of the penalty"));
    add_line(table, "$B$ = $cWMW$* + $A$<sup>T</sup>$A$", _("N has ρI in place of AᵀA; ρ = %s"),
             brief(run->used.rho).text);
    add_line(table, _("solve $B$ Δ$x$ = −∇$f$ by PCG"),
             row->preconditioned
                 ? ngettext("%d iteration, preconditioned by N",
                            "%d iterations, preconditioned by N", row->pcg_iterations)
                 : ngettext("%d iteration, not preconditioned", "%d iterations, not preconditioned",
                            row->pcg_iterations),
             row->pcg_iterations);
    if (g_str_equal(run->used.method, "newton"))
        add_line(table, "$g$ ← $Dy$", _("primal only: g just follows x"));
    else
        add_line(table, "$g$ ← $D$($y$ + Δ$y$ − $Dg$($y$ · Δ$y$))", _("then shortened to |g| ≤ 1"));
    add_line(table, "$x$ ← $x$ + $α$ Δ$x$", _("α = %s moves x by %s%%; f = %s"),
             brief(row->alpha).text, number_text(100 * row->relative_step, 2).text,
             number_text(row->objective, 6).text);
}

static void add_first_order_lines(Table *table, const Run *run, const HistoryRow *row)
{
    const char *const pull = "$v$ = $x$ − $τcWg$";
    if (row->warm_up_steps > 0)
        add_line(table, _("warm-up"),
                 ngettext("%d first-order step, as below", "%d first-order steps, each as below",
                          row->warm_up_steps),
                 row->warm_up_steps);
    if (run->used.pdhg_step > 0)
        add_line(table, pull, _("a step against the penalty; τ = %s"),
                 brief(run->used.pdhg_step).text);
    else
        add_line(table, pull, _("a step against the penalty; τ adapts"));
    add_line(table, "$x$ ← argmin ‖$x$ − $v$‖² + $τ$‖$Ax$ − $b$‖²", _("moves x by %s%%; f = %s"),
             number_text(100 * row->relative_step, 2).text, number_text(row->objective, 6).text);
    add_line(table, "$g$ ← $g$ + $σW$*(2$x$ − $x$<sub>old</sub>)", _("then shortened to |g| ≤ 1"));
}

Tile *build_algorithm(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    if (!in->iterate || in->run->history->len == 0)
        return tile_new_message(AWAITING_STEP);
    Table *table = table_new(true);
    if (run_is_first_order(in->run) || in->iterate->row.warm_up_steps > 0)
        add_first_order_lines(table, in->run, &in->iterate->row);
    else
        add_newton_lines(table, in->run, &in->iterate->row);
    return tile_new_table(table);
}
