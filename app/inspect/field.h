/* A rectangle of numbers to be shown, and how to read them. Immutable once shared. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef enum {
    FIELD_GREY,
    FIELD_SIGNED,
    FIELD_MAGNITUDE,
    FIELD_DIRECTION, /* `values` are lengths in [0, 1], with `angles` */
    FIELD_MASK,      /* 0 or 1 */
} FieldKind;

typedef struct {
    FieldKind kind;
    size_t height, width;
    double *values;   /* row by row; NAN where there is nothing */
    double *angles;   /* radians, or NULL */
    double low, high; /* the ends of the colour scale */
    double share;     /* of a mask: the part that is 1 */
} Field;

/* Filled with `value`. */
Field *field_new(FieldKind kind, size_t height, size_t width, double value);
Field *field_new_copy(FieldKind kind, size_t height, size_t width, const double *values);
/* a − b, with its range set. */
Field *field_new_difference(size_t height, size_t width, const double *a, const double *b);
Field *field_ref(Field *field);
void field_unref(Field *field);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Field, field_unref)

/* Spans the finite values; a signed field's range is even about zero. */
void field_fit_range(Field *field);
/* The least and greatest finite value, or 0 and 0. */
void values_range(size_t count, const double *values, double *low, double *high);
/* Between pixel centres, at fractions of the width and height. */
double field_sample(const Field *field, double x, double y);
