#include "frusta/v1.h"

fr_material fr_material_default(void) {
    const float grey = 0.60382734F; /* 0xcc in linear light */
    return (fr_material){.color = {grey, grey, grey, 1},
                         .roughness = 0.6F,
                         .normal_scale = 1,
                         .occlusion_strength = 1,
                         .alpha_cutoff = 0.5F,
                         .double_sided = true,
                         .edge_color = {0, 0, 0, 1},
                         .line_width = 1,
                         .point_size = 1};
}
