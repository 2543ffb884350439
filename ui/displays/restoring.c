/* Displays of a picture that is being restored. */
#include "app/inspect/restoring.h"
#include "app/inspect/run-picture.h"
#include "app/inspect/run-summary.h"
#include "ui/displays/builders.h"

#include <math.h>

bool problem_is_picture(const Problem *problem)
{
    return problem->picture != NULL;
}

static void add_edge(GArray *edges, Region place, size_t column, size_t row, bool is_upright)
{
    const double width = (double)place.width, height = (double)place.height;
    const Point ends[] = {
        {(double)column / width, (double)row / height},
        {(double)(column + !is_upright) / width, (double)(row + is_upright) / height}};
    g_array_append_vals(edges, ends, 2);
}

/* NULL if nothing is painted. */
static GArray *edges_of_holes(const PictureInfo *info)
{
    if (!info->painted)
        return NULL;
    const Region place = info->place;
    const size_t stride = info->whole.width;
    const uint8_t *line =
        (const uint8_t *)g_bytes_get_data(info->painted, NULL) + place.top * stride + place.left;
    GArray *edges = g_array_new(FALSE, FALSE, sizeof(Point));
    for (size_t row = 0; row < place.height; row++, line += stride) {
        const uint8_t *above = row > 0 ? line - stride : line;
        if (!memchr(line, 0, place.width) && !memchr(above, 0, place.width))
            continue;
        for (size_t column = 0; column < place.width; column++) {
            if (line[column] != above[column])
                add_edge(edges, place, column, row, false);
            if (column > 0 && line[column] != line[column - 1])
                add_edge(edges, place, column, row, true);
        }
    }
    return edges;
}

Tile *build_wipe(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    Problem *problem = in->run->problem;
    g_autoptr(Field) measured = field_of_measured(problem);
    Tile *tile = tile_new_picture(measured);
    tile->edges = edges_of_holes(problem->picture);
    tile_set_caption(tile, "%s", _("measured ◂ ▸ restored"));
    if (!in->iterate)
        return tile;
    g_autoptr(Field) restored = field_of_iterate(problem, in->iterate);
    tile->wiped = picture_new(restored);
    if (problem->truth)
        tile_set_caption(tile, _("measured ◂ ▸ restored, PSNR %s dB"),
                         number_text(psnr_to_truth(problem, in->iterate->x), 4).text);
    return tile;
}

Tile *build_removed(const DisplayInput *in, int variant G_GNUC_UNUSED)
{
    Field *field = layer_cache_get(in->workbench->layer_cache, LAYER_REMOVED, in->run, in->iterate);
    if (!field)
        return tile_new_message(in->iterate ? _("Working…") : AWAITING_STEP);
    return tile_new_picture(field);
}
