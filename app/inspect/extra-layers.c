#include "app/inspect/extra-layers.h"

#include "app/inspect/kspace-layers.h"
#include "app/problem/scan.h"

static Field *sinogram_field(const Problem *problem)
{
    g_autoptr(Sinogram) sinogram = problem_sinogram(problem, problem->b, 0);
    Field *field = field_take(FIELD_GREY, 1, sinogram->views, sinogram->detectors,
                              g_steal_pointer(&sinogram->values));
    field_fit_range(field);
    return field;
}

static const ExtraLayer layers[MOST_EXTRA_LAYERS] = {
    {"sinogram", N_("Sinogram"), N_("The readings, with a row for each view."), problem_is_scan,
     sinogram_field, .is_of_readings = true},
    {"kspace", N_("k-space"),
     N_("The strength of the readings over all coils, with zero frequency in the centre."),
     kspace_layer_applies, kspace_layer, N_("(log₁₀)"), true},
    {"coil-maps", N_("Coil maps"), N_("How strongly each coil sees each pixel."),
     coil_maps_layer_applies, coil_maps_layer},
};

const ExtraLayer *extra_layer_at(size_t index)
{
    return index < MOST_EXTRA_LAYERS && layers[index].name ? &layers[index] : NULL;
}
