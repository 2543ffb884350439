#include "app/arrays/filler.h"

#include <math.h>
#include <string.h>

bool number_type_is_known(NumberType type)
{
    const bool common = type.size == 2 || type.size == 4 || type.size == 8;
    if (type.kind == 'f')
        return common || type.size == sizeof(long double);
    return (type.kind == 'b' || type.kind == 'i' || type.kind == 'u') && (common || type.size == 1);
}

double number_full_scale(NumberType type)
{
    return type.kind == 'u' && type.size <= 2 ? ldexp(1, 8 * (int)type.size) - 1 : 0;
}

static double from_half(uint16_t bits)
{
    const int exponent = bits >> 10 & 31, fraction = bits & 1023;
    double size = exponent ? ldexp(1024 + fraction, exponent - 25) : ldexp(fraction, -24);
    if (exponent == 31)
        size = fraction ? NAN : INFINITY;
    return bits >> 15 ? -size : size;
}

double number_read(NumberType type, const void *bytes)
{
    union {
        uint8_t bytes[sizeof(long double)];
        int8_t i8;
        uint16_t u16;
        int16_t i16;
        uint32_t u32;
        int32_t i32;
        uint64_t u64;
        int64_t i64;
        float f32;
        double f64;
        long double extended;
    } number = {0};
    if (type.swapped)
        for (size_t i = 0; i < type.size; i++)
            number.bytes[i] = ((const uint8_t *)bytes)[type.size - 1 - i];
    else
        memcpy(number.bytes, bytes, type.size);
    const bool is_signed = type.kind == 'i', is_float = type.kind == 'f';
    switch (type.size) {
    case 1:
        if (type.kind == 'b')
            return number.bytes[0] != 0;
        return is_signed ? (double)number.i8 : (double)number.bytes[0];
    case 2:
        return is_float    ? from_half(number.u16)
               : is_signed ? (double)number.i16
                           : (double)number.u16;
    case 4:
        return is_float ? (double)number.f32 : is_signed ? (double)number.i32 : (double)number.u32;
    case 8:
        return is_float ? number.f64 : is_signed ? (double)number.i64 : (double)number.u64;
    default:
        return (double)number.extended;
    }
}

size_t number_write(NumberType type, double value, void *bytes)
{
    uint64_t bits = 0;
    if (type.kind != 'f') {
        const double end = ldexp(1, 8 * (int)type.size - (type.kind == 'i'));
        const double most = floor(nextafter(end, 0));
        const double whole = fmin(most, fmax(type.kind == 'i' ? -end : 0, round(value)));
        bits = whole < 0 ? (uint64_t)(int64_t)whole : (uint64_t)whole;
    } else if (type.size == sizeof(float)) {
        uint32_t narrow = 0;
        memcpy(&narrow, &(float){(float)value}, sizeof narrow);
        bits = narrow;
    } else {
        memcpy(&bits, &value, sizeof bits);
    }
    const bool lowest_first = type.swapped != (G_BYTE_ORDER == G_LITTLE_ENDIAN);
    for (size_t i = 0; i < type.size; i++, bits >>= 8)
        ((uint8_t *)bytes)[lowest_first ? i : type.size - 1 - i] = (uint8_t)bits;
    return type.size;
}

Filler filler_start(Array *array, bool by_columns)
{
    Filler filler = {array, by_columns};
    size_t stride = 1;
    for (size_t axis = array->rank; axis-- > 0; stride *= array->dims[axis])
        filler.strides[axis] = stride;
    return filler;
}

static void advance(Filler *filler)
{
    if (!filler->by_columns) {
        filler->place++;
        return;
    }
    for (size_t axis = 0; axis < filler->array->rank; axis++) {
        filler->place += filler->strides[axis];
        if (++filler->index[axis] < filler->array->dims[axis])
            return;
        filler->place -= filler->index[axis] * filler->strides[axis];
        filler->index[axis] = 0;
    }
}

bool filler_put(Filler *filler, double real, double imaginary, GError **error)
{
    Array *array = filler->array;
    if (array->kind == ARRAY_SMALL && !(fabs(real) <= INT8_MAX && real == (int8_t)real)) {
        array->values = array_to_reals(array, error);
        if (!array->values)
            return false;
        g_clear_pointer(&array->small, g_free);
        array->kind = ARRAY_REAL;
    }
    if (array->kind == ARRAY_SMALL) {
        array->small[filler->place] = (int8_t)real;
    } else if (array->kind == ARRAY_REAL) {
        array->values[filler->place] = real;
    } else {
        array->values[2 * filler->place] = real;
        array->values[2 * filler->place + 1] = imaginary;
    }
    advance(filler);
    return true;
}

bool filler_put_stored(Filler *filler, NumberType type, const uint8_t *bytes, size_t count,
                       GError **error)
{
    const bool is_complex = filler->array->kind == ARRAY_COMPLEX;
    for (size_t i = 0; i < count; i++, bytes += type.size * (is_complex ? 2 : 1))
        if (!filler_put(filler, number_read(type, bytes),
                        is_complex ? number_read(type, bytes + type.size) : 0, error))
            return false;
    return true;
}
