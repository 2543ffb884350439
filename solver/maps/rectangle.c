/* Between a grid and a rectangle inside it. */
#include "maps/map.h"

#include <string.h>

typedef struct {
    PdncgShape grid, part;
    size_t corner;
} Rectangle;

static void cut_out(Map *map, const double *grid, double *part)
{
    const Rectangle *self = map->data;
    for (size_t r = 0; r < self->part.height; r++)
        memcpy(part + r * self->part.width, grid + self->corner + r * self->grid.width,
               self->part.width * sizeof *part);
}

static void put_in(Map *map, const double *part, double *grid)
{
    const Rectangle *self = map->data;
    memset(grid, 0, self->grid.height * self->grid.width * sizeof *grid);
    for (size_t r = 0; r < self->part.height; r++)
        memcpy(grid + self->corner + r * self->grid.width, part + r * self->part.width,
               self->part.width * sizeof *part);
}

static Rectangle *rectangle_new(Arena *arena, Rectangle rectangle)
{
    Rectangle *self = ARENA_NEW(arena, Rectangle, 1);
    if (self)
        *self = rectangle;
    return self;
}

Map *map_crop(MapHome home, PdncgShape grid, PdncgShape part, size_t top, size_t left)
{
    Rectangle *self = rectangle_new(home.arena, (Rectangle){grid, part, top * grid.width + left});
    const size_t inputs = grid.height * grid.width;
    const size_t outputs = part.height * part.width;
    return map_new(home, (Map){inputs, outputs, cut_out, put_in, self, .diagonal = put_in,
                               .is_isometry = inputs == outputs, .gram = 1});
}

Map *map_pad(MapHome home, PdncgShape grid, PdncgShape part)
{
    Rectangle *self = rectangle_new(home.arena, (Rectangle){grid, part, 0});
    const size_t inputs = part.height * part.width;
    const size_t outputs = grid.height * grid.width;
    return map_new(home, (Map){inputs, outputs, put_in, cut_out, self, .diagonal = cut_out,
                               .is_isometry = true, .gram = inputs == outputs ? 1 : 0});
}
