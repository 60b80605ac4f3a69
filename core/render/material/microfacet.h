/* The terms of the microfacet lobes, f = D V F, and the drawing of their normals. `alpha` is the square of
 * glTF's roughness. n, v, l and h are unit vectors: the normal, the ways to the eye and to the light, and the
 * half vector between those two. NoV is the cosine between n and v. */
#ifndef FR_RENDER_MATERIAL_MICROFACET_H
#define FR_RENDER_MATERIAL_MICROFACET_H

#include "math/simd3.h"
#include "math/simd_elementary.h"

#define LEAST_NOV 1e-3F

/* A mirror is a very narrow lobe, so it needs no code of its own. */
FR_INLINE vfloat ggx_alpha(vfloat roughness) {
    return v_max(roughness * roughness, v_splat(1e-3F));
}

FR_INLINE vfloat charlie_alpha(vfloat roughness) {
    return v_max(roughness * roughness, v_splat(0.01F));
}

/* D = alpha^2 / (pi (sin^2 + alpha^2 cos^2)^2), of the angle between n and h. The sine comes from a cross
 * product, as 1 - cos^2 has no digits left in a narrow lobe.
 * Walter et al., "Microfacet models for refraction through rough surfaces", 2007. */
FR_INLINE vfloat D_ggx(v3 n, v3 h, vfloat alpha) {
    v3 across = v3_cross(n, h);
    vfloat along = v3_dot(n, h) * alpha;
    vfloat k = alpha / v_max(v3_dot(across, across) + along * along, v_splat(1e-7F));
    return k * k * (1 / FR_PI_F);
}

/* cos (1 + 2 Lambda), for Smith's Lambda of GGX. */
FR_INLINE vfloat smith_root(vfloat cosine, vfloat alpha) {
    return v_sqrt(cosine * cosine * (1 - alpha * alpha) + alpha * alpha);
}

/* V = G / (4 NoV NoL), with the height-correlated G = 1 / (1 + Lambda(v) + Lambda(l)).
 * Heitz, "Understanding the masking-shadowing function in microfacet-based BRDFs", 2014. */
FR_INLINE vfloat V_smith_ggx(vfloat NoV, vfloat NoL, vfloat alpha) {
    return 0.5F / (NoL * smith_root(NoV, alpha) + NoV * smith_root(NoL, alpha));
}

FR_INLINE vfloat schlick_weight(vfloat cosine) {
    vfloat rest = v_clamp(1 - cosine, 0, 1);
    return (rest * rest) * (rest * rest) * rest;
}

/* F = f0 + (f90 - f0) (1 - VoH)^5. Schlick, "An inexpensive BRDF model for physically-based
 * rendering", 1994. */
FR_INLINE v3 F_schlick(v3 f0, v3 f90, vfloat VoH) {
    return v3_mix(f0, f90, schlick_weight(VoH));
}

/* D = (2 + 1 / alpha) sin^(1 / alpha) / (2 pi), of the angle between n and h.
 * Conty Estevez and Kulla, "Production friendly microfacet sheen BRDF", 2017. */
FR_INLINE vfloat D_charlie(vfloat NoH, vfloat alpha) {
    vfloat power = 1 / alpha;
    return (2 + power) * v_pow(v_max(1 - NoH * NoH, v_splat(0)), 0.5F * power) * (0.5F / FR_PI_F);
}

/* That paper's fit, L(x) = a / (1 + b x^c) + d x + e. */
FR_INLINE vfloat charlie_fit(vfloat x, vfloat alpha) {
    vfloat t = (1 - alpha) * (1 - alpha);
    vfloat a = 21.5473F + (25.3245F - 21.5473F) * t;
    vfloat b = 3.82987F + (3.32435F - 3.82987F) * t;
    vfloat c = 0.19823F + (0.16801F - 0.19823F) * t;
    vfloat d = -1.97760F + (1.97760F - 1.27393F) * t;
    vfloat e = -4.32054F + (4.32054F - 4.85967F) * t;
    return a / (1 + b * v_pow(x, c)) + d * x + e;
}

/* Lambda = exp(L(cos)) below a cosine of 1/2, and exp(2 L(1/2) - L(1 - cos)) above. */
FR_INLINE vfloat charlie_lambda(vfloat cosine, vfloat alpha) {
    vfloat fit = charlie_fit(v_max(v_min(cosine, 1 - cosine), v_splat(0)), alpha);
    return v_exp2(FR_LOG2_E_F * v_select(cosine < 0.5F, fit, 2 * charlie_fit(v_splat(0.5F), alpha) - fit));
}

/* V = 1 / (4 NoV NoL (1 + Lambda(v) + Lambda(l))), as in KHR_materials_sheen. */
FR_INLINE vfloat V_charlie(vfloat NoV, vfloat NoL, vfloat alpha) {
    vfloat masking = 1 + charlie_lambda(NoV, alpha) + charlie_lambda(NoL, alpha);
    return 0.25F / v_max(NoV * NoL * masking, v_splat(1e-9F));
}

/* The direction at a height along the unit vector n, and at an angle in turns about it.
 * Duff et al., "Building an orthonormal basis, revisited", 2017. */
FR_INLINE v3 direction_about(v3 n, vfloat height, vfloat turns) {
    vfloat x;
    vfloat y;
    v_sincos_turns(turns, &y, &x);
    vfloat sign = v_flip(n.z < 0, v_splat(1));
    vfloat a = -1 / (sign + n.z);
    vfloat b = n.x * n.y * a;
    v3 tangent = {1 + sign * n.x * n.x * a, sign * b, -sign * n.x};
    v3 bitangent = {b, sign + n.y * n.y * a, -n.y};
    vfloat radius = v_sqrt(v_max(1 - height * height, v_splat(0)));
    return v3_add_scaled(v3_add_scaled(v3_scale(n, height), tangent, radius * x), bitangent, radius * y);
}

FR_INLINE v3 mirror_about(v3 h, v3 v) {
    return v3_sub(v3_scale(h, 2 * v3_dot(v, h)), v);
}

/* Scales by alpha across n, and leaves the part along it. */
FR_INLINE v3 squeeze(v3 a, v3 n, vfloat alpha) {
    return v3_unit(v3_mix(v3_scale(n, v3_dot(a, n)), a, alpha));
}

/* A normal of GGX that v sees, from two numbers in 0 to 1.
 * Dupuy and Benyoub, "Sampling visible GGX normals with spherical caps", 2023. */
FR_INLINE v3 sample_visible_normal(v3 n, v3 v, vfloat alpha, vfloat first, vfloat second) {
    v3 stretched = squeeze(v, n, alpha);
    vfloat height = 1 - first * (1 + v3_dot(stretched, n));
    return squeeze(v3_add(direction_about(n, height, second), stretched), n, alpha);
}

/* The density of v mirrored about such a normal, G1(v) D / (4 NoV), over D. */
FR_INLINE vfloat visible_normal_density(vfloat NoV, vfloat alpha) {
    return 0.5F / (NoV + smith_root(NoV, alpha));
}

#endif
