/* An environment for kernels. Directions are in its own axes. */
#ifndef FR_LOOK_ENVIRONMENT_VECTORS_H
#define FR_LOOK_ENVIRONMENT_VECTORS_H

#include "look/environment.h"

FR_INLINE v3 environment_radiance(const fr_environment *environment, v3 direction) {
    return sample_sphere_map(fr_environment_level(environment, 0), direction);
}

/* The mean radiance about a normal, weighed by the cosine, without the key lights. GGX is that at an alpha
 * of 1. */
FR_INLINE v3 environment_irradiance(const fr_environment *environment, v3 normal) {
    return sample_sphere_map(fr_environment_level(environment, FR_ENVIRONMENT_LEVELS - 1), normal);
}

/* The level, with a fraction, for GGX's alpha. The bits of a float are nearly its logarithm. */
FR_INLINE vfloat environment_level_of(vfloat alpha) {
    vfloat steps = v_clamp(alpha, 0, 1) * (1 / FR_FIRST_LEVEL_ALPHA);
    return v_select(steps < 1, steps, v_from_int((vint)steps - (126 << 23)) * 0x1p-23F);
}

FR_INLINE v3 environment_at_level(const fr_environment *environment, map_place place, vint level) {
    bool uniform = vi_uniform(level);
    vint first =
        uniform ? vi_splat(environment->level_first[level[0]]) : vi_gather(environment->level_first, level);
    vint side =
        uniform ? vi_splat(environment->level_side[level[0]]) : vi_gather(environment->level_side, level);
    return sample_sphere_maps(environment->texels, first, side, place);
}

/* The mean radiance over the lobe about a direction. */
FR_INLINE v3 environment_blurred(const fr_environment *environment, v3 direction, vfloat level) {
    map_place place = place_of_direction(direction);
    vint sharper = vi_truncate(level);
    return v3_mix(environment_at_level(environment, place, sharper),
                  environment_at_level(environment, place, sharper + 1), level - v_from_int(sharper));
}

/* Where a list of the table reaches `share`, from 0 to 1; and the density there. */
FR_INLINE vfloat invert_shares(const fr_environment *environment, vint list, vfloat share, vint *step,
                               vfloat *density) {
    vint at = list;
    for (int stride = environment->table_side / 2; stride; stride /= 2)
        at += (v_gather(environment->table, at + stride) <= share) & stride;
    vfloat low = v_gather(environment->table, at);
    vfloat width = v_gather(environment->table, at + 1) - low;
    *step = at - list;
    *density = width * (float)environment->table_side;
    return (v_from_int(*step) + v_clamp((share - low) / width, 0.001F, 0.999F)) /
           (float)environment->table_side;
}

/* Turns two numbers from [0, 1) into a unit direction, more often where the environment is bright. Returns the
 * density by solid angle. */
FR_INLINE vfloat environment_sample(const fr_environment *environment, vfloat u, vfloat v, v3 *direction) {
    vint row, column;
    vfloat row_density, column_density, solid_angle;
    map_place place;
    place.v = invert_shares(environment, vi_splat(0), v, &row, &row_density);
    place.u =
        invert_shares(environment, (row + 1) * (environment->table_side + 1), u, &column, &column_density);
    *direction = direction_of_place(place, &solid_angle);
    return row_density * column_density / solid_angle;
}

/* From a step of a list to the next. */
FR_INLINE vfloat share_at(const float *table, vint step) {
    int32_t steps[FR_LANES];
    vi_store(steps, step);
    vfloat shares[4];
    v_load_rows(shares, table, steps, 1, 1);
    return shares[1] - shares[0];
}

/* The density with which environment_sample gives a unit direction. */
FR_INLINE vfloat environment_pdf(const fr_environment *environment, v3 direction) {
    const float *table = environment->table;
    int side = environment->table_side;
    map_place place = place_of_direction(direction);
    vint row = vi_min(vi_truncate(place.v * (float)side), vi_splat(side - 1));
    vint at = (row + 1) * (side + 1) + vi_min(vi_truncate(place.u * (float)side), vi_splat(side - 1));
    vfloat reach = v_abs(direction.x) + v_abs(direction.y) + v_abs(direction.z);
    return share_at(table, row) * share_at(table, at) * (float)(side * side) / (4 * reach * reach * reach);
}

#endif
