#include "render/trace/develop.h"
#include "render/trace/first_hits.h"
#include "render/trace/pixels.h"

const fr_trace_kernel fr_trace_kernel_baseline = {trace_tile, trace_pixels, filter_row, develop_row};
