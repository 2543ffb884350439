/* A field in colour. */
#pragma once

#include "app/inspect/field.h"
#include "ui/draw/viewport.h"

typedef struct {
    Field *field;
    cairo_surface_t *surface; /* as last painted; or NULL */
    size_t step;              /* a pixel of it is the mean of step × step */
    const char *unit;         /* static; names the colour bar's numbers, or NULL */
    double low, high;         /* the values that the plain look spans; at first the field's */
    Look look;
} Picture;

Picture *picture_new(Field *field);
void picture_free(Picture *picture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Picture, picture_free)

/* Only a picture of FIELD_GREY takes it, and one in colour only its contrast. */
void picture_set_look(Picture *picture, const Look *look);
/* A new image, with a pixel for each of the field's. */
cairo_surface_t *picture_to_surface(const Picture *picture);
/* Stretches the part in view over the box. */
void picture_paint(Picture *picture, const Pen *pen, Box box, Span across, Span down);
/* The largest box of the picture's shape in the middle of `room`. */
Box picture_fit(const Picture *picture, Box room);
/* Whether its colours need explaining, and the key that does so in one line. */
bool picture_has_key(const Picture *picture);
void picture_draw_key(const Picture *picture, const Pen *pen, Box box);
/* "row 3, column 7: 0.25", at fractions of the width and height. */
char *picture_describe(const Picture *picture, Point at);
