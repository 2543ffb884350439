/* An import under way, and finding the arrays that it needs among a file's variables. */
#pragma once

#include "app/import/import-options.h"
#include "app/import/importer.h"
#include "app/problem/source.h"

/* An array and the file it is in. Before the roles are settled `array` may be NULL: any of them. */
typedef struct {
    const DataFile *file;
    const Array *array;
} Variable;

typedef struct {
    Importer *importer;
    const DataFile *input; /* or NULL */
    ImportOptions options; /* as given, and then as worked out */
    Variable matrix, data, truth;
    Shape shape;
    Slices slices;
    size_t empty_slices; /* of a range, those nearest to its middle that were found empty */
    bool wants_outline;  /* import_locate leaves large arrays in their files */
    GPtrArray *notices, *warnings;
    GCancellable *cancellable;
    GError **error;
} Import;

const DataFile *import_file(const Import *import, const char *path);
/* A NULL `reference` is the input. */
bool import_locate(const Import *import, const char *reference, Variable *variable);
/* Narrows `variable` to its one array with from `least` to `most` long axes. `flag` would name it.
 */
bool import_choose(const Import *import, Variable *variable, size_t least, size_t most,
                   const char *flag);
/* Settles the data: an array with `usual` long axes if there is one, or else a list or picture. */
bool import_choose_data(Import *import, size_t usual);
/* The arrays that `variable` may stand for. One that is named, or alone, may have fewer axes. */
GPtrArray *import_candidates(const Import *import, Variable variable, size_t least, size_t most);
/* Says that there are none, or asks for one of them. */
bool import_fail_to_choose(const Import *import, Variable variable, const GPtrArray *found,
                           const char *flag);
/* Settles import->shape for `n` pixels. */
bool import_settle_shape(Import *import, size_t n);
/* Settles whether a list of pixels runs down the columns, if it comes from `file`. */
bool import_by_columns(Import *import, const DataFile *file);
/* Real and finite, or else an error that names the file. */
bool import_check_numbers(const Import *import, Variable variable);
/* What a flag would call it. */
char *import_reference(const Import *import, Variable variable);

/* "both.mat:Phi (120×192)" */
char *variable_describe(Variable variable);
/* The same for several, with "or" between them. */
char *variables_describe(const DataFile *file, const GPtrArray *arrays);
bool array_has_long_axes(const Array *array, size_t least, size_t most);
size_t count_arrays(const DataFile *file, size_t least, size_t most);
