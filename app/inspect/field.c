#include "app/inspect/field.h"

#include <math.h>

Field *field_take(FieldKind kind, size_t planes, size_t height, size_t width, double *values)
{
    Field *field = g_atomic_rc_box_new(Field);
    *field = (Field){kind, height, width, planes, values, .high = 1, .aspect = 1, .psnr = NAN};
    return field;
}

Field *field_new_planes(FieldKind kind, size_t planes, size_t height, size_t width, double value)
{
    const size_t count = planes * height * width;
    Field *field = field_take(kind, planes, height, width, g_new(double, count));
    for (size_t i = 0; i < count; i++)
        field->values[i] = value;
    return field;
}

Field *field_new(FieldKind kind, size_t height, size_t width, double value)
{
    return field_new_planes(kind, 1, height, width, value);
}

Field *field_new_difference(Field *a, Field *b)
{
    Field *field = field_take(FIELD_SIGNED, a->planes, a->height, a->width, a->values);
    field->lender = field_ref(a);
    field->release_lender = (GDestroyNotify)field_unref;
    field->minus = b ? field_ref(b) : NULL;
    field->aspect = a->aspect;
    field->high = 0;
    for (size_t i = 0; i < field_count(field); i++)
        if (fabs(field_at(field, i)) > field->high)
            field->high = fabs(field_at(field, i));
    field->low = -field->high;
    return field;
}

Field *field_ref(Field *field)
{
    return g_atomic_rc_box_acquire(field);
}

static void field_clear(void *data)
{
    Field *field = data;
    if (field->lender)
        field->release_lender(field->lender);
    else
        g_free(field->values);
    g_free(field->angles);
    g_clear_pointer(&field->minus, field_unref);
}

void field_unref(Field *field)
{
    g_atomic_rc_box_release_full(field, field_clear);
}

void values_range(size_t count, const double *values, double *low, double *high)
{
    double least = INFINITY, most = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(values[i]))
            continue;
        least = MIN(least, values[i]);
        most = MAX(most, values[i]);
    }
    *low = least <= most ? least : 0;
    *high = least <= most ? most : 0;
}

void field_fit_range(Field *field)
{
    values_range(field_count(field), field->values, &field->low, &field->high);
    if (field->kind == FIELD_SIGNED) {
        field->high = MAX(field->high, -field->low);
        field->low = -field->high;
    }
}

double field_sample(const Field *field, size_t plane, double x, double y)
{
    const size_t top = plane * field->height;
    const double column = CLAMP(x * (double)field->width - 0.5, 0, (double)field->width - 1);
    const double row = CLAMP(y * (double)field->height - 0.5, 0, (double)field->height - 1);
    const size_t left = (size_t)column, right = MIN(left + 1, field->width - 1);
    const size_t upper = (top + (size_t)row) * field->width;
    const size_t lower = (top + MIN((size_t)row + 1, field->height - 1)) * field->width;
    const double across = column - floor(column), down = row - floor(row);
    return (1 - down) * ((1 - across) * field_at(field, upper + left) +
                         across * field_at(field, upper + right)) +
           down * ((1 - across) * field_at(field, lower + left) +
                   across * field_at(field, lower + right));
}
