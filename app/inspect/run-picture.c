#include "app/inspect/run-picture.h"

Field *field_of_unknown(const Problem *problem, const double *x)
{
    Field *field = field_new_copy(FIELD_GREY, problem->spec.height, problem->spec.width, x);
    values_range(problem_unknowns(problem), problem->truth ? problem->truth : x, &field->low,
                 &field->high);
    return field;
}

static Field *outline(const Field *signal, size_t side)
{
    Field *field = field_new(FIELD_MASK, side, side, 0);
    const double gain =
        signal->high > signal->low ? 0.8 * (double)side / (signal->high - signal->low) : 0;
    for (size_t column = 0; column < side; column++) {
        const size_t first = column * signal->width / side;
        double low = 0, high = 0;
        values_range(MAX((column + 1) * signal->width / side - first, 1), signal->values + first,
                     &low, &high);
        for (size_t row = 0; row < side; row++) {
            const double level = 0.9 * (double)side - (double)row;
            field->values[row * side + column] =
                level >= (low - signal->low) * gain - 1 && level <= (high - signal->low) * gain + 1;
        }
    }
    return field;
}

Field *run_thumbnail(const Run *run, size_t side)
{
    g_autoptr(Field) whole = field_of_unknown(run->problem, run->x);
    if (whole->height == 1)
        return outline(whole, side);
    const size_t longer = MAX(whole->height, whole->width);
    Field *field = field_new(FIELD_GREY, MAX(whole->height * side / longer, 1),
                             MAX(whole->width * side / longer, 1), 0);
    field->low = whole->low;
    field->high = whole->high;
    for (size_t row = 0; row < field->height; row++)
        for (size_t column = 0; column < field->width; column++)
            field->values[row * field->width + column] =
                field_sample(whole, ((double)column + 0.5) / (double)field->width,
                             ((double)row + 0.5) / (double)field->height);
    return field;
}
