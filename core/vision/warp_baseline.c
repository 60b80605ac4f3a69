#include "vision/warp_kernel.h"

const fr_warp_kernel fr_warp_baseline = {warp_tile, halve_tile};
