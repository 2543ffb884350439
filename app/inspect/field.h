/* A rectangle of numbers to be shown, and how to read them. Immutable once shared. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef enum {
    FIELD_GREY,
    FIELD_SIGNED,
    FIELD_MAGNITUDE,
    FIELD_DIRECTION, /* `values` are lengths, at full brightness from `high`, with `angles` */
    FIELD_MASK,      /* 0 or 1 */
} FieldKind;

typedef struct Field {
    FieldKind kind;
    size_t height, width;
    size_t planes;  /* of a picture 1, or 3 for red, green and blue; of a signal, its channels */
    double *values; /* plane by plane and row by row; NAN where there is nothing */
    struct Field *minus; /* to be subtracted from `values`, as field_at does; or NULL */
    double *angles;      /* radians, or NULL */
    double low, high;    /* the ends of the colour scale */
    double aspect;       /* a pixel's height over its width */
    double share;        /* of a mask: the part that is 1 */
    double psnr;         /* of an estimate that was scored against a truth; otherwise NAN */
    void *lender;        /* keeps `values` alive, if they are not the field's own */
    GDestroyNotify release_lender;
} Field;

/* One plane, filled with `value`. */
Field *field_new(FieldKind kind, size_t height, size_t width, double value);
Field *field_new_planes(FieldKind kind, size_t planes, size_t height, size_t width, double value);
/* Takes `values`, from g_malloc, or borrows them if `lender` is then set. */
Field *field_take(FieldKind kind, size_t planes, size_t height, size_t width, double *values);
/* a − b, with its range set. It shares the values of both, which have one shape. NULL for `b` is
 * zero. */
Field *field_new_difference(Field *a, Field *b);
Field *field_ref(Field *field);
void field_unref(Field *field);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Field, field_unref)

static inline size_t field_count(const Field *field)
{
    return field->planes * field->height * field->width;
}

static inline double field_at(const Field *field, size_t i)
{
    return field->minus ? field->values[i] - field->minus->values[i] : field->values[i];
}

/* Spans the finite values; a signed field's range is even about zero. */
void field_fit_range(Field *field);
/* The least and greatest finite value, or 0 and 0. */
void values_range(size_t count, const double *values, double *low, double *high);
/* Between pixel centres, at fractions of the width and height. */
double field_sample(const Field *field, size_t plane, double x, double y);
