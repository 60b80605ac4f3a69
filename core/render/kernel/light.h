/* glTF's metallic-roughness model under the plan's lamps and the studio's room, all in view space. */
#ifndef FR_KERNEL_LIGHT_H
#define FR_KERNEL_LIGHT_H

#include "math/simd3.h"
#include "render/plan.h"

typedef struct finish {
    v3 normal, toward_camera;
    v3 position; /* only under positional lamps */
    vfloat color[3];
    vfloat metallic, roughness, occlusion;
} finish;

/* What a surface does with light, whichever lamp it comes from. */
typedef struct response {
    vfloat facing;                /* the cosine between the normal and the camera */
    vfloat alpha;                 /* the width of the highlight */
    vfloat diffuse[3], mirror[3]; /* the latter head-on */
} response;

FR_INLINE vfloat fifth_power(vfloat value) {
    vfloat square = value * value;
    return square * square * value;
}

/* The GGX distribution, Hammon's approximation of Smith's shadowing, and Schlick's of Fresnel. The factor pi is
 * left out, so that a white matte surface under a lamp of strength 1 is white. The half vector is never formed:
 * its cosines follow from those of the lamp and the camera. */
FR_INLINE void add_lamp(const finish *f, const response *r, v3 toward, vfloat strength, const float color[3],
                        vfloat sum[3]) {
    vfloat lit = v_max(v3_dot(f->normal, toward), v_splat(0));
    vfloat half_square = v_max(2 + 2 * v3_dot(toward, f->toward_camera), v_splat(1e-6F));
    vfloat both = lit + r->facing;
    vfloat aligned = v_min(both * both, half_square);
    vfloat alpha_square = r->alpha * r->alpha;
    vfloat spread = half_square - aligned + aligned * alpha_square;
    vfloat shadowing = v_mix(2 * lit * r->facing, both, r->alpha);
    vfloat highlight = 0.5F * alpha_square * half_square * half_square / (spread * spread * shadowing);
    vfloat grazing = fifth_power(v_max(1 - 0.5F * v_sqrt(half_square), v_splat(0)));
    vfloat received = lit * strength;
    vfloat matte = (1 - grazing) * received;
    vfloat gloss = highlight * received;
    vfloat sheen = gloss * grazing;
    FR_UNROLL
    for (int channel = 0; channel < 3; channel++)
        sum[channel] +=
            color[channel] * (r->diffuse[channel] * matte + r->mirror[channel] * (gloss - sheen) + sheen);
}

FR_INLINE void add_positional_lamp(const finish *f, const response *r, const fr_lamp *lamp, vfloat sum[3]) {
    v3 offset = v3_sub(v3_splat(lamp->position), f->position);
    vfloat strength = 1 / v_max(v3_dot(offset, offset), v_splat(1e-30F));
    v3 toward = v3_scale(offset, v_sqrt(strength));
    if (lamp->type == FR_LIGHT_SPOT) {
        vfloat within = v_clamp(v3_along(lamp->backward, toward) * lamp->cone_scale + lamp->cone_offset, 0, 1);
        strength *= within * within;
    }
    add_lamp(f, r, toward, strength, lamp->color, sum);
}

/* 0 before an edge and 1 after it, over a width of 1 / sharpness. */
FR_INLINE vfloat soft_edge(vfloat beyond, vfloat sharpness) {
    vfloat t = v_clamp(beyond * sharpness + 0.5F, 0, 1);
    return t * t * (3 - 2 * t);
}

/* What a surface mirrors in the studio: a floor that darkens toward the horizon, walls that brighten toward the
 * ceiling, a soft box at the key light and a narrow one at the right. Roughness blurs every edge. */
FR_INLINE vfloat studio_reflection(const finish *f, const response *r) {
    v3 ray = v3_sub(v3_scale(f->normal, 2 * r->facing), f->toward_camera);
    vfloat sharpness = 1 / (0.06F + 2.4F * r->alpha);
    vfloat room = v_mix(0.10F - 0.14F * ray.y, 0.46F + 0.26F * ray.y, soft_edge(ray.y + 0.25F, sharpness));
    vfloat key = soft_edge(v3_along((const float[3]){-0.48F, 0.60F, 0.64F}, ray) - 0.86F, 2 * sharpness);
    vfloat side = soft_edge(v3_along((const float[3]){0.96F, 0.00F, 0.28F}, ray) - 0.90F, 2 * sharpness);
    return room + (0.9F * key + 0.5F * side) * (1 - 0.8F * f->roughness);
}

/* Light from all around. Rough surfaces lose some of their reflection to their own shadows. */
FR_INLINE void add_surroundings(const fr_lighting *lighting, const finish *f, const response *r,
                                vfloat sum[3]) {
    vfloat grazing = fifth_power(1 - r->facing) * (1 - f->roughness) * (1 - f->roughness);
    vfloat kept = f->occlusion * (1 - 0.2F * r->alpha);
    vfloat room_matte = lighting->studio ? 0.11F + 0.06F * f->normal.y + 0.07F * r->facing : v_splat(0);
    vfloat room_gloss = lighting->studio ? studio_reflection(f, r) : v_splat(0);
    FR_UNROLL
    for (int channel = 0; channel < 3; channel++) {
        vfloat mirror = v_mix(r->mirror[channel], v_splat(1), grazing);
        sum[channel] += r->diffuse[channel] * f->occlusion * (room_matte + lighting->ambient[channel]) +
                        mirror * kept * (room_gloss + lighting->ambient[channel]);
    }
}

/* Adds to `sum`. Without `positional`, every lamp is directional. */
FR_INLINE void light_surface(const fr_lighting *lighting, const finish *f, bool positional, vfloat sum[3]) {
    response r;
    r.facing = v_clamp(v3_dot(f->normal, f->toward_camera), 1e-3F, 1);
    r.alpha = v_max(f->roughness * f->roughness, v_splat(0.003F));
    FR_UNROLL
    for (int channel = 0; channel < 3; channel++) {
        r.diffuse[channel] = f->color[channel] * (0.96F - 0.96F * f->metallic);
        r.mirror[channel] = v_mix(v_splat(0.04F), f->color[channel], f->metallic);
    }
    if (lighting->surrounded)
        add_surroundings(lighting, f, &r, sum);
    for (const fr_lamp *lamp = lighting->lamps; lamp < lighting->lamps + lighting->count; lamp++) {
        if (!positional || lamp->type == FR_LIGHT_DIRECTIONAL)
            add_lamp(f, &r, v3_splat(lamp->backward), v_splat(1), lamp->color, sum);
        else
            add_positional_lamp(f, &r, lamp, sum);
    }
}

#endif
