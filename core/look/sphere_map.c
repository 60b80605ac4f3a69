#include "look/sphere_map.h"

/* Each edge of the square is folded about its middle, and the four corners are one point. */
void fr_sphere_map_fill_border(fr_sphere_map map) {
    int last = map.side - 1;
    for (int i = 0; i <= last; i++) {
        *fr_sphere_texel(map, i, -1) = *fr_sphere_texel(map, last - i, 0);
        *fr_sphere_texel(map, i, last + 1) = *fr_sphere_texel(map, last - i, last);
        *fr_sphere_texel(map, -1, i) = *fr_sphere_texel(map, 0, last - i);
        *fr_sphere_texel(map, last + 1, i) = *fr_sphere_texel(map, last, last - i);
    }
    for (int corner = 0; corner < 4; corner++)
        *fr_sphere_texel(map, corner & 1 ? last + 1 : -1, corner & 2 ? last + 1 : -1) =
            *fr_sphere_texel(map, corner & 1 ? 0 : last, corner & 2 ? 0 : last);
}

void fr_sphere_map_shrink(fr_sphere_map from, fr_sphere_map to) {
    int shift = __builtin_ctz((unsigned)(from.side / to.side));
    memset(to.texels, 0, fr_sphere_map_size(to.side) * sizeof(quad));
    for (int y = 0; y < from.side; y++)
        for (int x = 0; x < from.side; x += FR_LANES) {
            vfloat solid_angle;
            texel_directions(from.side, x, y, &solid_angle);
            for (int lane = 0; lane < FR_LANES; lane++)
                *fr_sphere_texel(to, (x + lane) >> shift, y >> shift) +=
                    (*fr_sphere_texel(from, x + lane, y) + (quad){0, 0, 0, 1}) * solid_angle[lane];
        }
    for (int y = 0; y < to.side; y++)
        for (quad *texel = fr_sphere_texel(to, 0, y), *end = texel + to.side; texel < end; texel++)
            *texel = *texel / (*texel)[3] * (quad){1, 1, 1, 0};
    fr_sphere_map_fill_border(to);
}
