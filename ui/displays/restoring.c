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

static Tile *picture_tile(Field *field, const Problem *problem)
{
    const PictureInfo *info = problem->picture;
    Tile *tile = tile_new_picture(field);
    tile->keeps_pixels = region_pixels(info->place) < info->whole.height * info->whole.width;
    return tile;
}

Tile *build_wipe(const Workbench *workbench, int variant G_GNUC_UNUSED)
{
    const Selection *shown = &workbench->live->shown;
    Problem *problem = shown->run->problem;
    g_autoptr(Field) measured = field_of_measured(problem);
    Tile *tile = picture_tile(measured, problem);
    tile_set_caption(tile, "%s", _("measured ◂ ▸ restored"));
    if (!shown->iterate)
        return tile;
    g_autoptr(Field) restored = field_of_iterate(problem, shown->iterate);
    tile->wiped = picture_new(restored);
    if (problem->truth)
        tile_set_caption(tile, _("measured ◂ ▸ restored, PSNR %s dB"),
                         number_text(psnr_to_truth(problem, shown->iterate->x), 4).text);
    return tile;
}

Tile *build_removed(const Workbench *workbench, int variant G_GNUC_UNUSED)
{
    const Selection *shown = &workbench->live->shown;
    Field *field =
        layer_cache_get(workbench->layer_cache, LAYER_REMOVED, shown->run, shown->iterate);
    if (!field)
        return tile_new_message(shown->iterate ? _("Working…") : AWAITING_STEP);
    return picture_tile(field, shown->run->problem);
}
