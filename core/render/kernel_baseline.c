#include "render/draw_tile.h"
#include "render/geometry/cull.h"
#include "render/kernel.h"

const fr_kernel fr_kernel_baseline = {cull_chunk, draw_tile};
