#include "ui/draw/axis.h"

#include "app/settings/settings.h"

#include <math.h>

static const double MARGIN = 0.05;

bool axis_can_show(const Axis *axis, double value)
{
    return isfinite(value) && (!axis->logarithmic || value > 0);
}

void axis_fit(Axis *axis, double least, double most)
{
    if (least > most) {
        least = 1;
        most = 10;
    }
    if (axis->logarithmic) {
        const double margin = MAX(pow(most / least, MARGIN), most < 1.02 * least ? 1.5 : 1);
        axis->low = least / margin;
        axis->high = most * margin;
        return;
    }
    double margin = MARGIN * (most - least);
    if (margin <= 1e-9 * fabs(most))
        margin = most == 0 ? 1 : 0.1 * fabs(most);
    axis->low = least == 0 ? 0 : least - margin;
    axis->high = most + margin;
}

double axis_fraction(const Axis *axis, double value)
{
    if (axis->logarithmic)
        return log(value / axis->low) / log(axis->high / axis->low);
    return (value - axis->low) / (axis->high - axis->low);
}

double axis_value(const Axis *axis, double fraction)
{
    if (axis->logarithmic)
        return axis->low * pow(axis->high / axis->low, fraction);
    return axis->low + fraction * (axis->high - axis->low);
}

double axis_place(const Axis *axis, double value)
{
    if (axis->band > 0)
        return value < 0 ? axis->band * (1 - value / axis->low)
                         : axis->band + (1 - axis->band) * value / axis->high;
    return axis->reversed ? 1 - axis_fraction(axis, value) : axis_fraction(axis, value);
}

double axis_at_place(const Axis *axis, double place)
{
    if (axis->band > 0)
        return place < axis->band ? axis->low * (1 - place / axis->band)
                                  : axis->high * (place - axis->band) / (1 - axis->band);
    return axis_value(axis, axis->reversed ? 1 - place : place);
}

static Tick plain_tick(double value)
{
    Tick tick = {value};
    g_snprintf(tick.markup, sizeof tick.markup, "%s%s", value < 0 ? "−" : "",
               number_text(fabs(value), 6).text);
    return tick;
}

static size_t even_ticks(const Axis *axis, double wanted, Tick *ticks)
{
    const double rough = (axis->high - axis->low) / wanted;
    const double decade = pow(10, floor(log10(rough)));
    const double ratio = rough / decade;
    double step = decade * (ratio <= 1.2 ? 1 : ratio <= 2.5 ? 2 : ratio <= 6 ? 5 : 10);
    if (axis->whole)
        step = MAX(step, 1);
    const double first = ceil(axis->low / step - 1e-9);
    size_t count = 0;
    for (; count < AXIS_MAX_TICKS && (first + (double)count) * step <= axis->high + 1e-9 * step;
         count++)
        ticks[count] = plain_tick((first + (double)count) * step);
    return count;
}

static size_t one_two_five_ticks(const Axis *axis, bool sparse, Tick *ticks)
{
    static const double DENSE[] = {1, 2, 5, 0}, SPARSE[] = {1, 3, 0};
    size_t count = 0;
    for (int power = (int)floor(log10(axis->low)); power <= log10(axis->high); power++) {
        for (const double *lead = sparse ? SPARSE : DENSE; *lead > 0; lead++) {
            const double value = *lead * pow(10, power);
            if (value >= axis->low && value <= axis->high)
                ticks[count++] = plain_tick(value);
        }
    }
    return count;
}

static size_t decade_ticks(const Axis *axis, double wanted, Tick *ticks)
{
    const int stride = (int)ceil(log10(axis->high / axis->low) / wanted);
    size_t count = 0;
    for (int power = (int)ceil(log10(axis->low) - 1e-9);
         power <= log10(axis->high) + 1e-9 && count < AXIS_MAX_TICKS; power++) {
        if (power % stride != 0)
            continue;
        Tick *tick = &ticks[count++];
        *tick = plain_tick(pow(10, power));
        if (power < 0 || power > 1)
            g_snprintf(tick->markup, sizeof tick->markup, "10<sup>%s%d</sup>", power < 0 ? "−" : "",
                       abs(power));
    }
    return count;
}

size_t axis_ticks(const Axis *axis, double wanted, Tick ticks[AXIS_MAX_TICKS])
{
    const Axis outside_band = {.whole = axis->whole, .low = 0.5, .high = axis->high};
    axis = axis->band > 0 ? &outside_band : axis;
    wanted = CLAMP(wanted, 2, 10);
    const double decades = axis->logarithmic ? log10(axis->high / axis->low) : 0;
    if (!(axis->high > axis->low) || !isfinite(axis->high - axis->low) || !isfinite(decades))
        return 0;
    if (decades < 0.8) {
        /* One tick alone gives no scale. */
        const size_t count = even_ticks(axis, wanted, ticks);
        return count >= 2 ? count : even_ticks(axis, 2 * wanted, ticks);
    }
    if (decades < 2)
        return one_two_five_ticks(axis, 3 * decades > wanted + 1, ticks);
    return decade_ticks(axis, wanted, ticks);
}
