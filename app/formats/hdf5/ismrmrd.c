#include "app/formats/hdf5/ismrmrd.h"

#include "app/formats/hdf5/ismrmrd-header.h"

#include <string.h>

enum {
    MOST_NOISE_SAMPLES = 1 << 14,
    /* No scan reads so few of its lines. */
    MOST_ACCELERATION = 32
};

typedef struct {
    hid_t dataset;
    IsmrmrdHeader header;
    Readout *readouts;
    size_t count;
    size_t dims[ARRAY_MAX_RANK];
    long shifts[2][3]; /* of lines and partitions, at 1 and 2: for imaging, and for calibration
                          apart */
    GArray *frames;    /* a Readout of each, in order */
    bool is_volume;
    bool wants_calibration; /* of the array that is being filled */
} Table;

/* Coil by coil, as real and imaginary parts. */
static float *read_samples(const Table *table, hsize_t index, GError **error)
{
    const Readout *readout = &table->readouts[index];
    const hsize_t one = 1;
    g_auto(Hdf5Handle) list = H5Tvlen_create(H5T_NATIVE_FLOAT), record = hdf5_wrapped("data", list),
                       space = H5Dget_space(table->dataset),
                       memory = H5Screate_simple(1, &one, NULL);
    H5Sselect_hyperslab(space, H5S_SELECT_SET, &index, NULL, &one, NULL);
    hvl_t stored = {0};
    const bool is_read = H5Dread(table->dataset, record, memory, space, H5P_DEFAULT, &stored) >= 0;
    float *samples = is_read && stored.len == 2 * (size_t)readout->coils * readout->samples
                         ? g_memdup2(stored.p, stored.len * sizeof(float))
                         : NULL;
    if (is_read)
        H5free_memory(stored.p);
    if (!samples)
        hdf5_fail_damaged(error);
    return samples;
}

static bool read_header(Table *table, const Input *input, GError **error)
{
    char path[1024] = {0};
    H5Iget_name(table->dataset, path, sizeof path);
    g_autofree char *group = g_path_get_dirname(path), *own = g_strconcat(group, "/xml", NULL);
    g_auto(Hdf5Handle) dataset = H5Dopen2(table->dataset, own, H5P_DEFAULT);
    g_autoptr(Array) text = dataset < 0 ? NULL : hdf5_read_dataset(input, dataset, "", NULL);
    return (text && text->kind == ARRAY_TEXT && ismrmrd_header_parse(text->text, &table->header)) ||
           app_fail(error, APP_ERROR_INPUT, _("the scan's XML header is missing or damaged"));
}

/* Calibration lines from a scan of their own may have another contrast. */
static bool is_imaging(const Table *table, const Readout *readout)
{
    const bool is_apart = g_str_equal(table->header.calibration, "separate") ||
                          g_str_equal(table->header.calibration, "external");
    return readout_is_kspace(readout) &&
           !(is_apart &&
             (readout->flags & (ONLY_CALIBRATION | ALSO_CALIBRATION)) == ONLY_CALIBRATION);
}

/* The shift that puts `centre` in the middle of `size` places, or as near as keeps all inside.
 * Writers leave a centre that they do not know at 0. */
static long shift_to_fit(long centre, long least, long most, size_t size)
{
    const long wanted = centre > 0 ? (long)(size / 2) - centre : 0;
    return CLAMP(wanted, -least, (long)size - 1 - most);
}

typedef struct {
    long least, most, stated_centre;
    size_t distinct;
} Steps;

/* The lines, or the partitions, of the imaging readouts or of the other ones. */
static Steps steps_of(const Table *table, size_t axis, bool of_imaging)
{
    g_autofree bool *is_read = g_new0(bool, G_MAXUINT16 + 1);
    Steps steps = {G_MAXUINT16};
    for (const Readout *at = table->readouts; at < table->readouts + table->count; at++)
        if (readout_is_kspace(at) && is_imaging(table, at) == of_imaging) {
            const uint16_t step = axis == 1 ? at->line : at->partition;
            steps = (Steps){MIN(steps.least, step), MAX(steps.most, step),
                            axis == 1 ? at->centre_line : at->centre_partition,
                            steps.distinct + !is_read[step]};
            is_read[step] = true;
        }
    return steps;
}

/* Calibration lines lie about zero frequency, so their numbers show whether they are the scan's. */
static long calibration_shift(const Table *table, size_t axis, size_t size)
{
    const Steps own = steps_of(table, axis, false);
    const long shared = table->shifts[0][axis], middle = (long)(size / 2);
    if (own.stated_centre > own.least && own.stated_centre <= own.most)
        return middle - own.stated_centre;
    const bool shares_numbers = own.least + shared < middle && middle <= own.most + shared &&
                                (own.least > 0 || labs((own.most + 1) / 2 + shared - middle) <= 1);
    return shares_numbers ? shared : middle - (own.least + own.most + 1) / 2;
}

static bool fit_axis(Table *table, size_t axis, size_t *size, GError **error)
{
    const Steps steps = steps_of(table, axis, true);
    const size_t stated = (size_t)table->header.encoded_size[axis],
                 span = (size_t)(steps.most - steps.least + 1);
    if (span > 2 * stated && span > MOST_ACCELERATION * steps.distinct)
        return app_fail(error, APP_ERROR_INPUT,
                        axis == 1 ? _("the scan's lines are numbered up to %ld, but its header has "
                                      "%zu, so it is damaged")
                                  : _("the scan's partitions are numbered up to %ld, but its "
                                      "header has %zu, so it is damaged"),
                        steps.most, stated);
    *size = axis == 2 && span == 1 ? 1 : MAX(stated, span);
    const long centre = (long)table->header.centre[axis];
    table->shifts[0][axis] =
        shift_to_fit(centre ? centre : steps.stated_centre, steps.least, steps.most, *size);
    table->shifts[1][axis] = calibration_shift(table, axis, *size);
    return true;
}

static long place_of(const Table *table, const Readout *readout, size_t axis)
{
    return (axis == 1 ? readout->line : readout->partition) +
           table->shifts[!is_imaging(table, readout)][axis];
}

static bool survey(Table *table, GError **error)
{
    table->dims[3] = (size_t)table->header.encoded_size[0];
    for (const Readout *at = table->readouts; at < table->readouts + table->count; at++) {
        if (!is_imaging(table, at))
            continue;
        if (table->dims[1] && table->dims[1] != at->coils)
            return app_fail(error, APP_ERROR_INPUT,
                            _("some of the scan's readouts have %zu coils, and others %d"),
                            table->dims[1], at->coils);
        table->dims[1] = at->coils;
        table->dims[3] =
            MAX(table->dims[3], (size_t)(at->samples - at->discard_pre - at->discard_post));
        g_array_append_vals(table->frames, at, 1);
    }
    if (table->frames->len == 0)
        return true;
    g_array_sort(table->frames, readout_compare_frames);
    Readout *frames = (Readout *)table->frames->data;
    guint distinct = 1;
    for (guint i = 1; i < table->frames->len; i++)
        if (readout_compare_frames(&frames[i], &frames[distinct - 1]) != 0)
            frames[distinct++] = frames[i];
    g_array_set_size(table->frames, distinct);
    size_t partitions = 0;
    if (!fit_axis(table, 1, &table->dims[2], error) || !fit_axis(table, 2, &partitions, error))
        return false;
    table->is_volume = partitions > 1;
    table->dims[0] = table->is_volume ? partitions : distinct;
    return true;
}

/* Interleaved frames skip different lines, so together they calibrate their slice. */
static bool is_calibration(const Table *table, const Readout *readout)
{
    return readout_is_kspace(readout) && readout->coils == table->dims[1] &&
           (!is_imaging(table, readout) || g_str_equal(table->header.calibration, "interleaved"));
}

/* Whether the readout goes into this frame or partition of the array that is being filled. */
static bool belongs(const Table *table, const Readout *readout, size_t layer)
{
    const Readout *frame = &g_array_index(table->frames, Readout, table->is_volume ? 0 : layer);
    if (table->is_volume && place_of(table, readout, 2) != (long)layer)
        return false;
    return table->wants_calibration
               ? is_calibration(table, readout) && readout->counters[0] == frame->counters[0]
               : is_imaging(table, readout) && readout_compare_frames(readout, frame) == 0;
}

/* Adds a readout to the sums of one layer, and counts it at each place. */
static bool add_readout(const Table *table, size_t index, double *sums, guint *counts,
                        GError **error)
{
    const Readout *readout = &table->readouts[index];
    const size_t lines = table->dims[2], width = table->dims[3];
    const long line = place_of(table, readout, 1), end = readout->samples - 1;
    /* Discards and the centre count the samples as they are stored. */
    const bool is_reversed = readout->flags & REVERSED;
    const long first = is_reversed ? readout->discard_post : readout->discard_pre,
               last = end - (is_reversed ? readout->discard_pre : readout->discard_post);
    const long centre = is_reversed && readout->centre ? end - readout->centre : readout->centre;
    if (line < 0 || line >= (long)lines || last - first >= (long)width)
        return true;
    g_autofree float *samples = read_samples(table, index, error);
    const long shift = shift_to_fit(centre, first, last, width);
    for (long i = first; samples && i <= last; i++) {
        const size_t place = (size_t)line * width + (size_t)(i + shift);
        const float *sample = samples + 2 * (is_reversed ? end - i : i);
        counts[place]++;
        for (size_t coil = 0; coil < readout->coils; coil++)
            for (size_t part = 0; part < 2; part++)
                sums[2 * (coil * lines * width + place) + part] +=
                    sample[2 * coil * readout->samples + part];
    }
    return samples != NULL;
}

/* Readouts of the same line, as averages are, give their mean. */
static double *read_layer(const Table *table, size_t layer, GError **error)
{
    const size_t places = table->dims[2] * table->dims[3], count = 2 * table->dims[1] * places;
    g_autofree double *sums = allocate(count, sizeof *sums, _("a variable"), error);
    g_autofree guint *counts =
        sums ? allocate(places, sizeof *counts, _("a variable"), error) : NULL;
    if (!counts)
        return NULL;
    for (size_t i = 0; i < table->count; i++)
        if (belongs(table, &table->readouts[i], layer) &&
            !add_readout(table, i, sums, counts, error))
            return NULL;
    for (size_t i = 0; i < count; i++)
        sums[i] /= MAX(counts[i / 2 % places], 1);
    return g_steal_pointer(&sums);
}

static bool fill(const Input *input, G_GNUC_UNUSED const Array *outline, Array *array,
                 const void *data, GError **error)
{
    const Table *table = data;
    const SliceChoice *slice = input->slice;
    const size_t count = 2 * table->dims[1] * table->dims[2] * table->dims[3];
    /* Within a layer, a slice lies in runs of equal length. */
    const bool is_within = slice && slice->axis > 0;
    size_t run = is_within ? 2 : count;
    for (size_t axis = ARRAY_MAX_RANK - 1; is_within && axis > slice->axis; axis--)
        run *= table->dims[axis];
    const size_t period = is_within ? run * table->dims[slice->axis] : count;
    double *out = array->values;
    for (size_t layer = 0; layer < table->dims[0]; layer++) {
        if (slice && !is_within && layer != slice->index)
            continue;
        g_autofree double *values = read_layer(table, layer, error);
        if (!values || g_cancellable_set_error_if_cancelled(input->cancellable, error))
            return false;
        for (size_t start = is_within ? slice->index * run : 0; start < count; start += period)
            out = mempcpy(out, values + start, run * sizeof *values);
    }
    return true;
}

static Array *read_kspace(const Input *input, const Table *table, const char *name, GError **error)
{
    Array *outline = input_outline(name, true, ARRAY_MAX_RANK, table->dims);
    outline->roles[0] = table->is_volume ? ARRAY_AXIS_UNSTATED : ARRAY_AXIS_SLICES;
    outline->roles[1] = ARRAY_AXIS_COILS;
    return input_read_dense(input, outline, fill, table, error);
}

static bool is_noise(const Table *table, const Readout *readout)
{
    return (readout->flags & NOISE) && readout->coils == table->dims[1] && readout->samples > 0;
}

static Array *read_noise(const Table *table, const char *name, size_t length, GError **error)
{
    const size_t coils = table->dims[1];
    g_autoptr(Array) noise = array_new(name, ARRAY_COMPLEX, 2, (size_t[]){coils, length}, error);
    for (size_t i = 0, done = 0; noise && done < length; i++) {
        const Readout *readout = &table->readouts[i];
        if (!is_noise(table, readout))
            continue;
        g_autofree float *samples = read_samples(table, i, error);
        if (!samples)
            return NULL;
        const size_t count = MIN(readout->samples, length - done);
        for (size_t coil = 0; coil < coils; coil++)
            for (size_t k = 0; k < 2 * count; k++)
                noise->values[2 * (coil * length + done) + k] =
                    samples[2 * coil * readout->samples + k];
        done += count;
    }
    return g_steal_pointer(&noise);
}

static void explain(const Table *table, DataFile *file)
{
    size_t others = 0;
    for (const Readout *at = table->readouts; at < table->readouts + table->count; at++)
        others += !is_imaging(table, at) && !is_calibration(table, at) && !is_noise(table, at);
    if (others)
        notice(file->notices,
               ngettext("%zu readout is no part of the picture's k-space, and was left out.",
                        "%zu readouts, such as navigators, are no part of the picture's k-space, "
                        "and were left out.",
                        others),
               others);
    const guint frames = table->frames->len;
    const Readout *first = &g_array_index(table->frames, Readout, 0), *last = first + frames - 1;
    if (table->is_volume && frames > 1)
        notice(file->notices, _("Of the scan's %u volumes only the first was read."), frames);
    else if (memcmp(first->counters + 1, last->counters + 1, (COUNTERS - 1) * sizeof(uint16_t)) !=
             0)
        notice(file->notices, _("The scan's contrasts, phases, repetitions, sets and user's "
                                "counters count as further slices, in that order."));
}

static bool add(GPtrArray *arrays, Array *array)
{
    if (array)
        g_ptr_array_add(arrays, array);
    return array != NULL;
}

static bool add_arrays(const Input *input, Table *table, const char *name, GPtrArray *arrays,
                       GError **error)
{
    table->readouts = readouts_read(input, table->dataset, &table->count, error);
    if (!table->readouts || !read_header(table, input, error) || !survey(table, error))
        return false;
    if (table->frames->len == 0)
        return add(arrays, array_new_skipped(name, SKIP_NO_SCAN, 0, NULL));
    if (!ismrmrd_check_cartesian(&table->header, error) ||
        !add(arrays, read_kspace(input, table, name, error)))
        return false;
    explain(table, input->file);
    size_t noise_length = 0;
    for (const Readout *at = table->readouts; at < table->readouts + table->count; at++) {
        noise_length += is_noise(table, at) ? at->samples : 0;
        table->wants_calibration |= is_calibration(table, at);
    }
    const char *dot = strrchr(name, '.');
    g_autofree char *group = g_strndup(name, dot ? (size_t)(dot + 1 - name) : 0),
                    *calibration = g_strconcat(group, "calibration", NULL),
                    *noise = g_strconcat(group, "noise", NULL);
    return (!table->wants_calibration ||
            add(arrays, read_kspace(input, table, calibration, error))) &&
           (!noise_length || input->slice ||
            add(arrays, read_noise(table, noise, MIN(noise_length, MOST_NOISE_SAMPLES), error)));
}

bool ismrmrd_add_arrays(const Input *input, hid_t dataset, const char *name, GPtrArray *arrays,
                        GError **error)
{
    g_autoptr(GArray) frames = g_array_new(false, false, sizeof(Readout));
    Table table = {.dataset = dataset, .frames = frames};
    const bool is_read = add_arrays(input, &table, name, arrays, error);
    g_free(table.readouts);
    return is_read;
}
