/* What a problem's operator does to a few simple pictures. That decides which faults the readings
 * can show, with no need to know which operator it is. Vectors are as in readings.h. */
#pragma once

#include "app/problem/problem.h"

/* Where a fault of the readings shows, if it looks like a few pixels of the picture. */
typedef struct {
    bool *pixels; /* NULL if it does not */
    size_t strongest;
} Spot;

typedef struct {
    double *flat;   /* the readings of a constant picture */
    double *offset; /* a constant in the readings, less what `flat` explains; NULL if that is all */
    bool follows_place;  /* readings that are neighbours see places that are */
    bool is_incoherent;  /* no picture makes neighbouring readings alike */
    double white_spread; /* the deviation of a white-noise picture whose readings vary as b does */
    double brightest;    /* the greatest level read, if each reading is the average over a place and
                            none is clearly negative; otherwise 0 */
    Spot offset_spot, drift_spot;
} Response;

/* Applies the operator at most eight times. */
Response *response_measure(const Problem *problem, PdncgOperator *op);
void response_free(Response *response);
/* Takes out of `vector` what a constant picture and an offset explain. */
void response_remove_constants(const Response *response, const Problem *problem, double *vector);
