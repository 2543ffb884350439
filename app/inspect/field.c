#include "app/inspect/field.h"

#include <math.h>

static Field *field_take(FieldKind kind, size_t height, size_t width, double *values)
{
    Field *field = g_atomic_rc_box_new0(Field);
    *field = (Field){.kind = kind, .height = height, .width = width, .values = values, .high = 1};
    return field;
}

Field *field_new(FieldKind kind, size_t height, size_t width, double value)
{
    Field *field = field_take(kind, height, width, g_new(double, height *width));
    for (size_t i = 0; i < height * width; i++)
        field->values[i] = value;
    return field;
}

Field *field_new_copy(FieldKind kind, size_t height, size_t width, const double *values)
{
    return field_take(kind, height, width, g_memdup2(values, height * width * sizeof *values));
}

Field *field_new_difference(size_t height, size_t width, const double *a, const double *b)
{
    Field *field = field_new_copy(FIELD_SIGNED, height, width, a);
    for (size_t i = 0; i < height * width; i++)
        field->values[i] -= b[i];
    field_fit_range(field);
    return field;
}

Field *field_ref(Field *field)
{
    return g_atomic_rc_box_acquire(field);
}

static void field_clear(void *data)
{
    Field *field = data;
    g_free(field->values);
    g_free(field->angles);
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
    values_range(field->height * field->width, field->values, &field->low, &field->high);
    if (field->kind == FIELD_SIGNED) {
        field->high = MAX(field->high, -field->low);
        field->low = -field->high;
    }
}

double field_sample(const Field *field, double x, double y)
{
    const double column = CLAMP(x * (double)field->width - 0.5, 0, (double)field->width - 1);
    const double row = CLAMP(y * (double)field->height - 0.5, 0, (double)field->height - 1);
    const size_t left = (size_t)column, right = MIN(left + 1, field->width - 1);
    const double *upper = field->values + (size_t)row * field->width;
    const double *lower = field->values + MIN((size_t)row + 1, field->height - 1) * field->width;
    const double across = column - floor(column), down = row - floor(row);
    return (1 - down) * ((1 - across) * upper[left] + across * upper[right]) +
           down * ((1 - across) * lower[left] + across * lower[right]);
}
