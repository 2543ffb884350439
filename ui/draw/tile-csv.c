/* A tile's numbers, for a spreadsheet. */
#include "app/base/output.h"
#include "app/settings/settings.h"
#include "ui/draw/tile.h"

#include <math.h>

static void append_text(GString *csv, const char *text, char end)
{
    double number = 0;
    if (number_parse(text, &number))
        g_string_append(csv, text);
    else
        csv_append_text(csv, text);
    g_string_append_c(csv, end);
}

static void append_point(GString *csv, Point point)
{
    g_string_append_printf(csv, "%s,%s\n", number_text(point.x, 0).text,
                           number_text(point.y, 0).text);
}

static void append_heat(GString *csv, const Chart *chart)
{
    const Field *field = chart->heat->field;
    for (size_t row = 0; row < field->height; row++) {
        for (size_t column = 0; column < field->width; column++) {
            const double value = field->values[row * field->width + column];
            g_string_append_printf(csv, "%s,", isnan(value) ? "" : number_text(value, 0).text);
            append_point(
                csv,
                (Point){axis_value(&chart->x, ((double)column + 0.5) / (double)field->width),
                        axis_value(&chart->y, 1 - ((double)row + 0.5) / (double)field->height)});
        }
    }
}

static void append_chart(GString *csv, const Chart *chart)
{
    append_text(csv, chart->heat ? chart->heat->unit : "series", ',');
    append_text(csv, chart->x.label, ',');
    append_text(csv, chart->y.label, '\n');
    if (chart->heat) {
        append_heat(csv, chart);
        return;
    }
    for (guint s = 0; s < chart->series->len; s++) {
        const Series *series = chart->series->pdata[s];
        for (guint i = 0; i < series->points->len; i++) {
            append_text(csv, series->name ? series->name : chart->y.label, ',');
            append_point(csv, g_array_index(series->points, Point, i));
        }
    }
}

char *tile_to_csv(const Tile *tile)
{
    if (!tile->chart && (!tile->table || tile->table->is_listing))
        return NULL;
    GString *csv = g_string_new(NULL);
    if (tile->chart)
        append_chart(csv, tile->chart);
    for (guint row = 0; tile->table && row < tile->table->rows->len; row++)
        for (char **cell = tile->table->rows->pdata[row]; *cell; cell++)
            append_text(csv, *cell, cell[1] ? ',' : '\n');
    return g_string_free(csv, FALSE);
}
