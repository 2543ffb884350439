#include "app/inspect/extra-layers.h"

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
     sinogram_field},
};

const ExtraLayer *extra_layer_at(size_t index)
{
    return index < MOST_EXTRA_LAYERS && layers[index].name ? &layers[index] : NULL;
}
