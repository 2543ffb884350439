#include "app/arrays/stack.h"

#include "app/arrays/filler.h"

#include <string.h>

enum {
    MOST_MEMBERS = 256,
    /* A few vectors in cells are runs or settings, and as a matrix would pass for patterns. */
    FEWEST_VECTORS = 9,
};

static bool are_alike(const GPtrArray *members)
{
    size_t first[ARRAY_MAX_RANK], dims[ARRAY_MAX_RANK];
    const size_t rank = array_long_axes(members->pdata[0], first);
    for (guint i = 0; i < members->len; i++) {
        const Array *member = members->pdata[i];
        array_long_axes(member, dims);
        if (!array_is_numeric(member) || array_count(member) == 0 ||
            memcmp(first, dims, sizeof dims) != 0)
            return false;
    }
    return rank < ARRAY_MAX_RANK && members->len >= (rank > 1 ? 2 : FEWEST_VECTORS);
}

static bool put_element(Filler *filler, const Array *source, size_t index, GError **error)
{
    return filler_put(filler, array_get(source, index),
                      source->kind == ARRAY_COMPLEX ? source->values[2 * index + 1] : 0, error);
}

static Array *join(const char *name, const GPtrArray *members, GError **error)
{
    const Array *first = members->pdata[0];
    size_t dims[ARRAY_MAX_RANK + 1] = {members->len};
    const size_t rank = 1 + array_long_axes(first, dims + 1);
    ArrayKind kind = ARRAY_SMALL;
    double full_scale = first->full_scale;
    for (guint i = 0; i < members->len; i++) {
        const Array *member = members->pdata[i];
        kind = member->kind == ARRAY_COMPLEX ? ARRAY_COMPLEX : kind;
        full_scale = member->full_scale == full_scale ? full_scale : 0;
    }
    g_autoptr(Array) stack = array_new(name, kind, rank, dims, error);
    if (!stack)
        return NULL;
    stack->full_scale = full_scale;
    stack->roles[0] = ARRAY_AXIS_SLICES;
    Filler filler = filler_start(stack, false);
    for (guint i = 0; i < members->len; i++)
        for (size_t k = 0, count = array_count(first); k < count; k++)
            if (!put_element(&filler, members->pdata[i], k, error))
                return NULL;
    return g_steal_pointer(&stack);
}

bool stack_add_cells(GPtrArray *arrays, const char *name, GPtrArray *members, size_t count,
                     GError **error)
{
    const bool alike = count > 0 && members->len == count && are_alike(members);
    if (alike) {
        Array *stack = join(name, members, error);
        if (!stack)
            return false;
        g_ptr_array_add(arrays, stack);
    } else if (count > MOST_MEMBERS) {
        g_ptr_array_add(arrays, array_new_skipped(name, SKIP_UNEVEN_CELLS, 1, &count));
    }
    if (count > MOST_MEMBERS)
        g_ptr_array_set_size(members, 0);
    while (members->len > 0) {
        Array *member = g_ptr_array_steal_index(members, 0);
        member->is_member |= alike;
        g_ptr_array_add(arrays, member);
    }
    return true;
}

Array *array_new_slice(const Array *whole, ArrayKind kind, size_t axis, GError **error)
{
    g_assert(axis < whole->rank);
    size_t dims[ARRAY_MAX_RANK] = {0};
    for (size_t i = 0; i + 1 < whole->rank; i++)
        dims[i] = whole->dims[i + (i >= axis)];
    Array *slice = array_new(whole->name, kind, whole->rank - 1, dims, error);
    for (size_t i = 0; slice && i < slice->rank; i++)
        slice->roles[i] = whole->roles[i + (i >= axis)];
    if (slice)
        slice->full_scale = whole->full_scale;
    return slice;
}

Array *array_slice(const Array *array, size_t axis, size_t index, GError **error)
{
    g_autoptr(Array) slice = array_new_slice(
        array, array->kind == ARRAY_SPARSE ? ARRAY_SMALL : array->kind, axis, error);
    if (!slice)
        return NULL;
    size_t inner = 1;
    for (size_t i = axis + 1; i < array->rank; i++)
        inner *= array->dims[i];
    Filler filler = filler_start(slice, false);
    for (size_t k = 0, count = array_count(slice); k < count; k++)
        if (!put_element(&filler, array,
                         (k / inner * array->dims[axis] + index) * inner + k % inner, error))
            return NULL;
    return g_steal_pointer(&slice);
}
