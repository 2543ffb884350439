#include "app/arrays/array.h"

#include "app/base/number-text.h"

#include <math.h>
#include <string.h>

void notice(GPtrArray *notices, const char *format, ...)
{
    if (!notices)
        return;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (!g_ptr_array_find_with_equal_func(notices, text, g_str_equal, NULL))
        g_ptr_array_add(notices, g_steal_pointer(&text));
}

void notices_extend(GPtrArray *notices, const GPtrArray *more)
{
    for (guint i = 0; i < more->len; i++)
        notice(notices, "%s", (const char *)more->pdata[i]);
}

double luminance(double red, double green, double blue)
{
    return green + 0.2126 * (red - green) + 0.0722 * (blue - green);
}

Array *array_new_text(const char *name, ArrayKind kind, const char *text)
{
    Array *array = g_new0(Array, 1);
    array->name = g_utf8_make_valid(name, -1);
    array->kind = kind;
    array->text = text ? g_utf8_make_valid(text, -1) : NULL;
    return array;
}

Array *array_new_skipped(const char *name, SkipReason reason, size_t rank, const size_t *dims)
{
    static const char *const reasons[] = {
        [SKIP_EMPTY] = N_("empty"),
        [SKIP_NOT_NUMERIC] = N_("not numeric"),
        [SKIP_OBJECT] = N_("object"),
        [SKIP_PICKLED] = N_("pickled Python object"),
        [SKIP_RECORDS] = N_("table of records"),
        [SKIP_TOO_MANY_AXES] = N_("more than four axes"),
        [SKIP_COMPLEX_SPARSE] = N_("complex sparse matrix"),
        [SKIP_UNEVEN_CELLS] = N_("many cells that are not arrays of one size"),
        [SKIP_TOO_DEEP] = N_("nested too deeply"),
        [SKIP_ELSEWHERE] = N_("stored in another file"),
        [SKIP_COMPRESSION] = N_("unknown compression or encryption"),
        [SKIP_TOO_LARGE] = N_("too large for the memory available"),
        [SKIP_NO_SCAN] = N_("no readouts but those for noise and calibration"),
        [SKIP_LEFT_IN_FILE] = N_("read a slice at a time"),
    };
    Array *array = array_new_text(name, ARRAY_SKIPPED, _(reasons[reason]));
    array->skip = reason;
    array->slice_kind = ARRAY_SKIPPED;
    array->rank = rank <= ARRAY_MAX_RANK ? rank : 0;
    for (size_t axis = 0; axis < array->rank; axis++)
        array->dims[axis] = dims[axis];
    return array;
}

size_t shape_fit(size_t rank, size_t *dims)
{
    if (rank <= ARRAY_MAX_RANK)
        return rank;
    size_t kept = 0;
    for (size_t axis = 0; axis < rank; axis++)
        if (dims[axis] != 1)
            dims[kept++] = dims[axis];
    return kept;
}

Array *array_new(const char *name, ArrayKind kind, size_t rank, const size_t *dims, GError **error)
{
    g_autoptr(Array) array = array_new_text(name, kind, NULL);
    array->rank = rank;
    double extent = 1;
    for (size_t axis = 0; axis < rank; axis++) {
        array->dims[axis] = dims[axis];
        extent *= fmax(1, (double)dims[axis]);
    }
    g_autofree char *label = array_label(array);
    if (extent > ARRAY_MAX_COUNT) {
        app_fail(error, APP_ERROR_LIMIT, _("%s claims an impossible size"), label);
        return NULL;
    }
    if (kind == ARRAY_SMALL)
        array->small = allocate(array_count(array), 1, label, error);
    else if (kind != ARRAY_SPARSE)
        array->values = allocate(array_count(array),
                                 (kind == ARRAY_COMPLEX ? 2 : 1) * sizeof(double), label, error);
    return array->small || array->values || kind == ARRAY_SPARSE ? g_steal_pointer(&array) : NULL;
}

static size_t stored_values(const Array *array)
{
    if (array->kind == ARRAY_SPARSE)
        return (size_t)array->row_starts[array->dims[0]];
    return array->values ? array_count(array) * (array->kind == ARRAY_COMPLEX ? 2 : 1) : 0;
}

Array *array_copy(const Array *array, GError **error)
{
    const size_t stored = stored_values(array);
    if (array->kind == ARRAY_SPARSE &&
        !app_check_memory(12 * (double)stored, _("this matrix"), error))
        return NULL;
    Array *copy = array_new(array->name, array->kind, array->rank, array->dims, error);
    if (!copy)
        return NULL;
    copy->full_scale = array->full_scale;
    memcpy(copy->roles, array->roles, sizeof copy->roles);
    if (array->kind == ARRAY_SPARSE) {
        copy->row_starts = g_memdup2(array->row_starts, (array->dims[0] + 1) * sizeof(int64_t));
        copy->columns = g_memdup2(array->columns, MAX(stored, 1) * sizeof(int32_t));
        copy->values = g_memdup2(array->values, MAX(stored, 1) * sizeof(double));
    } else if (copy->small) {
        memcpy(copy->small, array->small, array_count(array));
    } else if (copy->values && array->values) {
        memcpy(copy->values, array->values, stored * sizeof(double));
    }
    return copy;
}

void array_free(Array *array)
{
    g_free(array->name);
    g_free(array->values);
    g_free(array->small);
    g_free(array->row_starts);
    g_free(array->columns);
    g_free(array->text);
    g_free(array->axis_names);
    g_free(array->unit);
    g_free(array);
}

bool array_is_numeric(const Array *array)
{
    return array->kind != ARRAY_TEXT && array->kind != ARRAY_SKIPPED;
}

ArrayKind array_value_kind(const Array *array)
{
    return array->kind == ARRAY_SKIPPED && array->skip == SKIP_LEFT_IN_FILE ? array->slice_kind
                                                                            : array->kind;
}

size_t array_count(const Array *array)
{
    size_t count = 1;
    for (size_t axis = 0; axis < array->rank; axis++)
        count *= array->dims[axis];
    return count;
}

size_t array_long_axes(const Array *array, size_t dims[ARRAY_MAX_RANK])
{
    size_t rank = 0;
    for (size_t axis = 0; axis < ARRAY_MAX_RANK; axis++)
        dims[axis] = 1;
    for (size_t axis = 0; axis < array->rank && array_count(array) > 0; axis++)
        if (array->dims[axis] > 1)
            dims[rank++] = array->dims[axis];
    return rank;
}

double array_get(const Array *array, size_t index)
{
    if (array->kind == ARRAY_SMALL)
        return array->small[index];
    if (array->kind != ARRAY_SPARSE)
        return array->values[array->kind == ARRAY_COMPLEX ? 2 * index : index];
    const size_t row = index / array->dims[1], column = index % array->dims[1];
    for (int64_t low = array->row_starts[row], high = array->row_starts[row + 1]; low < high;) {
        const int64_t middle = (low + high) / 2;
        if ((size_t)array->columns[middle] == column)
            return array->values[middle];
        if ((size_t)array->columns[middle] < column)
            low = middle + 1;
        else
            high = middle;
    }
    return 0;
}

static void *allocate_like(const Array *array, size_t size, GError **error)
{
    g_autofree char *label = array_label(array);
    return allocate(array_count(array), size, label, error);
}

double *array_to_reals(const Array *array, GError **error)
{
    double *reals = allocate_like(array, sizeof *reals, error);
    if (reals && array->kind == ARRAY_SPARSE) {
        for (size_t row = 0; row < array->dims[0]; row++)
            for (int64_t k = array->row_starts[row]; k < array->row_starts[row + 1]; k++)
                reals[row * array->dims[1] + array->columns[k]] = array->values[k];
        return reals;
    }
    for (size_t i = 0, count = array_count(array); reals && i < count; i++)
        reals[i] = array_get(array, i);
    return reals;
}

double *array_to_pairs(const Array *array, GError **error)
{
    double *pairs = allocate_like(array, 2 * sizeof *pairs, error);
    for (size_t i = 0, count = array_count(array); pairs && i < count; i++) {
        pairs[2 * i] = array_get(array, i);
        pairs[2 * i + 1] = array->kind == ARRAY_COMPLEX ? array->values[2 * i + 1] : 0;
    }
    return pairs;
}

/* "7" or "(2, 5)" */
static char *describe_place(const Array *array, size_t index)
{
    size_t dims[ARRAY_MAX_RANK];
    const size_t rank = array_long_axes(array, dims);
    GString *place = g_string_new(rank > 1 ? ")" : "");
    for (size_t axis = MAX(rank, 1); axis-- > 0; index /= dims[axis]) {
        g_autofree char *part = g_strdup_printf("%s%zu", axis ? ", " : "", index % dims[axis]);
        g_string_prepend(place, part);
    }
    g_string_prepend(place, rank > 1 ? "(" : "");
    return g_string_free(place, false);
}

int32_t *array_to_indices(const Array *array, size_t limit, GError **error)
{
    g_autofree int32_t *indices = allocate_like(array, sizeof *indices, error);
    for (size_t i = 0, count = array_count(array); indices && i < count; i++) {
        const double value = array_get(array, i);
        if (!(value >= 0 && value < (double)limit && value == floor(value))) {
            g_autofree char *label = array_label(array), *place = describe_place(array, i);
            app_fail(error, APP_ERROR_INPUT,
                     _("%s has %s, out of the range of whole numbers 0 to %zu, at index %s, "
                       "counting from 0"),
                     label, number_text(value, 15).text, limit - 1, place);
            return NULL;
        }
        indices[i] = (int32_t)value;
    }
    return g_steal_pointer(&indices);
}

char *array_label(const Array *array)
{
    return *array->name ? g_strdup_printf(_("“%s”"), array->name) : g_strdup(_("the array"));
}

static char *describe_shape(const Array *array)
{
    const size_t count = array_count(array);
    if (array->rank <= 1)
        return g_strdup_printf(ngettext("%zu value", "%zu values", count), count);
    GString *text = g_string_new(NULL);
    for (size_t axis = 0; axis < array->rank; axis++)
        g_string_append_printf(text, "%s%zu", axis ? "×" : "", array->dims[axis]);
    return g_string_free(text, false);
}

char *array_describe(const Array *array)
{
    g_autofree char *shape = describe_shape(array);
    switch (array->kind) {
    case ARRAY_TEXT:
        return g_strdup(_("text"));
    case ARRAY_SKIPPED:
        if (array->skip == SKIP_LEFT_IN_FILE)
            return g_strdup_printf("%s, %s", shape, array->text);
        return array->rank ? g_strdup_printf(_("%s, %s, skipped"), shape, array->text)
                           : g_strdup_printf(_("%s, skipped"), array->text);
    case ARRAY_SPARSE:
        return g_strdup_printf(_("%s sparse"), shape);
    case ARRAY_COMPLEX:
        return g_strdup_printf(_("%s complex"), shape);
    default:
        return g_steal_pointer(&shape);
    }
}

static size_t index_of_stored(const Array *array, size_t k)
{
    if (array->kind != ARRAY_SPARSE)
        return array->kind == ARRAY_COMPLEX ? k / 2 : k;
    size_t row = 0;
    while ((size_t)array->row_starts[row + 1] <= k)
        row++;
    return row * array->dims[1] + array->columns[k];
}

bool array_check_finite(const Array *array, GError **error)
{
    for (size_t k = 0, count = stored_values(array); k < count; k++) {
        if (isfinite(array->values[k]))
            continue;
        g_autofree char *label = array_label(array),
                        *place = describe_place(array, index_of_stored(array, k));
        return app_fail(error, APP_ERROR_INPUT,
                        isnan(array->values[k]) ? _("%s has NaN at index %s, counting from 0")
                                                : _("%s has infinity at index %s, counting from 0"),
                        label, place);
    }
    return true;
}

bool array_check_real(const Array *array, GError **error)
{
    for (size_t i = 0; array->kind == ARRAY_COMPLEX && i < array_count(array); i++) {
        if (array->values[2 * i + 1] == 0)
            continue;
        g_autofree char *label = array_label(array), *place = describe_place(array, i);
        return app_fail(error, APP_ERROR_INPUT,
                        _("%s has a complex number, where only real ones can be used, at index %s, "
                          "counting from 0"),
                        label, place);
    }
    return true;
}
