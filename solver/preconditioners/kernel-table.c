#include "preconditioners/front-kernels.h"
#include "preconditioners/tile-kernels.h"

const CholeskyKernels KERNELS = {
    LANES,          add_child,    factor_front,  forward_front,
    backward_front, factor_tiles, forward_tiles, backward_tiles,
};
