#include "app/mri/evidence.h"

#include "app/mri/coil-maps.h"
#include "app/mri/coil-mixing.h"

#include <math.h>

enum {
    FEWEST_LINES = 16, /* along an axis, for statistics to mean anything */
    FEWEST_PAIRS = 16,
    NARROWEST_TELLING_CENTRE = 25,
    COARSE_REACH = 16, /* frequencies that outline the object, and are nearly always measured */
};

static size_t distance_round(size_t a, size_t b, size_t length)
{
    return (size_t)labs(frequency_at(index_of_frequency((long)a - (long)b, length), length));
}

/* The share of the energy within these distances of a place. */
static double share_near(const CoilData *scan, const double *power, size_t place, size_t down,
                         size_t across)
{
    double near = 0, all = 0;
    for (size_t row = 0; row < scan->height; row++) {
        const bool is_near = distance_round(row, place / scan->width, scan->height) <= down;
        for (size_t column = 0; column < scan->width; column++, power++) {
            all += *power;
            if (is_near && distance_round(column, place % scan->width, scan->width) <= across)
                near += *power;
        }
    }
    return near / all;
}

/* A box an eighth of each side holds 2% of a picture's energy, and most of k-space's. */
EnergyPlace kspace_find_energy(const CoilData *scan)
{
    const size_t height = scan->height, width = scan->width, peak = coil_data_peak(scan);
    const size_t centre = height / 2 * width + width / 2, down = height / 16, across = width / 16;
    g_autofree double *power = coil_data_power(scan);
    const double at_centre = share_near(scan, power, centre, down, across);
    const double in_line = fmax(share_near(scan, power, centre, height, across),
                                share_near(scan, power, centre, down, width));
    if (MIN(height, width) >= FEWEST_LINES && in_line > 0.8 && at_centre < 0.25)
        return ENERGY_ALONG_LINE;
    /* The mean of a picture that has one is its strongest frequency, whatever the others hold. */
    if ((peak == 0 || peak == centre) &&
        share_near(scan, power, peak, 0, 0) * (double)coil_data_pixels(scan) > 2)
        return peak ? ENERGY_AT_CENTRE : ENERGY_AT_CORNER;
    if (share_near(scan, power, centre, 2 * down, 2 * across) > 0.5 && at_centre > 0.25)
        return ENERGY_AT_CENTRE;
    if (share_near(scan, power, 0, down, across) > 0.5)
        return ENERGY_AT_CORNER;
    return share_near(scan, power, peak, down / 2, across / 2) > 0.5 ? ENERGY_ELSEWHERE
                                                                     : ENERGY_SPREAD;
}

bool kspace_looks_like_picture(const CoilData *scan)
{
    g_autoptr(CoilData) other = coil_data_copy(scan);
    coil_data_transform(other, AXIS_BOTH, TO_PICTURE);
    g_autofree double *own = coil_data_power(scan), *spectrum = coil_data_power(other);
    double sharper = 0;
    for (size_t i = 0; i < coil_data_pixels(scan); i++)
        sharper += spectrum[i] * spectrum[i] - own[i] * own[i];
    return sharper > 0 && share_near(scan, spectrum, 0, scan->height / 16, scan->width / 16) > 0.5;
}

/* The root sum of squares, with zeros for what was not measured. */
static double *zero_filled(const CoilData *scan, bool is_coarse)
{
    g_autoptr(CoilData) pictures = coil_data_copy(scan);
    if (is_coarse)
        kspace_taper(pictures, coil_data_peak(scan), MIN(COARSE_REACH, scan->height / 2),
                     MIN(COARSE_REACH, scan->width / 2));
    coil_data_transform(pictures, AXIS_BOTH, TO_PICTURE);
    double *magnitudes = coil_data_power(pictures);
    for (size_t i = 0; i < coil_data_pixels(scan); i++)
        magnitudes[i] = sqrt(magnitudes[i]);
    return magnitudes;
}

/* A picture as its rows, or as its columns. */
typedef struct {
    const double *values;
    size_t count, distance, length, stride;
} Lines;

static Lines lines_of(const CoilData *scan, const double *picture, bool rows)
{
    return rows ? (Lines){picture, scan->height, scan->width, scan->width, 1}
                : (Lines){picture, scan->width, 1, scan->height, scan->width};
}

static double value_in(const Lines *lines, size_t line, size_t place)
{
    return lines->values[line % lines->count * lines->distance + place * lines->stride];
}

static double spread_along(const Lines *lines, size_t line)
{
    double mean = 0, squares = 0;
    for (size_t i = 0; i < lines->length; i++)
        mean += value_in(lines, line, i) / (double)lines->length;
    for (size_t i = 0; i < lines->length; i++)
        squares += pow(value_in(lines, line, i) - mean, 2);
    return squares;
}

static double step_into(const Lines *lines, size_t line)
{
    double sum = 0;
    for (size_t i = 0; i < lines->length; i++)
        sum += fabs(value_in(lines, line, i) - value_in(lines, line + lines->count - 1, i));
    return sum;
}

/* The line that the shift would bring to the border. */
static size_t middle_of(const Lines *lines)
{
    return lines->count - lines->count / 2;
}

/* A picture that fills its frame steps further between opposite borders than anywhere inside. */
static int judge_seam(const Lines *lines)
{
    double inside = 0;
    for (size_t line = 2; line + 1 < lines->count; line++)
        if (distance_round(line, middle_of(lines), lines->count) > 1)
            inside = fmax(inside, step_into(lines, line));
    const double border = step_into(lines, 0), middle = step_into(lines, middle_of(lines));
    return (middle > 1.25 * fmax(inside, border)) - (border > 1.25 * fmax(inside, middle));
}

/* Background is even, whether dark or light, and an object is not. So of the border and the middle,
 * the far more even one is the true border. Failing that, a seam shows it. */
int kspace_judge_split(const CoilData *scan)
{
    if (MIN(scan->height, scan->width) < FEWEST_LINES)
        return 0;
    g_autofree double *coarse = zero_filled(scan, true), *fine = zero_filled(scan, false);
    double ratio = 1;
    int seams = 0;
    for (int rows = 0; rows < 2; rows++) {
        const Lines outline = lines_of(scan, coarse, rows), detail = lines_of(scan, fine, rows);
        const double border = spread_along(&outline, 0),
                     middle = spread_along(&outline, middle_of(&outline));
        const double floor = 1e-3 * (border + middle);
        ratio *= (border + floor) / (middle + floor);
        seams += judge_seam(&detail);
    }
    const double decisive = 30;
    if (abs(seams) < 2 && (ratio > decisive || ratio < 1 / decisive))
        return ratio > 1 ? 1 : -1;
    return seams;
}

typedef struct {
    double strength, mismatch;
} Pair;

static int stronger_first(const void *a, const void *b)
{
    const double first = ((const Pair *)a)->strength, second = ((const Pair *)b)->strength;
    return (first < second) - (first > second);
}

/* Noise spoils all pairs alike, but a phase spoils the strong ones most. */
bool kspace_looks_real(const CoilData *scan)
{
    g_autofree Pair *pairs = g_new(Pair, coil_data_pixels(scan));
    size_t count = 0;
    for (size_t i = 0; i < coil_data_pixels(scan); i++) {
        const size_t mirror =
            index_of_frequency(-(long)(i / scan->width), scan->height) * scan->width +
            index_of_frequency(-(long)(i % scan->width), scan->width);
        const double complex here = scan->values[i], there = conj(scan->values[mirror]);
        if (mirror >= i && scan->measured[i] && scan->measured[mirror])
            pairs[count++] = (Pair){power_of(here) + power_of(there), power_of(here - there)};
    }
    qsort(pairs, count, sizeof *pairs, stronger_first);
    const size_t strong = MAX(count / 20, FEWEST_PAIRS / 2);
    double strength = 0, mismatch[2] = {0};
    for (size_t i = 0; i < count; i++) {
        strength += pairs[i].strength;
        mismatch[i >= strong] += pairs[i].mismatch;
    }
    const double share = (mismatch[0] + mismatch[1]) / fmax(strength, G_MINDOUBLE);
    if (count < FEWEST_PAIRS)
        return share < 1e-2;
    return share < 1e-10 || (share < 0.5 && mismatch[0] / (double)strong <
                                                4 * mismatch[1] / (double)(count - strong));
}

bool kspace_coils_agree(const CoilData *scan)
{
    const size_t n = coil_data_pixels(scan);
    for (size_t coil = 0; coil < scan->coils; coil++) {
        size_t measured = 0, missing = 0;
        for (size_t i = 0; i < n; i++) {
            measured += scan->measured[i];
            missing += scan->measured[i] && scan->values[coil * n + i] == 0;
        }
        /* Whole numbers give a few zeros, and a dead coil nothing else. */
        if (5 * missing > measured && missing < measured)
            return false;
    }
    return true;
}

/* The centre alone, as the k-space of a small picture. */
static CoilData *cut_out(const CoilData *scan, KspaceCentre centre)
{
    CoilData *part = coil_data_new(scan->coils, centre.height, centre.width, NULL);
    const size_t n = centre.height * centre.width;
    for (size_t i = 0; part && i < n; i++) {
        const long row = (long)(centre.place / scan->width) +
                         frequency_at(i / part->width, part->height),
                   column = (long)(centre.place % scan->width) +
                            frequency_at(i % part->width, part->width);
        const size_t place = index_of_frequency(row, scan->height) * scan->width +
                             index_of_frequency(column, scan->width);
        for (size_t coil = 0; coil < scan->coils; coil++)
            part->values[coil * n + i] = scan->values[coil * coil_data_pixels(scan) + place];
    }
    return part;
}

/* The mean power in the corners, where there is least signal. */
static double noise_at_most(const CoilData *scan)
{
    g_autofree double *power = coil_data_power(scan);
    double sum = 0, count = 0;
    for (size_t i = 0; i < coil_data_pixels(scan); i++)
        if (scan->measured[i] &&
            distance_round(i / scan->width, 0, scan->height) > scan->height / 4 &&
            distance_round(i % scan->width, 0, scan->width) > scan->width / 4) {
            sum += power[i];
            count++;
        }
    return count > 0 ? sum / count : INFINITY;
}

/* Smooth maps explain all but a few hundredths of how coils differ, and far less of how slices do.
 */
bool kspace_coils_see_different_objects(const CoilData *scan)
{
    const KspaceCentre centre = kspace_find_centre(scan, scan->height, scan->width);
    g_autoptr(CoilData) part =
        MIN(centre.height, centre.width) >= NARROWEST_TELLING_CENTRE ? cut_out(scan, centre) : NULL;
    if (!part)
        return false;
    g_autoptr(CoilData) maps =
        maps_estimate(part, (KspaceCentre){0, part->height / 2, part->width / 2});
    kspace_taper(part, 0, part->height / 2 + 1, part->width / 2 + 1);
    g_autoptr(CoilData) pictures = coil_data_copy(part);
    coil_data_transform(pictures, AXIS_BOTH, TO_PICTURE);
    const size_t n = coil_data_pixels(part);
    double all = 0, explained = 0;
    for (size_t i = 0; i < n; i++) {
        double complex sum = 0;
        for (size_t k = i; k < part->coils * n; k += n) {
            all += power_of(pictures->values[k]);
            sum += conj(maps->values[k]) * pictures->values[k];
        }
        explained += power_of(sum);
    }
    const double taper_power = 0.15, noise = taper_power * (double)n * noise_at_most(scan);
    const double differing = 1 - coils_compress(part, maps, 1, 0);
    return (all - explained - noise) / all > fmax(0.002, 0.1 * differing);
}
