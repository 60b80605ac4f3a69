/* glTF's metallic-roughness model under the plan's lights and the default rig's room, all in view space. */
#ifndef FR_RENDER_SHADE_BRDF_H
#define FR_RENDER_SHADE_BRDF_H

#include "render/lights.h"
#include "render/shade/surface.h"

FR_INLINE brdf brdf_of(vfloat metallic, vfloat roughness) {
    vfloat alpha = v_max(roughness * roughness, v_splat(0.003F));
    return (brdf){
        metallic, roughness, alpha, alpha * alpha, 0.96F - 0.96F * metallic, 0.04F - 0.04F * metallic};
}

FR_INLINE vfloat fifth_power(vfloat value) {
    vfloat square = value * value;
    return square * square * value;
}

/* How a surface meets one light. */
typedef struct incidence {
    vfloat received, highlight;
    vfloat cosine; /* between the light and the half vector */
} incidence;

/* The GGX distribution, and Hammon's approximation of Smith's shadowing. The factor pi is left out, so that a
 * white matte surface under a light of strength 1 is white. The half vector is never formed: its cosines follow
 * from those of the light and the camera. */
FR_INLINE incidence evaluate_brdf(const surface *s, v3 toward, vfloat strength) {
    const brdf *f = s->brdf;
    vfloat NoL = v_max(v3_dot(s->normal, toward), v_splat(0));
    vfloat cosine_square = v_max(0.5F + 0.5F * v3_dot(toward, s->toward_camera), v_splat(2.5e-7F));
    vfloat mean = 0.5F * (NoL + s->NoV);
    vfloat aligned = v_min(mean * mean, cosine_square);
    vfloat spread = cosine_square - aligned + aligned * f->alpha_square;
    vfloat shadowing = v_mix(NoL * s->NoV, mean, f->alpha);
    return (incidence){NoL * strength,
                       0.25F * f->alpha_square * (cosine_square * cosine_square) /
                           (spread * spread * shadowing),
                       v_sqrt(cosine_square)};
}

FR_INLINE incidence evaluate_positional_light(const surface *s, const fr_view_light *light) {
    v3 offset = v3_sub(v3_splat(light->position), s->position);
    vfloat strength = 1 / v_max(v3_dot(offset, offset), v_splat(1e-30F));
    v3 toward = v3_scale(offset, v_sqrt(strength));
    if (light->type == FR_LIGHT_SPOT) {
        vfloat within =
            v_clamp(v3_along(light->backward, toward) * light->cone_scale + light->cone_offset, 0, 1);
        strength *= within * within;
    }
    return evaluate_brdf(s, toward, strength);
}

/* With Schlick's approximation of Fresnel. Part of the light takes on the surface's colour, and part does not.
 */
FR_INLINE void reflect(surface *s, const incidence *incident, const vfloat color[3]) {
    const brdf *f = s->brdf;
    vfloat grazing = fifth_power(1 - incident->cosine);
    vfloat gloss = incident->highlight * incident->received;
    vfloat tinted = (1 - grazing) * (f->diffuse * incident->received + f->metallic * gloss);
    vfloat plain = gloss * ((1 - grazing) * f->f0 + grazing);
    FR_UNROLL
    for (int channel = 0; channel < 3; channel++)
        s->color[channel] += color[channel] * (s->base[channel] * tinted + plain);
}

static void add_light(batch *restrict b, const fr_view_light *restrict light) {
    incidence incidences[BATCH_VECTORS];
    int count = b->vectors;
    if (light->type == FR_LIGHT_DIRECTIONAL)
        for (int i = 0; i < count; i++)
            incidences[i] = evaluate_brdf(&b->surfaces[i], v3_splat(light->backward), v_splat(1));
    else
        for (int i = 0; i < count; i++)
            incidences[i] = evaluate_positional_light(&b->surfaces[i], light);
    const vfloat color[3] = {v_splat(light->color[0]), v_splat(light->color[1]), v_splat(light->color[2])};
    for (int i = 0; i < count; i++)
        reflect(&b->surfaces[i], &incidences[i], color);
}

/* 0 before an edge and 1 after it, over a width of 1 / sharpness. */
FR_INLINE vfloat soft_edge(vfloat beyond, vfloat sharpness) {
    vfloat t = v_clamp(beyond * sharpness + 0.5F, 0, 1);
    return t * t * (3 - 2 * t);
}

/* What a surface mirrors in the default rig: a floor that darkens toward the horizon, walls that brighten
 * toward the ceiling, a soft box at the key light and a narrow one at the right. Roughness blurs every edge. */
FR_INLINE vfloat rig_reflection(const surface *s) {
    const brdf *f = s->brdf;
    v3 ray = v3_sub(v3_scale(s->normal, 2 * s->NoV), s->toward_camera);
    vfloat sharpness = 1 / (0.06F + 2.4F * f->alpha);
    vfloat room = v_mix(0.10F - 0.14F * ray.y, 0.46F + 0.26F * ray.y, soft_edge(ray.y + 0.25F, sharpness));
    vfloat key = soft_edge(v3_along((const float[3]){FR_TOWARD_KEY_LIGHT}, ray) - 0.86F, 2 * sharpness);
    vfloat side = soft_edge(v3_along((const float[3]){0.96F, 0.00F, 0.28F}, ray) - 0.90F, 2 * sharpness);
    return room + (0.9F * key + 0.5F * side) * (1 - 0.8F * f->roughness);
}

/* Light from all around. Rough surfaces lose some of their reflection to their own shadows. */
FR_INLINE void reflect_ambient(surface *s, const fr_lighting *lighting, vfloat room_matte, vfloat room_gloss) {
    const brdf *f = s->brdf;
    vfloat grazing = fifth_power(1 - s->NoV) * (1 - f->roughness) * (1 - f->roughness);
    vfloat kept = s->occlusion * (1 - 0.2F * f->alpha);
    vfloat diffuse = s->occlusion * f->diffuse;
    vfloat tinted = kept * (1 - grazing) * f->metallic;
    vfloat plain = kept * ((1 - grazing) * f->f0 + grazing);
    FR_UNROLL
    for (int channel = 0; channel < 3; channel++)
        s->color[channel] += s->base[channel] * diffuse * (room_matte + lighting->ambient[channel]) +
                             (s->base[channel] * tinted + plain) * (room_gloss + lighting->ambient[channel]);
}

static void add_ambient(batch *restrict b, const fr_lighting *restrict lighting) {
    vfloat gloss[BATCH_VECTORS];
    int count = b->vectors;
    for (int i = 0; i < count; i++)
        gloss[i] = lighting->default_rig ? rig_reflection(&b->surfaces[i]) : v_splat(0);
    for (int i = 0; i < count; i++) {
        surface *s = &b->surfaces[i];
        vfloat matte = lighting->default_rig ? 0.11F + 0.06F * s->normal.y + 0.07F * s->NoV : v_splat(0);
        reflect_ambient(s, lighting, matte, gloss[i]);
    }
}

/* Adds to the colour of surfaces that have their base colour, normal and BRDF parameters. */
static void light_batch(batch *restrict b, const fr_lighting *restrict lighting) {
    FOR_SURFACES (s, b)
        s->NoV = v_clamp(v3_dot(s->normal, s->toward_camera), 1e-3F, 1);
    if (lighting->has_ambient)
        add_ambient(b, lighting);
    for (size_t i = 0; i < lighting->count; i++)
        add_light(b, &lighting->lights[i]);
}

#endif
