#include "app/inspect/extra-layers.h"

static const ExtraLayer layers[MOST_EXTRA_LAYERS] = {
    {0},
};

const ExtraLayer *extra_layer_at(size_t index)
{
    return index < MOST_EXTRA_LAYERS && layers[index].name ? &layers[index] : NULL;
}
