/* glTF's material with its extensions, as the looks `studio` and `traced` shade it. From the top down it is a
 * clear coat, a sheen, a specular reflection, and a base that scatters light or lets it through. Each layer
 * gets what the albedos of those above leave, so no surface gains energy, and a white one loses none. */
#ifndef FR_RENDER_MATERIAL_BSDF_H
#define FR_RENDER_MATERIAL_BSDF_H

#include "render/material/albedo.h"
#include "render/material/microfacet.h"

/* A material at a vector of points, with its textures applied. The normals are unit vectors in any
 * one space. */
typedef struct material_point {
    v3 base, normal;
    vfloat metallic, roughness;
    vfloat ior, specular;
    v3 specular_color;
    vfloat transmission;
    vfloat clearcoat, clearcoat_roughness;
    v3 coat_normal;
    v3 sheen_color;
    vfloat sheen_roughness;
    v3 emission;
} material_point;

/* The layers that any lane may have. Leaving out one that is 0 in every lane only saves work. */
enum { BSDF_COAT = 1, BSDF_SHEEN = 2 };

typedef struct ggx_lobe {
    v3 normal;
    vfloat NoV, alpha;
    v3 f0, f90; /* with the light of further reflections, and less what the layers above take */
} ggx_lobe;

/* A material as one direction sees it. */
typedef struct bsdf {
    unsigned layers;
    v3 toward_eye;
    /* The albedo of each lobe. Their sum is at most 1. */
    v3 diffuse, specular, transmitted, sheen;
    vfloat coat;
    vfloat under_coat; /* the share of the surface's own light that gets out */

    ggx_lobe specular_lobe, coat_lobe;
    v3 sheen_scale;
    vfloat sheen_alpha;
} bsdf;

/* The BSDF times NoL. The sheen counts as diffuse, and the coat as specular. */
typedef struct reflectance {
    v3 diffuse, specular;
} reflectance;

FR_INLINE void begin_lobe(ggx_lobe *lobe, v3 normal, v3 toward_eye, vfloat roughness, vfloat split[2]) {
    lobe->normal = normal;
    lobe->NoV = v_clamp(v3_dot(normal, toward_eye), LEAST_NOV, 1);
    lobe->alpha = ggx_alpha(roughness);
    look_up_albedo(fr_ggx_albedos(), lobe->NoV, roughness, split);
}

/* Light that a rough surface reflects more than once scales its lobe by 1 + f0 (1 / E - 1), where E is the
 * albedo of one white reflection. Turquin, "Practical multiple scattering compensation for microfacet models",
 * 2019. */
FR_INLINE v3 multiple_scattering(v3 f0, const vfloat split[2]) {
    return v3_add_scaled(v3_all(v_splat(1)), f0, 1 / (split[0] + split[1]) - 1);
}

FR_INLINE v3 lobe_albedo(v3 f0, v3 f90, const vfloat split[2]) {
    return v3_add_scaled(v3_scale(f0, split[0]), f90, split[1]);
}

/* KHR_materials_clearcoat: a colourless layer with an index of 1.5. */
FR_INLINE void prepare_coat(bsdf *b, const material_point *m) {
    vfloat split[2];
    begin_lobe(&b->coat_lobe, m->coat_normal, b->toward_eye, m->clearcoat_roughness, split);
    b->coat_lobe.f90 = v3_scale(multiple_scattering(v3_all(v_splat(0.04F)), split), m->clearcoat);
    b->coat_lobe.f0 = v3_scale(b->coat_lobe.f90, v_splat(0.04F));
    b->coat = lobe_albedo(b->coat_lobe.f0, b->coat_lobe.f90, split).x;
}

/* KHR_materials_sheen. Its fit reflects more than it gets at grazing angles, and is scaled down there. */
FR_INLINE void prepare_sheen(bsdf *b, const material_point *m) {
    vfloat split[2];
    look_up_albedo(fr_sheen_albedos(), b->specular_lobe.NoV, m->sheen_roughness, split);
    vfloat albedo = split[0] + split[1];
    b->sheen_alpha = charlie_alpha(m->sheen_roughness);
    b->sheen_scale = v3_scale(m->sheen_color, b->under_coat / v_max(albedo, v_splat(1)));
    b->sheen = v3_scale(b->sheen_scale, albedo);
}

/* KHR_materials_ior and KHR_materials_specular: f0 = min(((ior - 1) / (ior + 1))^2 color, 1) specular. */
FR_INLINE v3 dielectric_f0(const material_point *m) {
    vfloat ratio = (m->ior - 1) / (m->ior + 1);
    return v3_scale(v3_min(v3_scale(m->specular_color, ratio * ratio), v3_all(v_splat(1))), m->specular);
}

FR_INLINE void bsdf_prepare(bsdf *b, const material_point *m, v3 toward_eye, unsigned layers) {
    b->layers = layers;
    b->toward_eye = toward_eye;
    b->coat = v_splat(0);
    b->sheen = v3_all(v_splat(0));
    vfloat split[2];
    ggx_lobe *lobe = &b->specular_lobe;
    begin_lobe(lobe, m->normal, toward_eye, m->roughness, split);
    if (layers & BSDF_COAT)
        prepare_coat(b, m);
    b->under_coat = 1 - b->coat;
    if (layers & BSDF_SHEEN)
        prepare_sheen(b, m);
    vfloat left = v_max(b->under_coat - v3_greatest(b->sheen), v_splat(0));

    v3 f0 = dielectric_f0(m);
    v3 gain = multiple_scattering(f0, split);
    f0 = v3_mul(f0, gain);
    v3 f90 = v3_scale(gain, m->specular);
    v3 metal_gain = multiple_scattering(m->base, split);
    lobe->f0 = v3_scale(v3_mix(f0, v3_mul(m->base, metal_gain), m->metallic), left);
    lobe->f90 = v3_scale(v3_mix(f90, metal_gain, m->metallic), left);
    b->specular = lobe_albedo(lobe->f0, lobe->f90, split);

    vfloat entering = v_max(1 - v3_greatest(lobe_albedo(f0, f90, split)), v_splat(0));
    v3 inner = v3_scale(m->base, left * (1 - m->metallic) * entering);
    b->diffuse = v3_scale(inner, 1 - m->transmission);
    b->transmitted = v3_scale(inner, m->transmission);
}

FR_INLINE v3 evaluate_ggx(const ggx_lobe *lobe, v3 l, v3 h) {
    vfloat NoL = v_max(v3_dot(lobe->normal, l), v_splat(0));
    vfloat DV = D_ggx(lobe->normal, h, lobe->alpha) * V_smith_ggx(lobe->NoV, NoL, lobe->alpha);
    return v3_scale(F_schlick(lobe->f0, lobe->f90, v3_dot(l, h)), DV * NoL);
}

/* What is reflected of the light from the unit direction l. */
FR_INLINE reflectance bsdf_evaluate(const bsdf *b, v3 l) {
    const ggx_lobe *lobe = &b->specular_lobe;
    v3 h = v3_unit(v3_add(b->toward_eye, l));
    vfloat NoL = v_max(v3_dot(lobe->normal, l), v_splat(0));
    reflectance out = {v3_scale(b->diffuse, NoL * (1 / FR_PI_F)), evaluate_ggx(lobe, l, h)};
    if (b->layers & BSDF_COAT)
        out.specular = v3_add(out.specular, evaluate_ggx(&b->coat_lobe, l, h));
    if (b->layers & BSDF_SHEEN) {
        vfloat DV =
            D_charlie(v3_dot(lobe->normal, h), b->sheen_alpha) * V_charlie(lobe->NoV, NoL, b->sheen_alpha);
        out.diffuse = v3_add_scaled(out.diffuse, b->sheen_scale, DV * NoL);
    }
    return out;
}

#endif
