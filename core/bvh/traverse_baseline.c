#include "bvh/traverse.h"

const fr_bvh_kernel fr_bvh_kernel_baseline = {find_nearest, find_occlusion};
