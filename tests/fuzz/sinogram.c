/* The analysis of a scan: its orientation, units, dead readings, angles and axis. An input is a
 * line of flags, two bytes for the shape, and a byte for each reading. */
#include "tests/fuzz/targets.h"

#include "app/import/import.h"
#include "app/problem/scan.h"

#include <math.h>
#include <string.h>

enum {
    LONGEST_SIDE = 24
};

static double reading_of(uint8_t byte)
{
    static const double odd[] = {NAN, INFINITY, -1, 1e300, 1e-300};
    const size_t from_top = UINT8_MAX - byte;
    return from_top < G_N_ELEMENTS(odd) ? odd[from_top] : byte;
}

static DataFile *file_of(const uint8_t *bytes, size_t size)
{
    DataFile *file = data_file_new("input");
    file->format = FORMAT_NPZ;
    const size_t dims[] = {bytes[0] % LONGEST_SIDE + 1, bytes[1] % LONGEST_SIDE + 1};
    Array *scan = array_new("s", ARRAY_REAL, 2, dims, NULL);
    Array *views = array_new("v", ARRAY_REAL, 1, dims, NULL);
    Array *detectors = array_new("d", ARRAY_REAL, 1, dims + 1, NULL);
    for (size_t i = 0; i < dims[0] * dims[1]; i++)
        scan->values[i] = reading_of(bytes[(i + 2) % size]);
    for (size_t i = 0; i < dims[0]; i++)
        views->values[i] = (double)i * 15 + reading_of(bytes[size - 1 - i % size]);
    memcpy(detectors->values, scan->values, dims[1] * sizeof(double));
    data_file_add(file, scan);
    data_file_add(file, views);
    data_file_add(file, detectors);
    return file;
}

/* Arrays are named within the input, so that no other file is opened. */
static bool names_no_file(const ImportOptions *options)
{
    for (size_t i = 0; import_flag_at(i); i++) {
        const ImportFlag *flag = import_flag_at(i);
        const char *text = import_options_get(options, flag);
        if (text && (strchr(text, '/') || (flag->names_array && *text != ':')))
            return false;
    }
    return true;
}

bool run_sinogram(const uint8_t *bytes, size_t size)
{
    const uint8_t *end = memchr(bytes, '\n', size);
    if (!end || bytes + size - end < 3)
        return false;
    g_autofree char *line = g_utf8_make_valid((const char *)bytes, end - bytes);
    g_auto(GStrv) flags = g_strsplit(line, " ", -1);
    g_auto(ImportOptions) options = {0};
    const char *unused = NULL;
    if (!import_options_parse(&options, (const char *const *)flags, &unused, NULL) ||
        !names_no_file(&options))
        return false;
    replace_text(&options.as, g_strdup("sinogram"));
    g_autoptr(DataFile) file = file_of(end + 1, (size_t)(bytes + size - end - 1));
    g_autoptr(Importer) importer = importer_new();
    importer_keep(importer, file);
    g_autoptr(GError) error = NULL;
    g_autoptr(Source) source = importer_open(importer, file->path, &options, NULL, NULL, &error);
    g_assert_true(!source == (error != NULL));
    if (!source)
        return false;
    g_assert_true(problem_check(source->content, NULL));
    g_autofree double *picture = problem_filtered_back_projection(source->content, NULL);
    g_assert_nonnull(picture);
    return true;
}

void add_sinogram_seeds(GPtrArray *seeds)
{
    static const char *const lines[] = {"--counts no", "--fan 10:20:0.3 --bin 2 --views 5",
                                        "--angles :v --flat :d", "--angles 0:-165 --air 90",
                                        "--centre 7.5 --view-axis 1 --counts yes"};
    for (size_t k = 0; k < G_N_ELEMENTS(lines); k++) {
        g_autoptr(GString) seed = g_string_new(lines[k]);
        g_string_append(seed, "\n\13\17");
        for (int i = 0; i < 12 * 16; i++) {
            const int view = i / 16;
            const double miss = i % 16 - 7.5 - 3 * cos(view * G_PI / 12);
            g_string_append_c(seed, (char)(100 - 80 * exp(-miss * miss / 6)));
        }
        g_ptr_array_add(seeds, g_bytes_new(seed->str, seed->len));
    }
}
