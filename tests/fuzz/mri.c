/* MRI's readers. The inputs describe an array or a table of readouts, since damage to HDF5's own
 * structure would only exercise that library. */
#include "tests/fuzz/targets.h"

#include "app/formats/hdf5/ismrmrd-header.h"
#include "app/import/import.h"
#include "app/simulate/sampling.h"
#include "tests/app/support/ismrmrd-file.h"

#include <glib/gstdio.h>
#include <math.h>
#include <string.h>

enum {
    PREAMBLE = 10,
    RECORD = 10,
    LONGEST_AXIS = 20,
    MOST_RECORDS = 64,
};

/* What opens is a sound problem, thinned or not. */
static bool open_scan(Importer *importer, const char *path, const ImportOptions *options)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Source) source = importer_open(importer, path, options, NULL, NULL, &error);
    g_assert_true(source ? !error : g_utf8_validate(error->message, -1, NULL));
    if (!source || !source->measured)
        return source != NULL;
    Settings settings = settings_defaults();
    settings.pattern = "regular";
    g_autoptr(Problem) problem = source_problem(source, &settings, &error);
    g_assert_true(problem && problem_check(problem, &error));
    return true;
}

static void choose(ImportOptions *options, const char *flag, const char *words, uint8_t choice)
{
    g_auto(GStrv) list = g_strsplit(words, " ", -1);
    import_options_set(options, import_flag_find(flag), list[choice % (g_strv_length(list) + 1)]);
}

/* Four lengths, the flags, and then values that are repeated under a peak in the middle. */
bool run_kspace(const uint8_t *bytes, size_t size)
{
    if (size <= PREAMBLE)
        return false;
    size_t dims[ARRAY_MAX_RANK];
    for (size_t axis = 0; axis < ARRAY_MAX_RANK; axis++)
        dims[axis] = 1 + bytes[axis] % (axis > 1 ? LONGEST_AXIS : 4);
    g_autoptr(DataFile) file = data_file_new("input");
    file->format = bytes[4] % 2 ? FORMAT_CFL : FORMAT_NPZ;
    Array *array = array_new("k", ARRAY_COMPLEX, ARRAY_MAX_RANK, dims, NULL);
    for (size_t i = 0; i < 2 * array_count(array); i++) {
        const uint8_t byte = bytes[PREAMBLE + i % (size - PREAMBLE)];
        const bool is_peak = i / 2 % (dims[2] * dims[3]) == dims[2] / 2 * dims[3] + dims[3] / 2;
        array->values[i] = byte == 0xff ? NAN : byte == 0x80 ? 1e200 : is_peak ? 1e4 : byte - '0';
    }
    data_file_add(file, array);
    g_auto(ImportOptions) options = {0};
    choose(&options, "coil-axis", "0 1 2 3 -1 none", bytes[5]);
    choose(&options, "kspace", "corner centred centred-both corner-centred", bytes[6]);
    choose(&options, "slice", "0 1 all", bytes[7]);
    choose(&options, "sensitivities", ":k", bytes[8]);
    choose(&options, "virtual-coils", "1 2 all", bytes[9]);
    g_autoptr(Importer) importer = importer_new();
    importer_keep(importer, file);
    return open_scan(importer, file->path, &options);
}

void add_kspace_seeds(GPtrArray *seeds)
{
    static const char inputs[][20] = {"\0\0\17\20\0\6\4\3\1\0030123456789",
                                      "\1\2\17\17\0\6\4\2\1\0012345678912",
                                      "\0\3\7\10\1\1\2\3\0\0031000700001"};
    for (size_t i = 0; i < G_N_ELEMENTS(inputs); i++)
        g_ptr_array_add(seeds, g_bytes_new(inputs[i], sizeof inputs[i]));
}

/* The XML, a zero byte, and a few bytes for each readout. */
bool run_ismrmrd(const uint8_t *bytes, size_t size)
{
    g_autofree char *xml = g_strndup((const char *)bytes, size);
    IsmrmrdHeader header;
    ismrmrd_header_parse(xml, &header);
    const double *sizes = header.encoded_size;
    if (fmax(sizes[0], fmax(sizes[1], sizes[2])) > 2 * LONGEST_AXIS)
        return false;
    static float values[2 * 4 * LONGEST_AXIS];
    for (size_t i = 0; i < G_N_ELEMENTS(values); i++)
        values[i] = (float)(i * i % 13) - 5;
    StoredReadout readouts[MOST_RECORDS];
    size_t count = 0;
    for (size_t at = strlen(xml) + 1; at + RECORD <= size && count < MOST_RECORDS; at += RECORD) {
        const uint8_t *record = bytes + at;
        const ReadoutHead head = {
            (uint64_t)record[0] << 18,
            record[1] % LONGEST_AXIS,
            record[2] % 4,
            record[3] % 16,
            record[3] / 16,
            record[4],
            record[5] > 0xf0,
            {record[6] % 32, record[7] % 8, 0, record[8] % 4, record[8] / 64}};
        const size_t length = 2 * (size_t)head.samples * head.coils + (record[9] == 0xff);
        readouts[count++] = (StoredReadout){head, length, values};
    }
    g_autofree char *path = NULL;
    g_close(g_file_open_tmp("pdncg-fuzz-XXXXXX", &path, NULL), NULL);
    put_ismrmrd(path, xml, readouts, count);
    g_autoptr(Importer) importer = importer_new();
    const bool accepted = open_scan(importer, path, NULL);
    g_unlink(path);
    return accepted;
}

void add_ismrmrd_seeds(GPtrArray *seeds)
{
    static const char *const endings[] = {
        "<trajectory>cartesian</trajectory>",
        "<parallelImaging><calibrationMode>interleaved</calibrationMode></parallelImaging>"};
    for (size_t k = 0; k < G_N_ELEMENTS(endings); k++) {
        g_autofree char *xml = ismrmrd_xml(16, 12, 1, 2, endings[k]);
        GByteArray *seed = g_byte_array_new();
        g_byte_array_append(seed, (const uint8_t *)xml, (guint)strlen(xml) + 1);
        for (uint8_t i = 0; i < 49; i++)
            g_byte_array_append(seed, (uint8_t[RECORD]){i == 48, 16, 2, 0, 8, 0, i % 12, 0, i / 24},
                                RECORD);
        g_ptr_array_add(seeds, g_byte_array_free_to_bytes(seed));
    }
}
