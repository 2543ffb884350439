#include "app/restore/tile-grid.h"

#include <math.h>

enum {
    USUAL_SIDE = 256, /* a solve of this size stays in the processor's cache */
    FIRST_MARGIN = 16,
    LONGEST_LOCAL_PSF = 129,
    FEWEST_TILES = 8, /* below this the margins cost more than tiles save */
    EDGES = 4
};

typedef struct {
    Region core;  /* in the whole unknown */
    Region outer; /* in the picture; the tile's unknown begins at the same place in the whole one */
    size_t margin;
    Region edges[EDGES]; /* the lines just outside the core, in the whole unknown */
    PixelPlanes on_edges[EDGES];
} GridTile;

struct TileGrid {
    const Problem *problem;
    PixelPlanes x;
    GridTile *tiles;
    size_t count;
};

static size_t psf_side(const Problem *problem)
{
    return MAX(problem->spec.entry_rows, problem->spec.entry_columns);
}

static size_t first_margin(const Problem *problem)
{
    return FIRST_MARGIN + psf_side(problem) * 3 / 2;
}

size_t tile_side(const Problem *problem, const Settings *settings)
{
    if (!problem->picture || psf_side(problem) > LONGEST_LOCAL_PSF || settings->fits_offset ||
        settings->residual > 0)
        return 0;
    const Model model = model_resolve(settings->model, false);
    if (model.count > 1 || !pdncg_dictionary_find(model.penalties[0].name)->is_variation)
        return 0;
    const Region all = picture_all(problem);
    const size_t usual = MAX(USUAL_SIDE, 6 * first_margin(problem));
    if (settings->tile > 0)
        return (size_t)settings->tile < MAX(all.height, all.width) ? (size_t)settings->tile : 0;
    return region_pixels(all) > FEWEST_TILES * usual * usual ? usual : 0;
}

/* Cores share the picture out evenly, and the outermost take the unknown's border too. */
static size_t boundary(size_t index, size_t count, size_t border, size_t length, size_t unknown)
{
    return index == 0 ? 0 : index == count ? unknown : border + index * length / count;
}

static void lay_out(TileGrid *grid, size_t side)
{
    const Region inside = picture_in_unknown(grid->problem);
    const size_t down = (inside.height + side - 1) / side,
                 across = (inside.width + side - 1) / side;
    grid->count = down * across;
    grid->tiles = g_new0(GridTile, grid->count);
    for (size_t i = 0; i < grid->count; i++) {
        const size_t row = i / across, column = i % across;
        Region *core = &grid->tiles[i].core;
        core->top = boundary(row, down, inside.top, inside.height, grid->x.height);
        core->left = boundary(column, across, inside.left, inside.width, grid->x.width);
        core->height =
            boundary(row + 1, down, inside.top, inside.height, grid->x.height) - core->top;
        core->width =
            boundary(column + 1, across, inside.left, inside.width, grid->x.width) - core->left;
        grid->tiles[i].margin = first_margin(grid->problem);
    }
}

static void begin_at_picture(const TileGrid *grid)
{
    const Problem *problem = grid->problem;
    const Region inside = picture_in_unknown(problem);
    for (size_t row = 0; row < inside.height; row++) {
        const Region line = {0, 0, inside.width, 1};
        g_auto(PixelPlanes) pixels =
            picture_readings(problem, problem->b, (Region){0, row, line.width, 1});
        for (size_t i = 0; i < pixels.planes * pixels.width; i++)
            pixels.values[i] = isnan(pixels.values[i]) ? 0 : pixels.values[i];
        pixel_planes_paste(grid->x, inside.top + row, inside.left, pixels, line);
    }
}

TileGrid *tile_grid_new(const Problem *problem, size_t side, GError **error)
{
    const PixelPlanes x =
        pixel_planes_new(problem_planes(problem), problem->spec.height, problem->spec.width, error);
    if (!x.values)
        return NULL;
    TileGrid *grid = g_new(TileGrid, 1);
    *grid = (TileGrid){problem, x};
    lay_out(grid, side);
    begin_at_picture(grid);
    return grid;
}

void tile_grid_free(TileGrid *grid)
{
    for (size_t i = 0; i < grid->count * EDGES; i++)
        pixel_planes_clear(&grid->tiles[i / EDGES].on_edges[i % EDGES]);
    pixel_planes_clear(&grid->x);
    g_free(grid->tiles);
    g_free(grid);
}

size_t tile_grid_count(const TileGrid *grid)
{
    return grid->count;
}

const double *tile_grid_x(const TileGrid *grid)
{
    return grid->x.values;
}

double *tile_grid_steal_x(TileGrid *grid)
{
    return g_steal_pointer(&grid->x.values);
}

static Region with_margin(const TileGrid *grid, const GridTile *tile)
{
    const Region inside = picture_in_unknown(grid->problem), core = tile->core;
    const size_t top = MAX(core.top, inside.top + tile->margin) - inside.top - tile->margin;
    const size_t left = MAX(core.left, inside.left + tile->margin) - inside.left - tile->margin;
    const size_t bottom = MIN(core.top + core.height + tile->margin - inside.top, inside.height);
    const size_t right = MIN(core.left + core.width + tile->margin - inside.left, inside.width);
    return (Region){left, top, right - left, bottom - top};
}

static Region within(const GridTile *tile, Region part)
{
    return (Region){part.left - tile->outer.left, part.top - tile->outer.top, part.width,
                    part.height};
}

void tile_grid_widen(TileGrid *grid, size_t index)
{
    grid->tiles[index].margin *= 2;
}

/* A tile inside a hole widens until it has something to fill that from. */
Problem *tile_grid_problem(TileGrid *grid, size_t index, Region *core, GError **error)
{
    GridTile *tile = &grid->tiles[index];
    for (;; tile_grid_widen(grid, index)) {
        tile->outer = with_margin(grid, tile);
        *core = within(tile, tile->core);
        g_autoptr(GError) cause = NULL;
        Problem *problem = picture_problem_part(grid->problem, tile->outer, &cause);
        if (g_error_matches(cause, APP_ERROR, APP_ERROR_EMPTY))
            continue;
        if (cause)
            g_propagate_error(error, g_steal_pointer(&cause));
        return problem;
    }
}

void tile_grid_paste(TileGrid *grid, size_t index, PixelPlanes solution)
{
    GridTile *tile = &grid->tiles[index];
    const Region core = tile->core;
    const size_t bottom = core.top + core.height, right = core.left + core.width;
    const Region edges[EDGES] = {{core.left, core.top - 1, core.width, core.top > 0},
                                 {core.left, bottom, core.width, bottom < grid->x.height},
                                 {core.left - 1, core.top, core.left > 0, core.height},
                                 {right, core.top, right < grid->x.width, core.height}};
    pixel_planes_paste(grid->x, core.top, core.left, solution, within(tile, core));
    for (size_t i = 0; i < EDGES; i++) {
        pixel_planes_clear(&tile->on_edges[i]);
        tile->edges[i] = edges[i];
        if (region_pixels(edges[i]) > 0)
            tile->on_edges[i] = pixel_planes_crop(solution, within(tile, edges[i]));
    }
}

double tile_grid_seam(const TileGrid *grid, size_t index)
{
    const GridTile *tile = &grid->tiles[index];
    double squares = 0, count = 0;
    for (size_t edge = 0; edge < EDGES; edge++) {
        if (!tile->on_edges[edge].values)
            continue;
        g_auto(PixelPlanes) theirs = pixel_planes_crop(grid->x, tile->edges[edge]);
        const size_t values = theirs.planes * region_pixels(tile->edges[edge]);
        count += (double)values;
        for (size_t i = 0; i < values; i++)
            squares += pow(theirs.values[i] - tile->on_edges[edge].values[i], 2);
    }
    return sqrt(squares / fmax(count, 1));
}
