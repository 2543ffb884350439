#include "ui/draw/table.h"

#include <math.h>

Table *table_new(bool is_listing)
{
    Table *table = g_new(Table, 1);
    *table = (Table){is_listing, g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev)};
    return table;
}

void table_free(Table *table)
{
    g_ptr_array_unref(table->rows);
    g_free(table);
}

void table_add_row(Table *table, const char *const *cells)
{
    g_ptr_array_add(table->rows, g_strdupv((char **)cells));
}

static const char *cell(const Table *table, guint row, guint column)
{
    return ((char **)table->rows->pdata[row])[column];
}

/* A heading that is too long loses its last clauses before it loses letters. */
static void set_heading(const Pen *pen, const char *text, double width)
{
    g_autofree char *heading = g_strdup(text);
    for (char *comma; pen_set_bold(pen, heading, 0) > width && (comma = g_strrstr(heading, ", "));)
        *comma = '\0';
    pen_set_bold(pen, heading, width);
}

/* Records are few and their figures many, so each row of the table is drawn as a column. */
static void draw_records(const Table *table, const Pen *pen, Box box)
{
    const guint lines = g_strv_length(table->rows->pdata[0]), records = table->rows->len - 1;
    const double pitch = MIN(1.6 * pen->line, box.height / lines), gap = 0.6 * pen->line;
    double headings = 0;
    for (guint line = 0; line < lines; line++) {
        const double width = pen_set_text(pen, cell(table, 0, line), 0);
        headings = MAX(headings, width);
        pen_show(pen, INK_DIM, (Point){box.x, box.y + (line + 0.5) * pitch}, (Point){0, 0.5});
        pen_ink(pen, line == 1 ? INK_DIM : INK_GRID, line == 1 ? 0.6 : 1);
        pen_fill(pen, (Box){box.x, round(box.y + line * pitch), box.width, line > 0});
    }
    const double width = (box.width - headings) / MAX(records, 1);
    for (guint record = 1; record <= records; record++) {
        for (guint line = 0; line < lines; line++) {
            const Point right = {box.x + headings + record * width, box.y + (line + 0.5) * pitch};
            if (line == 0)
                set_heading(pen, cell(table, record, line), MAX(width - gap, 1));
            else
                pen_set_text(pen, cell(table, record, line), 0);
            pen_show(pen, line == 0 ? (record - 1) % INK_TEXT : INK_TEXT, right, (Point){1, 0.5});
        }
    }
}

static void draw_listing(const Table *table, const Pen *pen, Box box)
{
    const double indent = 1.2 * pen->line, pitch = 2.55 * pen->line;
    double widest = 1;
    for (guint row = 0; row < table->rows->len; row++) {
        const double formula = pen_set_markup(pen, cell(table, row, 0));
        const double remark = pen_set_text(pen, cell(table, row, 1), 0);
        widest = MAX(widest, indent + MAX(formula, remark));
    }
    const double height = pitch * table->rows->len;
    const double scale = CLAMP(MIN(box.width / widest, box.height / height), 0.1, 1.6);
    cairo_save(pen->cr);
    cairo_translate(pen->cr, round(box.x + (box.width - scale * widest) / 2),
                    round(box.y + (box.height - scale * height) / 2));
    cairo_scale(pen->cr, scale, scale);
    for (guint row = 0; row < table->rows->len; row++) {
        const double middle = row * pitch + 0.65 * pen->line;
        g_autofree char *number = g_strdup_printf("%u", row + 1);
        pen_set_bold(pen, number, 0);
        pen_show(pen, INK_DIM, (Point){0, middle}, (Point){0, 0.5});
        pen_set_markup(pen, cell(table, row, 0));
        pen_show(pen, INK_TEXT, (Point){indent, middle}, (Point){0, 0.5});
        pen_set_text(pen, cell(table, row, 1), 0);
        pen_show(pen, INK_BLUE, (Point){indent, middle + 1.1 * pen->line}, (Point){0, 0.5});
    }
    cairo_restore(pen->cr);
}

void table_draw(const Table *table, const Pen *pen, Box box)
{
    if (table->rows->len > 0)
        (table->is_listing ? draw_listing : draw_records)(table, pen, box);
}
