/* Filling an array in the order, and from the number type, of a file. */
#pragma once

#include "app/arrays/array.h"

typedef struct {
    char kind; /* as in NumPy: b, i, u or f */
    size_t size;
    bool swapped; /* not in this machine's byte order */
} NumberType;

bool number_type_is_known(NumberType type);
/* `bytes` need not be aligned. */
double number_read(NumberType type, const void *bytes);
/* Rounds and clips to an integer type. Writes no half or extended floats. Returns `type.size`. */
size_t number_write(NumberType type, double value, void *bytes);
/* As for Array.full_scale. */
double number_full_scale(NumberType type);

/* A real array begins as ARRAY_SMALL and widens when a number needs it. */
typedef struct {
    Array *array;
    bool by_columns;
    size_t place, index[ARRAY_MAX_RANK], strides[ARRAY_MAX_RANK];
} Filler;

Filler filler_start(Array *array, bool by_columns);
/* Only a complex array keeps `imaginary`. */
bool filler_put(Filler *filler, double real, double imaginary, GError **error);
/* Puts `count` elements, which for a complex array are two numbers each. */
bool filler_put_stored(Filler *filler, NumberType type, const uint8_t *bytes, size_t count,
                       GError **error);
