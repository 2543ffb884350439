#include "ui/draw/look.h"

#include "app/base/error.h"

#include <math.h>

static const double LEAST_WIDTH = 1e-3, MOST_WIDTH = 4;
/* A drag across the whole picture multiplies the contrast by this. */
static const double CONTRAST_PER_PICTURE = 30;

/* Viridis and inferno are Stéfan van der Walt's and Nathaniel Smith's, in the public domain. */
static const ColourMap MAPS[] = {
    {"grey", N_("Grey"), {0x000000, 0x404040, 0x808080, 0xbfbfbf, 0xffffff}},
    {"inverted", N_("Inverted"), {0xffffff, 0xbfbfbf, 0x808080, 0x404040, 0x000000}},
    {"viridis", N_("Viridis"), {0x440154, 0x3b528b, 0x21918c, 0x5ec962, 0xfde725}},
    {"inferno", N_("Inferno"), {0x000004, 0x57106e, 0xbc3754, 0xf98e09, 0xfcffa4}},
};

const ColourMap *colour_map_at(size_t index)
{
    return index < G_N_ELEMENTS(MAPS) ? &MAPS[index] : NULL;
}

const ColourMap *colour_map_find(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(MAPS); i++)
        if (g_str_equal(MAPS[i].name, name))
            return &MAPS[i];
    return NULL;
}

Look look_plain(void)
{
    return (Look){MAPS, 0.5, 1};
}

bool look_has_own_contrast(const Look *look)
{
    return look->level != 0.5 || look->width != 1;
}

bool look_needs_scale(const Look *look)
{
    return look->shows_scale || look->map != MAPS || look_has_own_contrast(look);
}

void look_drag(Look *look, double across, double down)
{
    const double width = look->width * pow(CONTRAST_PER_PICTURE, -across);
    look->width = CLAMP(width, LEAST_WIDTH, MOST_WIDTH);
    /* A narrow scale moves finely, but not so finely that it cannot cross the range. */
    look->level = CLAMP(look->level + down * sqrt(look->width), 0, 1);
}
