#include "app/problem/set.h"

/* The oldest format that can express the problem, so that older versions read what they can. */
static size_t format_for(const Problem *problem)
{
    static const char *const operators_of_format_1[] = {
        "pixels", "dct", "fourier", "walsh", "walsh01", "blur", "matrix", "blocks", NULL};
    return problem_planes(problem) == 1 && !problem->weights &&
                   g_strv_contains(operators_of_format_1, problem->spec.name)
               ? 1
               : 2;
}

const char *set_entries_name(PdncgEntries entries)
{
    if (entries == PDNCG_ENTRIES_KERNEL)
        return "kernel";
    return entries == PDNCG_ENTRIES_BLOCKS ? "blocks" : "A";
}

static void add_count(NpzWriter *writer, const char *prefix, const char *name, size_t count)
{
    npz_take(writer, prefix, name,
             (NpyView){NPY_INT64, g_memdup2(&(int64_t){(int64_t)count}, sizeof(int64_t))});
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
    npz_add(writer, prefix, set_entries_name(kind), view);
}

/* One row for each series, if `count` spans several. */
static NpyView series_view(const Problem *problem, NpyType type, const double *values, size_t count)
{
    const size_t readings = problem_readings(problem);
    return count > readings ? (NpyView){type, values, 2, {count / readings, readings}}
                            : (NpyView){type, values, 1, {count}};
}

static void add_format_2_entries(NpzWriter *writer, const char *prefix, const Problem *problem)
{
    const PdncgOperatorSpec *spec = &problem->spec;
    if (problem_channels(problem) > 1)
        add_count(writer, prefix, "channels", problem_channels(problem));
    if (problem_is_complex(problem))
        add_count(writer, prefix, "complex", 1);
    if (problem->reads_down)
        add_count(writer, prefix, "reads_down", 1);
    npz_add(writer, prefix, "sensitivities",
            (NpyView){NPY_COMPLEX128,
                      problem->spec.sensitivities,
                      3,
                      {problem->spec.coils, spec->height, spec->width}});
    npz_add(writer, prefix, "weights",
            series_view(problem, NPY_FLOAT64, problem->weights, problem->weight_count));
}

static void add_geometry(NpzWriter *writer, const char *prefix, const PdncgOperatorSpec *spec)
{
    npz_add(writer, prefix, "angles", (NpyView){NPY_FLOAT64, spec->angles, 1, {spec->views}});
    add_count(writer, prefix, "detectors", spec->detectors);
    npz_add(writer, prefix, "centre", (NpyView){NPY_FLOAT64, &spec->centre});
    if (spec->fan[0] > 0)
        npz_add(writer, prefix, "fan", (NpyView){NPY_FLOAT64, spec->fan, 1, {3}});
}

void set_add_entries(NpzWriter *writer, const char *prefix, const Problem *problem)
{
    const PdncgOperatorSpec *spec = &problem->spec;
    const size_t size = problem_reading_size(problem);
    add_count(writer, prefix, "format", format_for(problem));
    npz_add(writer, prefix, "operator", (NpyView){NPY_TEXT, spec->name});
    add_sizes(writer, prefix, "shape", problem->is_signal ? 1 : 2,
              problem_view(problem, NULL).dims);
    npz_add(writer, prefix, "b",
            series_view(problem, size == 2 ? NPY_COMPLEX128 : NPY_FLOAT64, problem->b,
                        problem->m / size));
    npz_add(writer, prefix, "rows", (NpyView){NPY_INT32, spec->rows, 1, {spec->row_count}});
    npz_add(writer, prefix, "permutation",
            (NpyView){NPY_INT32, spec->permutation, 1, {problem_pixels(problem)}});
    problem_add_picture(writer, prefix, "truth", problem, problem->truth);
    if (problem->sample_rate > 0)
        npz_add(writer, prefix, "sample_rate", (NpyView){NPY_FLOAT64, &problem->sample_rate});
    if (problem->spacing.in_millimetres)
        npz_take(writer, prefix, "spacing",
                 (NpyView){NPY_FLOAT64,
                           g_memdup2((double[]){problem->spacing.down, problem->spacing.across},
                                     2 * sizeof(double)),
                           1,
                           {2}});
    add_operator_entries(writer, prefix, problem);
    add_format_2_entries(writer, prefix, problem);
    if (spec->angles)
        add_geometry(writer, prefix, spec);
}

bool set_write(const char *path, const Problem *problem, GError **error)
{
    g_autoptr(NpzWriter) writer = npz_writer_new();
    set_add_entries(writer, "", problem);
    return npz_write(writer, path, error);
}
