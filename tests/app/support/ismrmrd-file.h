/* Writes ISMRMRD and fastMRI files, with only the fields that a reconstruction needs. */
#pragma once

#include <glib.h>
#include <stdint.h>

#define ISMRMRD_FLAG(number) (UINT64_C(1) << ((number)-1))

typedef struct {
    uint64_t flags;
    uint16_t samples, coils, discard_pre, discard_post, centre, encoding;
    struct {
        uint16_t line, partition, average, slice, contrast, phase, repetition, set;
    } index;
} ReadoutHead;

typedef struct {
    ReadoutHead head;
    size_t count; /* of floats; these two are laid out as HDF5's hvl_t */
    float *values;
} StoredReadout;

/* The encoded field of view is `oversampling` times the wanted one along the readout. `more` goes
 * at the end of the encoding. Free with g_free. */
char *ismrmrd_xml(size_t samples, size_t lines, size_t partitions, double oversampling,
                  const char *more);
void put_ismrmrd(const char *path, const char *xml, const StoredReadout *readouts, size_t count);
/* `values` are complex doubles. */
void put_fastmri(const char *path, const char *xml, const void *values, int rank,
                 const size_t *dims);
