/* From an appearance and its textures to a material_point. The studio look does it for a vector of one
 * material's fragments, and the path tracer for one hit, in a row of floats that lie as a material_point's
 * vectors do. The normals, the vertex colours and the alpha are left to them. */
#ifndef FR_RENDER_MATERIAL_MAPS_H
#define FR_RENDER_MATERIAL_MAPS_H

#include <stddef.h>

#include "render/material/bsdf.h"
#include "scene/appearance.h"

#define MATERIAL_AT(member) (offsetof(material_point, member) / sizeof(vfloat))

enum { MATERIAL_FLOATS = sizeof(material_point) / sizeof(vfloat) };

/* Some channels of a texel multiply as many values. */
typedef struct map_use {
    uint8_t at, channel, count;
} map_use;

static const map_use MAP_USES[FR_SLOT_COUNT][2] = {
    [FR_SLOT_COLOR] = {{MATERIAL_AT(base), 0, 3}},
    [FR_SLOT_EMISSIVE] = {{MATERIAL_AT(emission), 0, 3}},
    [FR_SLOT_METALLIC_ROUGHNESS] = {{MATERIAL_AT(roughness), 1, 1}, {MATERIAL_AT(metallic), 2, 1}},
    [FR_SLOT_TRANSMISSION] = {{MATERIAL_AT(transmission), 0, 1}},
    [FR_SLOT_SPECULAR] = {{MATERIAL_AT(specular), 3, 1}},
    [FR_SLOT_SPECULAR_COLOR] = {{MATERIAL_AT(specular_color), 0, 3}},
    [FR_SLOT_SPECULAR_GLOSSINESS] = {{MATERIAL_AT(specular_color), 0, 3}}, /* and its alpha is the glossiness */
    [FR_SLOT_CLEARCOAT] = {{MATERIAL_AT(clearcoat), 0, 1}},
    [FR_SLOT_CLEARCOAT_ROUGHNESS] = {{MATERIAL_AT(clearcoat_roughness), 1, 1}},
    [FR_SLOT_SHEEN_COLOR] = {{MATERIAL_AT(sheen_color), 0, 3}},
    [FR_SLOT_SHEEN_ROUGHNESS] = {{MATERIAL_AT(sheen_roughness), 3, 1}},
};

FR_INLINE bool material_uses_map(const fr_appearance *material, fr_slot slot) {
    return material->maps[slot].texture && MAP_USES[slot][0].count;
}

FR_INLINE unsigned material_layers(const fr_appearance *material) {
    const float *sheen = material->sheen_color;
    return (material->clearcoat > 0 ? BSDF_COAT : 0) | (sheen[0] + sheen[1] + sheen[2] > 0 ? BSDF_SHEEN : 0);
}

FR_INLINE void material_row_begin(float row[MATERIAL_FLOATS], const fr_appearance *material) {
    memset(row, 0, MATERIAL_FLOATS * sizeof *row);
    memcpy(row + MATERIAL_AT(base), &material->color, sizeof(float[3]));
    row[MATERIAL_AT(metallic)] = material->metallic;
    row[MATERIAL_AT(roughness)] = material->roughness;
    row[MATERIAL_AT(ior)] = material->ior;
    row[MATERIAL_AT(specular)] = material->specular;
    memcpy(row + MATERIAL_AT(specular_color), material->specular_color, sizeof(float[3]));
    row[MATERIAL_AT(transmission)] = material->transmission;
    row[MATERIAL_AT(clearcoat)] = material->clearcoat;
    row[MATERIAL_AT(clearcoat_roughness)] = material->clearcoat_roughness;
    memcpy(row + MATERIAL_AT(sheen_color), material->sheen_color, sizeof(float[3]));
    row[MATERIAL_AT(sheen_roughness)] = material->sheen_roughness;
    for (int channel = 0; channel < 3; channel++)
        row[MATERIAL_AT(emission) + channel] = fr_emission(material, channel);
}

FR_INLINE void material_row_apply_map(float row[MATERIAL_FLOATS], const fr_appearance *material, fr_slot slot,
                                      quad texel) {
    for (const map_use *use = MAP_USES[slot]; use < MAP_USES[slot] + 2; use++)
        for (int i = 0; i < use->count; i++)
            row[use->at + i] *= texel[use->channel + i];
    if (slot == FR_SLOT_SPECULAR_GLOSSINESS)
        row[MATERIAL_AT(roughness)] = 1 - material->glossiness * texel[3];
}

FR_INLINE void material_begin(material_point *point, const fr_appearance *material) {
    float row[MATERIAL_FLOATS];
    material_row_begin(row, material);
    FR_UNROLL
    for (int i = 0; i < MATERIAL_FLOATS; i++)
        ((vfloat *)point)[i] = v_splat(row[i]);
}

FR_INLINE void material_apply_map(material_point *point, const fr_appearance *material, fr_slot slot,
                                  const vfloat texel[4]) {
    for (const map_use *use = MAP_USES[slot]; use < MAP_USES[slot] + 2; use++)
        for (int i = 0; i < use->count; i++)
            ((vfloat *)point)[use->at + i] *= texel[use->channel + i];
    if (slot == FR_SLOT_SPECULAR_GLOSSINESS)
        point->roughness = 1 - material->glossiness * texel[3];
}

#endif
