#include "render/draw_tile.h"
#include "render/geometry/cull.h"
#include "render/kernel.h"

const fr_kernel fr_kernel_avx512 = {cull_chunk, draw_tile};
