/* Directional albedos: how much of a uniform light each lobe sends toward the eye. They are integrated on first
 * use, into tables by the root of NoV (columns) and by roughness (rows). */
#ifndef FR_RENDER_MATERIAL_ALBEDO_H
#define FR_RENDER_MATERIAL_ALBEDO_H

#include "math/simd.h"

enum { FR_ALBEDO_COLUMNS = 32, FR_ALBEDO_ROWS = 17 };

/* Two floats a cell, A and B: one reflection off GGX has the albedo f0 A + f90 B.
 * Karis, "Real shading in Unreal Engine 4", 2013. */
const float *fr_ggx_albedos(void);
/* Two floats a cell, whose sum is the albedo of a white sheen. */
const float *fr_sheen_albedos(void);

FR_INLINE void look_up_albedo(const float *table, vfloat NoV, vfloat roughness, vfloat out[2]) {
    vfloat x = v_sqrt(v_clamp(NoV, 0, 1)) * (float)(FR_ALBEDO_COLUMNS - 1);
    vfloat y = v_clamp(roughness, 0, 1) * (float)(FR_ALBEDO_ROWS - 1);
    vint column = vi_min(vi_truncate(x), vi_splat(FR_ALBEDO_COLUMNS - 2));
    vint row = vi_min(vi_truncate(y), vi_splat(FR_ALBEDO_ROWS - 2));
    uint32_t cells[FR_LANES];
    vi_store(cells, row * FR_ALBEDO_COLUMNS + column);
    vfloat smoother[4];
    vfloat rougher[4];
    v_load_rows(smoother, table, cells, 1, 2);
    v_load_rows(rougher, table + 2 * FR_ALBEDO_COLUMNS, cells, 1, 2);
    x -= v_from_int(column);
    y -= v_from_int(row);
    FR_UNROLL
    for (int i = 0; i < 2; i++)
        out[i] = v_mix(v_mix(smoother[i], smoother[i + 2], x), v_mix(rougher[i], rougher[i + 2], x), y);
}

#endif
