/* Draws the direction in which a path goes on, and gives the density of that draw. */
#ifndef FR_RENDER_TRACE_SCATTER_H
#define FR_RENDER_TRACE_SCATTER_H

#include "render/trace/random.h"
#include "render/trace/vertex.h"

/* A vertex's BSDF, and the chance of each lobe. The sheen is drawn as diffuse. */
typedef struct scatterer {
    bsdf bsdf;
    vfloat diffuse, specular, coat, transmitted;
} scatterer;

/* A sharp reflection is faint but has contrast, so where the camera sees it, it gets more than its share. */
FR_INLINE vfloat favoured(vfloat albedo, vfloat alpha) {
    return v_mix(v_sqrt(albedo), albedo, v_min(4 * alpha, v_splat(1)));
}

FR_INLINE void weigh_lobes(scatterer *s, bool first) {
    const bsdf *b = &s->bsdf;
    s->diffuse = v3_mean(v3_add(b->diffuse, b->sheen));
    s->specular = v3_mean(b->specular);
    s->coat = b->coat;
    s->transmitted = v3_mean(b->transmitted);
    if (first)
        s->specular = favoured(s->specular, b->specular_lobe.alpha);
    if (first && b->layers & BSDF_COAT)
        s->coat = favoured(s->coat, b->coat_lobe.alpha);
    vfloat inverse = 1 / v_max(s->diffuse + s->specular + s->coat + s->transmitted, v_splat(1e-20F));
    s->diffuse *= inverse;
    s->specular *= inverse;
    s->coat *= inverse;
    s->transmitted *= inverse;
}

FR_INLINE vfloat ggx_density(const ggx_lobe *lobe, v3 h) {
    return D_ggx(lobe->normal, h, lobe->alpha) * visible_normal_density(lobe->NoV, lobe->alpha);
}

/* What is reflected from one direction, and the density by solid angle with which it would be drawn. */
typedef struct reflection {
    reflectance value;
    vfloat density;
} reflection;

static void evaluate_reflection(reflection *restrict out, const scatterer *restrict s, const v3 *restrict l) {
    const bsdf *b = &s->bsdf;
    v3 h = v3_unit(v3_add(b->toward_eye, *l));
    out->value = bsdf_evaluate(b, *l);
    out->density = s->diffuse * v_max(v3_dot(b->specular_lobe.normal, *l), v_splat(0)) * (1 / FR_PI_F) +
                   s->specular * ggx_density(&b->specular_lobe, h);
    if (b->layers & BSDF_COAT)
        out->density += s->coat * ggx_density(&b->coat_lobe, h);
}

/* Through the microfacet h, by Snell's law. The BSDF knows Fresnel's term only for light that enters, so a path
 * that leaves may yet be reflected: by what the term gains at the angle outside, and always past the critical
 * angle. A thin wall sends on the mirror image of its reflection. */
FR_INLINE v3 transmit(const vertex *at, v3 v, v3 h, vfloat chance) {
    vfloat cosine = v3_dot(v, h);
    vfloat beyond = v_sqrt(v_max(1 - at->eta * at->eta * (1 - cosine * cosine), v_splat(0)));
    v3 refracted = v3_add_scaled(v3_scale(v, -at->eta), h, at->eta * cosine - beyond);
    v3 mirrored = mirror_about(h, v);
    vfloat grazing = schlick_weight(cosine);
    vint stays = (at->eta > 1) & (chance * (1 - grazing) < schlick_weight(beyond) - grazing);
    v3 n = at->material.normal;
    v3 through_wall = v3_add_scaled(mirrored, n, -v3_dot(mirrored, n) - v_abs(v3_dot(mirrored, n)));
    v3 l = v3_select(at->eta == 0, through_wall, v3_select(stays, mirrored, refracted));
    /* Rough or smoothed normals may send it to the wrong side of the face, from where it is mirrored back. */
    vfloat height = v3_dot(l, at->face);
    return v3_add_scaled(l, at->face, v_flip(~stays, v_abs(height)) - height);
}

typedef struct scattering {
    v3 direction;
    vint transmitted;
} scattering;

/* One number chooses the lobe, and is then stretched to serve again, which keeps the pair stratified. */
FR_INLINE scattering scatter(const scatterer *s, const vertex *at, random_pair pair, vfloat chance) {
    const bsdf *b = &s->bsdf;
    vfloat glossy_end = s->diffuse + s->specular;
    vfloat coat_end = glossy_end + s->coat;
    vint diffuse = pair.first < s->diffuse;
    vint transmitted = (pair.first >= coat_end) & (s->transmitted > 0);
    vint coat = (pair.first >= glossy_end) & (s->coat > 0) & ~transmitted;
    vfloat start =
        v_select(diffuse, v_splat(0), v_select(transmitted, coat_end, v_select(coat, glossy_end, s->diffuse)));
    vfloat size = v_select(diffuse, s->diffuse,
                           v_select(transmitted, s->transmitted, v_select(coat, s->coat, s->specular)));
    vfloat first = v_clamp((pair.first - start) / size, 0, 0.99999F);

    v3 n = b->specular_lobe.normal;
    scattering out = {direction_about(n, v_sqrt(1 - first), pair.second), transmitted};
    vfloat alpha = b->specular_lobe.alpha;
    if (b->layers & BSDF_COAT) {
        n = v3_select(coat, b->coat_lobe.normal, n);
        alpha = v_select(coat, b->coat_lobe.alpha, alpha);
    }
    v3 h = sample_visible_normal(n, b->toward_eye, alpha, first, pair.second);
    out.direction = v3_select(diffuse, out.direction, mirror_about(h, b->toward_eye));
    if (vi_any(transmitted))
        out.direction = v3_select(transmitted, transmit(at, b->toward_eye, h, chance), out.direction);
    out.direction = v3_unit(out.direction);
    return out;
}

#endif
