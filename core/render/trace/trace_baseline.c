#include "render/trace/develop.h"
#include "render/trace/first_hits.h"

const fr_trace_kernel fr_trace_kernel_baseline = {trace_tile, filter_row, develop_row};
