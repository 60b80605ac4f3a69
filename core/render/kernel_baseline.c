#include "render/kernel.h"
#include "render/kernel/draw_tile.h"
#include "render/kernel/geometry.h"

const fr_kernel fr_kernel_baseline = {survey_chunk, draw_tile};
