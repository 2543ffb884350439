/* What a picture that is being restored keeps of its file, and where a problem lies in it. */
#pragma once

#include "app/arrays/filler.h"
#include "app/arrays/raster.h"
#include "app/settings/region.h"

/* Numbers on a grid. A plain value that holds one reference. */
typedef struct {
    GBytes *values; /* doubles, row by row; NULL for none */
    size_t height, width;
} Grid;

/* Each is the deviation of a Haar detail, over all planes. For white noise the first three agree.
 */
typedef struct {
    double finest;    /* between neighbours */
    double fine;      /* the most over 2 and 4 pixels */
    double strongest; /* the most over 2, 4 and 8 pixels */
    double flat;      /* the share of the picture that shows nothing above the noise */
    double contrast;  /* the deviation of the picture itself */
} Noise;

typedef struct {
    NumberType type; /* of the file's samples; its size is 0 if that is unknown */
    double white;    /* the stored value that is 1 in the problem */
    bool is_array;   /* not an image file, so results go back to the stored units */
    GBytes *profile; /* ICC, or NULL */
    PngColours colours;
    size_t bin;       /* the file's pixels along the side of one here */
    PdncgShape whole; /* after binning */
    Region place;     /* of the readings, within the whole */
    double low, high; /* the range of the whole's values */
    Noise noise;      /* of the whole, so that all its parts get one c; zero if not measured */
    Grid psf;         /* as it was opened */
    Grid alpha;       /* of the whole, if it is partly transparent */
    GBytes *painted;  /* a byte for each pixel of the whole, 0 in a hole, if they were edited */
} PictureInfo;

/* Takes `values`, from g_malloc. */
Grid grid_take(double *values, size_t height, size_t width);
const double *grid_values(Grid grid);
Grid grid_ref(Grid grid);
void grid_clear(Grid *grid);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Grid, grid_clear)

/* Both take NULL. */
PictureInfo *picture_info_copy(const PictureInfo *info);
void picture_info_free(PictureInfo *info);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PictureInfo, picture_info_free)
