#include "app/problem/set.h"

#include "app/settings/settings.h"

#include <math.h>

static const int64_t set_format = 1;

static const char *entries_name(PdncgEntries entries)
{
    if (entries == PDNCG_ENTRIES_KERNEL)
        return "kernel";
    return entries == PDNCG_ENTRIES_BLOCKS ? "blocks" : "A";
}

static void add_sizes(NpzWriter *writer, const char *prefix, const char *name, size_t rank,
                      const size_t *dims)
{
    int64_t *sizes = g_new(int64_t, rank);
    for (size_t i = 0; i < rank; i++)
        sizes[i] = (int64_t)dims[i];
    npz_take(writer, prefix, name, (NpyView){NPY_INT64, sizes, 1, {rank}});
}

static void add_operator_entries(NpzWriter *writer, const char *prefix, const Problem *problem)
{
    const PdncgOperatorSpec *spec = &problem->spec;
    const PdncgEntries kind = pdncg_operator_find(spec->name)->entries;
    NpyView view = {NPY_FLOAT64, spec->entries, 2, {spec->entry_rows, spec->entry_columns}};
    if (spec->row_starts) {
        const size_t count = problem_entries(problem);
        npz_add(writer, prefix, "A.format", (NpyView){NPY_TEXT, "csr"});
        add_sizes(writer, prefix, "A.shape", 2, view.dims);
        npz_add(writer, prefix, "A.indptr",
                (NpyView){NPY_INT64, spec->row_starts, 1, {spec->entry_rows + 1}});
        npz_add(writer, prefix, "A.indices",
                (NpyView){NPY_INT32, spec->column_indices, 1, {count}});
        npz_add(writer, prefix, "A.data", (NpyView){NPY_FLOAT64, spec->entries, 1, {count}});
        return;
    }
    if (kind == PDNCG_ENTRIES_BLOCKS)
        view = (NpyView){NPY_FLOAT64,
                         spec->entries,
                         3,
                         {spec->block_count, spec->entry_rows, spec->entry_columns}};
    if (spec->small_entries) {
        view.type = NPY_INT8;
        view.data = spec->small_entries;
    }
    npz_add(writer, prefix, entries_name(kind), view);
}

void set_add_entries(NpzWriter *writer, const char *prefix, const Problem *problem)
{
    const PdncgOperatorSpec *spec = &problem->spec;
    const NpyView truth = problem_view(problem, problem->truth);
    const NpyType reading = problem_reading_size(problem) == 2 ? NPY_COMPLEX128 : NPY_FLOAT64;
    npz_add(writer, prefix, "format", (NpyView){NPY_INT64, &set_format});
    npz_add(writer, prefix, "operator", (NpyView){NPY_TEXT, spec->name});
    add_sizes(writer, prefix, "shape", truth.rank, truth.dims);
    npz_add(writer, prefix, "b", (NpyView){reading, problem->b, 1, {problem_readings(problem)}});
    npz_add(writer, prefix, "rows", (NpyView){NPY_INT32, spec->rows, 1, {spec->row_count}});
    npz_add(writer, prefix, "permutation",
            (NpyView){NPY_INT32, spec->permutation, 1, {problem_unknowns(problem)}});
    npz_add(writer, prefix, "truth", truth);
    if (problem->sample_rate > 0)
        npz_add(writer, prefix, "sample_rate", (NpyView){NPY_FLOAT64, &problem->sample_rate});
    add_operator_entries(writer, prefix, problem);
}

bool set_write(const char *path, const Problem *problem, GError **error)
{
    g_autoptr(NpzWriter) writer = npz_writer_new();
    set_add_entries(writer, "", problem);
    return npz_write(writer, path, error);
}

bool file_is_set(const DataFile *file)
{
    /* In a lab's own file, "operator" may be the person at the bench. */
    const Array *name = data_file_find(file, "operator");
    if (name && name->kind == ARRAY_TEXT && pdncg_operator_find(name->text))
        return true;
    return file->format == FORMAT_NPZ && data_file_find(file, "b") &&
           data_file_find(file, "shape") && (name || data_file_find(file, "rows"));
}

typedef struct {
    const DataFile *file;
    const char *prefix;
    Problem *problem;
    GError **error;
} SetReader;

static const Array *find(const SetReader *reader, const char *name)
{
    g_autofree char *full = g_strconcat(reader->prefix, name, NULL);
    return data_file_find(reader->file, full);
}

static const Array *numbers(const SetReader *reader, const char *name, bool may_be_complex)
{
    const Array *array = find(reader, name);
    if (!array)
        app_fail(reader->error, APP_ERROR_INPUT, "the measurement set has no entry “%s”", name);
    else if (!array_is_numeric(array) || array_count(array) == 0)
        app_fail(reader->error, APP_ERROR_INPUT, "the entry “%s” holds no numbers", name);
    else if (array_check_finite(array, reader->error) &&
             (may_be_complex || array_check_real(array, reader->error)))
        return array;
    return NULL;
}

static const char *read_operator_name(const SetReader *reader)
{
    const Array *format = find(reader, "format"), *name = find(reader, "operator");
    if (format && array_is_numeric(format) && array_count(format) == 1 &&
        array_get(format, 0) > (double)set_format) {
        app_fail(reader->error, APP_ERROR_INPUT,
                 "this measurement set is in a newer format than this version reads");
        return NULL;
    }
    if (!name) {
        app_fail(reader->error, APP_ERROR_INPUT, "the measurement set has no entry “operator”");
        return NULL;
    }
    const char *text = name->kind == ARRAY_TEXT ? name->text : "";
    if (pdncg_operator_find(text))
        return text;
    g_autoptr(GString) known = g_string_new(NULL);
    for (size_t i = 0; pdncg_operator_info(i); i++)
        g_string_append_printf(known, "%s%s", i ? ", " : "", pdncg_operator_info(i)->name);
    app_fail(reader->error, APP_ERROR_INPUT, "the operator “%s” is none of %s", text, known->str);
    return NULL;
}

static bool read_shape(SetReader *reader, const char *operator_name)
{
    const Array *shape = numbers(reader, "shape", false);
    if (!shape)
        return false;
    const size_t rank = array_count(shape);
    if (rank > 2)
        return app_fail(reader->error, APP_ERROR_INPUT,
                        "“shape” has %zu numbers, not (height, width) or (length,)", rank);
    size_t sides[2] = {1, 1};
    for (size_t i = 0; i < rank; i++) {
        const double side = array_get(shape, i);
        if (side < 1 || side > 1e15 || side != floor(side))
            return app_fail(reader->error, APP_ERROR_INPUT, "“shape” holds %s, which is not a size",
                            number_text(side, 0).text);
        sides[2 - rank + i] = (size_t)side;
    }
    if (!shape_check(sides[0], sides[1], reader->error))
        return false;
    reader->problem = problem_new(operator_name, sides[0], sides[1], rank == 1);
    return true;
}

static bool read_indices(const SetReader *reader, const char *name, const int32_t **indices,
                         size_t *count)
{
    if (!find(reader, name))
        return true;
    const Array *array = numbers(reader, name, false);
    if (!array)
        return false;
    *count = array_count(array);
    *indices = array_to_indices(array, problem_unknowns(reader->problem), reader->error);
    return *indices != NULL;
}

static bool read_selection(const SetReader *reader)
{
    PdncgOperatorSpec *spec = &reader->problem->spec;
    const size_t n = problem_unknowns(reader->problem);
    size_t length = n;
    if (!read_indices(reader, "rows", &spec->rows, &spec->row_count) ||
        !read_indices(reader, "permutation", &spec->permutation, &length))
        return false;
    if (spec->rows && problem_domain(reader->problem) == PDNCG_DOMAIN_NONE)
        return app_fail(reader->error, APP_ERROR_INPUT, "the operator “%s” takes no “rows”",
                        spec->name);
    return length == n ||
           app_fail(reader->error, APP_ERROR_INPUT,
                    "“permutation” has %zu entries, but there are %zu unknowns", length, n);
}

static bool read_entries(const SetReader *reader)
{
    PdncgOperatorSpec *spec = &reader->problem->spec;
    const PdncgEntries kind = pdncg_operator_find(spec->name)->entries;
    if (kind == PDNCG_ENTRIES_NONE)
        return true;
    const Array *array = numbers(reader, entries_name(kind), false);
    if (!array)
        return false;
    const size_t rank = array->rank, most = kind == PDNCG_ENTRIES_BLOCKS ? 3 : 2;
    if (rank > most)
        return app_fail(reader->error, APP_ERROR_INPUT, "“%s” has %zu axes, not %zu", array->name,
                        rank, most);
    spec->entry_columns = rank > 0 ? array->dims[rank - 1] : 1;
    spec->entry_rows = rank > 1 ? array->dims[rank - 2] : 1;
    if (kind == PDNCG_ENTRIES_BLOCKS)
        spec->block_count = rank > 2 ? array->dims[0] : 1;
    const bool as_stored = kind == PDNCG_ENTRIES_MATRIX
                               ? array->kind != ARRAY_COMPLEX
                               : kind == PDNCG_ENTRIES_BLOCKS && array->kind == ARRAY_SMALL;
    if (!as_stored) {
        spec->entries = array_to_reals(array, reader->error);
        return spec->entries != NULL;
    }
    g_autoptr(Array) copy = array_copy(array, reader->error);
    if (copy)
        problem_take_entries(reader->problem, copy);
    return copy != NULL;
}

void problem_take_entries(Problem *problem, Array *array)
{
    problem->spec.entries = g_steal_pointer(&array->values);
    problem->spec.small_entries = g_steal_pointer(&array->small);
    problem->spec.row_starts = g_steal_pointer(&array->row_starts);
    problem->spec.column_indices = g_steal_pointer(&array->columns);
}

static bool read_readings(const SetReader *reader)
{
    Problem *problem = reader->problem;
    const size_t size = problem_reading_size(problem);
    const Array *b = numbers(reader, "b", size == 2);
    if (!b)
        return false;
    problem->m = size * array_count(b);
    problem->b = size == 2 ? array_to_pairs(b, reader->error) : array_to_reals(b, reader->error);
    return problem->b != NULL;
}

static bool read_extras(const SetReader *reader)
{
    const Array *rate = find(reader, "sample_rate");
    if (rate && array_is_numeric(rate) && array_count(rate) == 1 && isfinite(array_get(rate, 0)))
        reader->problem->sample_rate = fmax(0, array_get(rate, 0));
    if (!find(reader, "truth"))
        return true;
    const Array *truth = numbers(reader, "truth", false);
    reader->problem->truth =
        truth ? array_in_shape(truth, reader->problem, false, reader->error) : NULL;
    return reader->problem->truth != NULL;
}

Problem *set_from_entries(const DataFile *file, const char *prefix, GError **error)
{
    SetReader reader = {file, prefix, NULL, error};
    const char *operator_name = read_operator_name(&reader);
    if (operator_name && read_shape(&reader, operator_name) && reader.problem &&
        read_selection(&reader) && read_entries(&reader) && read_readings(&reader) &&
        read_extras(&reader) && problem_check(reader.problem, error))
        return reader.problem;
    g_clear_pointer(&reader.problem, problem_unref);
    return NULL;
}
