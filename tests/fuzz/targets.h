/* One target for each parser that we wrote. libFuzzer and the seeded test both run them. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    const char *name;
    /* Whether the input was accepted. It aborts if a promise is broken. */
    bool (*run)(const uint8_t *bytes, size_t size);
    /* Adds valid inputs, as GBytes. */
    void (*add_seeds)(GPtrArray *seeds);
} FuzzTarget;

/* NULL past the last. */
const FuzzTarget *fuzz_target_at(size_t index);

/* A zip's checksums would stop every mutation, so the archive targets take entries as
 * SEPARATOR name NEWLINE content. */
#define ENTRY_SEPARATOR "\n@@"

void add_npy_seeds(GPtrArray *seeds);
void add_text_seeds(GPtrArray *seeds);
void add_outline_seeds(GPtrArray *seeds);
void add_cfl_seeds(GPtrArray *seeds);
void add_netpbm_seeds(GPtrArray *seeds);
void add_archive_seeds(GPtrArray *seeds);
void add_project_seeds(GPtrArray *seeds);
void add_lesson_seeds(GPtrArray *seeds);

bool run_kspace(const uint8_t *bytes, size_t size);
bool run_ismrmrd(const uint8_t *bytes, size_t size);
void add_kspace_seeds(GPtrArray *seeds);
void add_ismrmrd_seeds(GPtrArray *seeds);

bool run_sinogram(const uint8_t *bytes, size_t size);
void add_sinogram_seeds(GPtrArray *seeds);
