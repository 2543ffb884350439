/* The XML header of ISMRMRD and fastMRI files: what a reconstruction needs of the first encoding.
 */
#pragma once

#include "app/base/error.h"

/* What the header leaves out is 0 or empty. Axes go readout, lines, partitions. */
typedef struct {
    double encoded_size[3], encoded_view[3]; /* in samples and in millimetres */
    double wanted_size[3], wanted_view[3];
    double centre[3]; /* the counter of the line, or partition, through zero frequency */
    char trajectory[32];
    char description[32]; /* of the trajectory */
    double multiband;     /* the slices that are excited at once */
    char calibration[32]; /* embedded, interleaved, separate, external or other */
} IsmrmrdHeader;

/* False unless the text is such a header. */
bool ismrmrd_header_parse(const char *text, IsmrmrdHeader *header);
/* Fails with the name of any other trajectory, of echo-planar imaging or of multiband. */
bool ismrmrd_check_cartesian(const IsmrmrdHeader *header, GError **error);
/* How many times wider than the wanted one the encoded field of view is along an axis. */
double ismrmrd_oversampling(const IsmrmrdHeader *header, size_t axis);
