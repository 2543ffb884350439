#include "app/arrays/filler.h"
#include "app/formats/readers.h"
#include "app/formats/writers.h"

#include <math.h>
#include <sndfile.h>
#include <string.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(SNDFILE, sf_close)

enum {
    CHUNK = 4096
};

/* libsndfile keeps the cause of a failed open in a global. */
static GMutex opening;

static SNDFILE *open_sound(const char *path, int mode, SF_INFO *info, GError **error)
{
    g_mutex_lock(&opening);
    SNDFILE *sound = sf_open(path, mode, info);
    if (!sound)
        app_fail(error, APP_ERROR_INPUT, _("the sound cannot be opened (%s)"), sf_strerror(NULL));
    g_mutex_unlock(&opening);
    return sound;
}

/* The library would quietly shorten the sound. A streamed file has no true length to compare. */
static bool is_truncated(const Input *input)
{
    const bool is_aiff = memcmp(input->bytes, "FORM", 4) == 0;
    if (!is_aiff && memcmp(input->bytes, "RIFF", 4) != 0)
        return false;
    const bool swapped = is_aiff == (G_BYTE_ORDER == G_LITTLE_ENDIAN);
    const double stated = number_read((NumberType){'u', 4, swapped}, input->bytes + 4);
    return stated < 0x7fff0000 && stated > (double)input->size;
}

bool read_sound(const Input *input, GError **error)
{
    if (is_truncated(input))
        return fail_truncated(error);
    SF_INFO info = {0};
    g_autoptr(SNDFILE) sound = open_sound(input->file->path, SFM_READ, &info, error);
    if (!sound)
        return false;
    if (info.frames == SF_COUNT_MAX)
        return app_fail(error, APP_ERROR_INPUT,
                        _("the sound is truncated or does not state its length"));
    if (info.frames == 0)
        return app_fail(error, APP_ERROR_INPUT, _("the sound has no samples"));
    const size_t length = (size_t)info.frames, channels = (size_t)info.channels;
    g_autoptr(Array) array = array_new("", ARRAY_REAL, 1, &length, error);
    if (!array)
        return false;
    g_autofree double *chunk = g_new(double, CHUNK *channels);
    for (size_t done = 0; done < length; done += CHUNK) {
        const size_t count = MIN(CHUNK, length - done);
        if (g_cancellable_set_error_if_cancelled(input->cancellable, error))
            return false;
        if (sf_readf_double(sound, chunk, (sf_count_t)count) != (sf_count_t)count)
            return fail_truncated(error);
        for (size_t i = 0; i < count * channels; i++)
            array->values[done + i / channels] += chunk[i] / (double)channels;
    }
    if (channels > 1)
        notice(input->file->notices, _("The %zu channels were averaged."), channels);
    input->file->sample_rate = info.samplerate;
    g_ptr_array_add(input->file->arrays, g_steal_pointer(&array));
    return true;
}

bool write_wav(const char *temporary, const void *data, GError **error)
{
    const Raster *raster = data;
    SF_INFO info = {.samplerate = (int)lround(raster->sample_rate),
                    .channels = 1,
                    .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT};
    g_autofree float *samples = g_new(float, raster->width);
    for (size_t i = 0; i < raster->width; i++)
        samples[i] = (float)((raster_level(raster, i, 0) - raster->offset) / raster->range);
    SNDFILE *sound = open_sound(temporary, SFM_WRITE, &info, error);
    if (!sound)
        return false;
    /* That chunk holds the time of day, so equal results would make different files. */
    sf_command(sound, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
    const bool written =
        sf_write_float(sound, samples, (sf_count_t)raster->width) == (sf_count_t)raster->width;
    return (sf_close(sound) == 0 && written) || output_fail_errno(error);
}
