/* The coils of an import: their maps, noise and number, with a note of each thing that was done. */
#pragma once

#include "app/mri/kspace-file.h"

/* An import of k-space under way. */
typedef struct {
    Import *import;
    KspaceOrigin origin;
    IsmrmrdHeader header;
    KspaceAxes axes;
    size_t slice;
    CoilData *scan, *maps;
    CoilData *uncropped;   /* the scan before its oversampling was removed, if it had any */
    CoilData *calibration; /* k-space that is only for the maps; or NULL */
    size_t height, width;  /* of k-space in the file */
    Direction readout;     /* 0 if unknown */
    bool is_signal;
} KspaceImport;

/* Sets `maps`, unless one coil needs none, and then whitens and compresses the coils. */
bool kspace_import_coils(KspaceImport *self);
