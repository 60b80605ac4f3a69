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

/* A row's last vector runs into the next row, which then overwrites it. */
static void pack_depths(const fr_shadow_pass *pass, uint32_t *words) {
    const fr_shadow_map *map = pass->map;
    for (int y = 0; y <= map->height; y++)
        for (int x = 0; x < map->width; x += FR_LANES) {
            const uint16_t *at = pass->depths + y * pass->pitch + x;
            vuint word = load_depths(at) | load_depths(at + 1) << 16;
            if (map->softness == 0)
                word = (word >> 8 & 0x00ff00ff) |
                       ((load_depths(at + pass->pitch) | load_depths(at + pass->pitch + 1) << 16) & 0xff00ff00);
            vi_store(words + y * map->width + x, (vint)word);
        }
}

#endif
