/* From a tile's keys to a shadow map. */
#ifndef FR_RENDER_STUDIO_DEPTHS_H
#define FR_RENDER_STUDIO_DEPTHS_H

#include "math/mat4.h"
#include "render/studio/studio.h"
#include "render/tile.h"

typedef uint16_t vshort __attribute__((vector_size(2 * FR_LANES)));

FR_INLINE vuint load_depths(const uint16_t *from) {
    vshort depths;
    memcpy(&depths, from, sizeof depths);
    return __builtin_convertvector(depths, vuint);
}

/* A tile's busy part starts on a whole vector, so a store never reaches into the next tile. */
static bool resolve_depths(tile *t, fr_rect rect) {
    (void)rect;
    const fr_shadow_pass *pass = t->plan->resolver->state;
    fr_vec4 k = fr_mat4_row(&t->plan->raster_from_view, 2);
    bool perspective = t->plan->perspective;
    float gain = (float)(perspective ? -k.w : 1 / k.z);
    float offset = (float)(perspective ? pass->map->eye[2] : -k.w / k.z);
    for (int y = t->busy.top; y < t->busy.bottom; y++)
        for (int x = t->busy.left; x < t->busy.right; x += FR_LANES) {
            vint ids;
            vint inverse_depth;
            vi_load_unzipped(key_at(t, 0, x, y), &ids, &inverse_depth);
            vfloat z = offset + (perspective ? gain / (vfloat)inverse_depth : gain * (vfloat)inverse_depth);
            vint depth = vi_truncate((v_clamp(z, -1, 1) * FR_DEPTH_SCALE + FR_DEPTH_MIDDLE) * 256);
            vshort stored =
                __builtin_convertvector(depth & (ids > 0) & (vi_lanes() + x < t->busy.right), vshort);
            memcpy(pass->depths + (t->y + y) * pass->pitch + t->x + x, &stored, sizeof stored);
        }
    return true;
}

/* Joins each texel with those that lie `step` and twice `step` further on. The planes are one long row here,
 * and the apron keeps their rows apart. */
static void spread(const fr_shadow_pass *pass, int first, int end, int step) {
    float *counts = pass->planes;
    float *sums = counts + pass->plane;
    float *peaks = sums + pass->plane;
    for (int at = first; at < end; at += FR_LANES) {
        v_store(counts + at, v_load(counts + at) + v_load(counts + at + step) + v_load(counts + at + 2 * step));
        v_store(sums + at, v_load(sums + at) + v_load(sums + at + step) + v_load(sums + at + 2 * step));
        v_store(peaks + at,
                v_max(v_max(v_load(peaks + at), v_load(peaks + at + step)), v_load(peaks + at + 2 * step)));
    }
}

/* The count, the sum and the greatest of the depths in the 9 by 9 texels from each, leaving out the empty ones.
 * The sums are whole numbers that a float holds exactly. */
static void sum_surroundings(const fr_shadow_pass *pass) {
    const fr_shadow_map *map = pass->map;
    int end = map->height * pass->pitch;
    for (int at = 0; at < end; at += FR_LANES) {
        vfloat depth = v_from_int((vint)load_depths(pass->depths + at));
        v_store(pass->planes + at, v_min(depth, v_splat(1)));
        v_store(pass->planes + pass->plane + at, depth);
        v_store(pass->planes + 2 * pass->plane + at, depth);
    }
    int corner = -4 * (pass->pitch + 1);
    spread(pass, corner, end, 1);
    spread(pass, corner, end, 3);
    spread(pass, corner, end, pass->pitch);
    spread(pass, corner, end, 3 * pass->pitch);
}

/* The mean at the texel and at the one below, in 8.4 bits each, and the greatest depth in 8. */
FR_INLINE vint surroundings_of(const fr_shadow_pass *pass, int texel) {
    const float *at = pass->planes + texel - 4 * (pass->pitch + 1);
    vuint word = (vuint)vi_truncate(v_load(at + 2 * pass->plane)) >> 8 << 24;
    for (int row = 0; row < 2; row++, at += pass->pitch)
        word |= (vuint)vi_truncate(v_load(at + pass->plane) / v_max(v_load(at), v_splat(1))) >> 4 << 12 * row;
    return (vint)word;
}

/* A row's last vector runs into the next row, which then overwrites it. */
static void pack_depths(const fr_shadow_pass *pass, uint32_t *words) {
    const fr_shadow_map *map = pass->map;
    if (map->softness == 0)
        sum_surroundings(pass);
    for (int y = 0; y <= map->height; y++)
        for (int x = 0; x < map->width; x += FR_LANES) {
            const uint16_t *at = pass->depths + y * pass->pitch + x;
            vuint left = load_depths(at) | load_depths(at + pass->pitch) << 16;
            if (map->softness > 0) {
                vi_store(words + y * map->width + x, (vint)left);
                continue;
            }
            vuint right = load_depths(at + 1) | load_depths(at + pass->pitch + 1) << 16;
            vi_store_zipped(words + 2 * (y * map->width + x),
                            (vint)((left >> 8 & 0x00ff00ff) | (right & 0xff00ff00)),
                            surroundings_of(pass, y * pass->pitch + x));
        }
}

#endif
