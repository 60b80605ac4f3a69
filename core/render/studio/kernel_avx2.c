#include "render/studio/bake_ground.h"
#include "render/studio/depths.h"
#include "render/studio/resolve.h"

const fr_studio_kernel fr_studio_avx2 = {resolve_in_studio, resolve_depths, pack_depths, bake_ground};
