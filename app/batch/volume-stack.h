/* A volume's results, gathered in order to be written as one array with the slices first. */
#pragma once

#include "app/arrays/raster.h"
#include "app/problem/problem.h"

typedef struct {
    Raster shape; /* of a slice, with how it is stored; `slices` counts those added */
    size_t room;
    double *values, *alpha; /* in the order of files */
    double
        *whites; /* for each slice, the stored value that 1 stands for; 0 unless it is an image's */
} VolumeStack;

/* Whether the file could hold `count` results of this problem. */
bool volume_stack_check_path(const char *path, const Problem *problem, size_t count,
                             GError **error);
/* Makes room for `count` results like those of `problem`, which must outlive the stack. */
bool volume_stack_init(VolumeStack *stack, const Problem *problem, size_t count, GError **error);
void volume_stack_clear(VolumeStack *stack);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VolumeStack, volume_stack_clear)

bool volume_stack_add(VolumeStack *stack, const Problem *problem, const double *x, GError **error);
/* From the .npy file that result_write made of it. */
bool volume_stack_add_file(VolumeStack *stack, const Problem *problem, const char *path,
                           GError **error);
bool volume_stack_write(const VolumeStack *stack, const char *path, GPtrArray *notices,
                        GError **error);
