/* Problems whose readings are a picture. With a PSF the unknown is larger than the picture, as
 * light comes in from beyond its borders; the result is the part that lies under the picture. */
#pragma once

#include "app/problem/problem.h"
#include "app/restore/pixel-planes.h"
#include "app/settings/settings.h"

/* Takes the values of `pixels`, whose holes must be settled, and copies `info`. Fails if all are
 * holes. `psf` may have no values. */
Problem *picture_problem_new(PixelPlanes *pixels, bool is_complex, Grid psf,
                             const PictureInfo *info, GError **error);
/* The same for a whole picture with no blur yet: it also fills in the shape, place and range. */
Problem *picture_content_new(PixelPlanes *pixels, bool is_complex, const PictureInfo *info,
                             GError **error);
/* What the settings' region and blur make of a content. `painted`, unless it is NULL, has a byte
 * for each of its pixels, and makes holes where that is 0. */
Problem *picture_problem_for(Problem *content, const Settings *settings, GBytes *painted,
                             GError **error);
/* The same problem for a part of its picture, with no truth. */
Problem *picture_problem_part(const Problem *problem, Region part, GError **error);

/* Whether it is a whole picture with no blur, as a source's content must be. */
bool picture_is_content(const Problem *problem);
/* All of the problem's picture, in its own pixels. */
Region picture_all(const Problem *problem);
/* Where the picture lies within the unknown. For any other problem it is all of the unknown. */
Region picture_in_unknown(const Problem *problem);
bool picture_has_border(const Problem *problem);
/* Whether its PSF is as a lensless camera's, so that the scene has other values than the picture.
 */
bool picture_is_lensless(const Problem *problem);
/* A view of x. */
PixelPlanes picture_unknown(const Problem *problem, const double *x);
/* A copy of the part of x that lies under the picture. */
PixelPlanes picture_result(const Problem *problem, const double *x);
/* A copy of a part of the picture, made from b or from other `readings` that are laid out alike. */
PixelPlanes picture_readings(const Problem *problem, const double *readings, Region part);
/* A setting's region in the pixels of a content. Fails if it does not lie within. */
bool picture_find_region(const Problem *content, Region asked, Region *found, GError **error);
