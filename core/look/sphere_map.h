/* Radiance over all directions, on the octahedral map: a direction is scaled until |x| + |y| + |z| = 1, and
 * lies at (x, z) if y is positive. The lower half is folded out into the corners. Unlike an equirectangular
 * picture it needs no arc tangent and has no poles. See Cigolle and others, "A survey of efficient
 * representations for independent unit vectors", 2014. */
#ifndef FR_LOOK_SPHERE_MAP_H
#define FR_LOOK_SPHERE_MAP_H

#include "frusta/base.h"
#include "math/simd3.h"

/* Rows of side + 2 texels: a border repeats the texels that lie across each edge. */
typedef struct fr_sphere_map {
    int side; /* a power of two, and at least 16 */
    quad *texels;
} fr_sphere_map;

static inline size_t fr_sphere_map_size(int side) {
    return (size_t)(side + 2) * (size_t)(side + 2);
}

/* x and y run from -1 to side. */
static inline quad *fr_sphere_texel(fr_sphere_map map, int x, int y) {
    return map.texels + (y + 1) * (map.side + 2) + x + 1;
}

static inline float fr_luminance(quad color) {
    return 0.2126F * color[0] + 0.7152F * color[1] + 0.0722F * color[2];
}

void fr_sphere_map_fill_border(fr_sphere_map map);

/* Averages into a map of the same or a smaller side, keeping the power of every part. */
void fr_sphere_map_shrink(fr_sphere_map from, fr_sphere_map to);

/* Both from 0 to 1. */
typedef struct map_place {
    vfloat u, v;
} map_place;

/* The direction may have any length. */
FR_INLINE map_place place_of_direction(v3 direction) {
    vfloat inverse = 1 / (v_abs(direction.x) + v_abs(direction.y) + v_abs(direction.z));
    vfloat x = direction.x * inverse;
    vfloat z = direction.z * inverse;
    vint lower = direction.y < 0;
    return (map_place){v_clamp(0.5F + 0.5F * v_select(lower, v_flip(x < 0, 1 - v_abs(z)), x), 0, 1),
                       v_clamp(0.5F + 0.5F * v_select(lower, v_flip(z < 0, 1 - v_abs(x)), z), 0, 1)};
}

/* A unit direction, and the solid angle that a unit of the map's area covers there. */
FR_INLINE v3 direction_of_place(map_place place, vfloat *solid_angle) {
    vfloat x = 2 * place.u - 1;
    vfloat z = 2 * place.v - 1;
    vfloat y = 1 - v_abs(x) - v_abs(z);
    v3 point = {v_select(y < 0, v_flip(x < 0, 1 - v_abs(z)), x), y,
                v_select(y < 0, v_flip(z < 0, 1 - v_abs(x)), z)};
    vfloat inverse = 1 / v_sqrt(v3_dot(point, point));
    *solid_angle = 4 * inverse * inverse * inverse;
    return v3_scale(point, inverse);
}

/* Of a vector of texels from (x, y) to the right, and the solid angle of each. */
FR_INLINE v3 texel_directions(int side, int x, int y, vfloat *solid_angle) {
    float step = 1 / (float)side;
    map_place place = {(v_from_int(vi_lanes() + x) + 0.5F) * step, v_splat(((float)y + 0.5F) * step)};
    v3 direction = direction_of_place(place, solid_angle);
    *solid_angle *= step * step;
    return direction;
}

FR_INLINE v3 load_radiance(const quad *texels) {
    vfloat color[4];
    v_from_rows(color, texels);
    return (v3){color[0], color[1], color[2]};
}

FR_INLINE void store_radiance(quad *texels, v3 color) {
    v_to_rows(texels, color.x, color.y, color.z, v_splat(0));
}

FR_INLINE v3 gather_radiance(const quad *texels, vint index) {
    int32_t indices[FR_LANES];
    vi_store(indices, index);
    vfloat color[4];
    v_load_rows(color, (const float *)texels, indices, 1, 4);
    return (v3){color[0], color[1], color[2]};
}

/* Bilinear, where each lane's map starts at `first` in the texels and has its own side. */
FR_INLINE v3 sample_sphere_maps(const quad *texels, vint first, vint side, map_place place) {
    vfloat x = place.u * v_from_int(side) + 0.5F;
    vfloat y = place.v * v_from_int(side) + 0.5F;
    vint left = vi_truncate(x);
    vint top = vi_truncate(y);
    x -= v_from_int(left);
    vint upper = first + top * (side + 2) + left;
    vint lower = upper + side + 2;
    return v3_mix(v3_mix(gather_radiance(texels, upper), gather_radiance(texels + 1, upper), x),
                  v3_mix(gather_radiance(texels, lower), gather_radiance(texels + 1, lower), x),
                  y - v_from_int(top));
}

FR_INLINE v3 sample_sphere_map(fr_sphere_map map, v3 direction) {
    return sample_sphere_maps(map.texels, vi_splat(0), vi_splat(map.side), place_of_direction(direction));
}

#endif
