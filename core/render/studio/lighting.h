/* The light that a surface point sends along a ray. It knows nothing of the rasteriser: points and directions
 * are in the first stage's space, however they were found. */
#ifndef FR_RENDER_STUDIO_LIGHTING_H
#define FR_RENDER_STUDIO_LIGHTING_H

#include "look/environment_vectors.h"
#include "render/material/maps.h"
#include "render/studio/shadows.h"

typedef struct studio_point {
    v3 position, toward_eye;
    v3 normal;        /* without the normal maps, on the eye's side */
    vfloat occlusion; /* from its map, or 1 */
    material_point material;
} studio_point;

/* Sums over the fill lights above a surface: of all that they would give, and of what gets through. */
typedef struct openness {
    v3 diffuse, diffuse_lit;
    vfloat sky, sky_lit;           /* as if they were all equally bright */
    vfloat backlit;                /* the rest of the sky, by how bright its blockers are */
    vfloat specular, specular_lit; /* near the mirrored direction */
    vfloat lobe, lobe_lit;         /* there, as if they were all equally bright */
} openness;

/* How much a light counts toward a reflection. The lobe is never narrower than the lights are apart. */
FR_INLINE vfloat lobe_weight(vfloat cosine, vfloat least) {
    vfloat within = v_max(cosine - least, v_splat(0));
    return within * within * within + 1e-4F;
}

static void add_openness(const fr_studio *studio, const fr_stage *stage, const studio_point *p, v3 mirrored,
                         vfloat least, vfloat weight, openness *sums) {
    openness o = *sums;
    v3 point = point_on_stage(stage, p->position);
    point = v3_add_scaled(point, p->normal, v_splat(1.1F / stage->maps[studio->key_count].scale));
    /* All the places are found before any is read, so that the reads do not wait for them. */
    fill_probe probes[FR_FILL_LIGHTS];
    vfloat cosines[FR_FILL_LIGHTS];
    int above[FR_FILL_LIGHTS];
    int count = 0;
    for (int i = studio->key_count; i < studio->light_count; i++) {
        cosines[count] = v_max(v3_along(studio->lights[i].toward, p->normal), v_splat(0));
        above[count] = i;
        count += vi_any(cosines[count] * weight > 0);
    }
    for (int k = 0; k < count; k++)
        place_probe(&stage->maps[above[k]], point, &probes[k]);
    vfloat lit[FR_FILL_LIGHTS];
    for (int k = 0; k < count; k++)
        lit[k] = read_probe(stage, &stage->maps[above[k]], &probes[k], cosines[k]);
    for (int k = 0; k < count; k++) {
        int i = above[k];
        const fr_distant_light *light = &studio->lights[i];
        vfloat cosine = cosines[k] * weight;
        vfloat received = cosine * lit[k];
        vfloat near = lobe_weight(v3_along(light->toward, mirrored), least);
        vfloat gloss = near * studio->brightness[i];
        near *= light->coverage;
        o.diffuse = v3_add_scaled(o.diffuse, v3_splat(light->color), cosine);
        o.diffuse_lit = v3_add_scaled(o.diffuse_lit, v3_splat(light->color), received);
        o.sky += light->coverage * cosine;
        o.sky_lit += light->coverage * received;
        o.backlit += studio->backlight[i] * (cosine - received);
        o.specular += gloss * cosine;
        o.specular_lit += gloss * received;
        o.lobe += near * cosine;
        o.lobe_lit += near * received;
    }
    *sums = o;
}

FR_INLINE vfloat share_of(vfloat part, vfloat whole) {
    return v_select(whole > 1e-30F, part / whole, v_splat(1));
}

/* A rough lobe leans from the mirrored direction toward the normal. Lagarde and de Rousiers, "Moving Frostbite
 * to physically based rendering", 2014. */
FR_INLINE v3 lobe_direction(const ggx_lobe *lobe, v3 toward_eye) {
    vfloat smooth = v_max(1 - lobe->alpha, v_splat(0));
    return v3_unit(
        v3_mix(lobe->normal, mirror_about(lobe->normal, toward_eye), smooth * (v_sqrt(smooth) + lobe->alpha)));
}

FR_INLINE v3 with_ambient(const fr_studio *studio, v3 radiance) {
    return v3_add_scaled(v3_splat(studio->ambient), radiance, v_splat(studio->intensity));
}

/* What blocks the light is taken to have a colour between the surface's own and the scene's, and to be as
 * hollow: it gets the mean light through the same share of open sky, and again from its like. A white hollow
 * under even light then stays white. */
FR_INLINE v3 bounced_light(const fr_studio *studio, const bsdf *b, vfloat open) {
    v3 albedo = v3_add(v3_add(b->diffuse, b->specular), v3_add(b->sheen, b->transmitted));
    albedo = v3_min(v3_add(albedo, v3_all(b->coat)), v3_all(v_splat(1)));
    albedo = v3_mix(albedo, v3_splat(studio->albedo), v_splat(0.7F));
    open = v_max(open, v_splat(0.01F));
    albedo = v3_mix(albedo, v3_all(v3_mean(albedo)), v_splat(0.3F)); /* or hollows would glow in one primary */
    vfloat kept = 1 - v3_mean(albedo) * v3_mean(albedo) * (1 - open);
    v3 keys = v3_sub(v3_splat(studio->mean), v3_splat(studio->fill_mean)); /* which gloss seldom passes on */
    v3 once = v3_add(
        v3_mul(v3_splat(studio->fill_mean), albedo),
        v3_mul(keys, v3_scale(v3_mix(b->diffuse, v3_splat(studio->matte), v_splat(0.7F)), v_splat(0.8F))));
    return v3_scale(once, open / kept);
}

FR_INLINE v3 reflect_light(const bsdf *b, v3 toward, const float color[3], vfloat strength) {
    reflectance r = bsdf_evaluate(b, toward);
    return v3_mul(v3_add(r.diffuse, r.specular), v3_scale(v3_splat(color), strength * FR_PI_F));
}

/* Readies a lobe for the key lights, and returns the share of them that the blurred maps still show. */
FR_INLINE vfloat hand_over_to_keys(const fr_studio *studio, ggx_lobe *lobe, vfloat level) {
    vfloat direct = v_clamp(level - (float)(studio->environment->keyless_level - 1), 0, 1);
    float spread = 0.3F * studio->lights->radius;
    lobe->alpha = v_min(v_sqrt(lobe->alpha * lobe->alpha + spread * spread), v_splat(1));
    lobe->f0 = v3_scale(lobe->f0, direct);
    lobe->f90 = v3_scale(lobe->f90, direct);
    return 1 - direct;
}

/* The blurred maps give the light that would arrive, and the lights' shadow maps the share that does. Heitz,
 * Hill and McGuire, "Combining analytic direct illumination and stochastic shadows", 2018. */
static v3 reflect_environment(const fr_studio *studio, const studio_point *p, bsdf *b) {
    const fr_environment *environment = studio->environment;
    v3 mirrored = lobe_direction(&b->specular_lobe, p->toward_eye);
    vfloat least = 0.3F - 0.6F * b->specular_lobe.alpha;
    openness o = {0};
    for (int i = 0; i < studio->stage_count; i++)
        add_openness(studio, &studio->stages[i], p, mirrored, least, stage_weight(studio, i, p->position), &o);

    vfloat level = environment_level_of(b->specular_lobe.alpha);
    v3 gloss = v3_mul(b->specular, with_ambient(studio, environment_blurred(environment, mirrored, level)));
    vfloat coat_level = v_splat(FR_ENVIRONMENT_LEVELS);
    if (b->layers & BSDF_COAT) {
        coat_level = environment_level_of(b->coat_lobe.alpha);
        v3 coat = environment_blurred(environment, lobe_direction(&b->coat_lobe, p->toward_eye), coat_level);
        gloss = v3_add_scaled(gloss, with_ambient(studio, coat), b->coat);
    }
    v3 color = {0};
    vfloat mapped = studio->key_count ? hand_over_to_keys(studio, &b->specular_lobe, level) : v_splat(0);
    if (studio->key_count && b->layers & BSDF_COAT)
        mapped = v_max(mapped, hand_over_to_keys(studio, &b->coat_lobe, coat_level));
    for (int i = 0; i < studio->key_count; i++) {
        const fr_distant_light *key = &studio->lights[i];
        vfloat cosine = v3_along(key->toward, p->normal);
        vfloat lit = light_visibility(studio, false, i, p->position, p->normal, cosine > -0.2F) *
                     v_clamp(1 + 5 * cosine, 0, 1);
        color = v3_add(color, reflect_light(b, v3_splat(key->toward), key->color, lit));
        vfloat near = v_max(v3_along(key->toward, mirrored) - 0.8F, v_splat(0));
        vfloat weight = 10 * near * near * mapped * studio->brightness[i];
        o.specular += weight;
        o.specular_lit += weight * lit;
    }

    vfloat open = share_of(o.sky_lit, o.sky);
    vfloat creases = v_min(share_of(p->occlusion, open), v_splat(1)); /* what only the occlusion map knows of */
    v3 bounced = bounced_light(studio, b, open * creases);
    v3 direct = v3_mul(with_ambient(studio, environment_irradiance(environment, p->material.normal)),
                       (v3){share_of(o.diffuse_lit.x, o.diffuse.x), share_of(o.diffuse_lit.y, o.diffuse.y),
                            share_of(o.diffuse_lit.z, o.diffuse.z)});
    vfloat backlit = o.backlit / v_max(o.sky, v_splat(1e-9F));
    v3 matte = v3_add_scaled(v3_scale(direct, creases), bounced, backlit + open * (1 - creases));
    bounced = v3_scale(bounced, v_min((backlit + 0.02F) / (1.02F - open), v_splat(1.25F)));
    gloss = v3_add_scaled(v3_scale(gloss, share_of(o.specular_lit, o.specular) * creases),
                          v3_mul(v3_add(b->specular, v3_all(b->coat)), bounced),
                          1 - share_of(o.lobe_lit, o.lobe) * creases);
    return v3_add(v3_add(color, gloss), v3_mul(v3_add(b->diffuse, b->sheen), matte));
}

/* Returns the radiance toward the eye, and sets the share of what is behind that shows through. */
static v3 light_point(const fr_studio *studio, const studio_point *p, unsigned layers, v3 *transmitted) {
    bsdf b = {0};
    bsdf_prepare(&b, &p->material, p->toward_eye, layers);
    vfloat haze = 0.8F * p->material.roughness; /* nothing is blurred, so frosted glass turns milky instead */
    b.diffuse = v3_add_scaled(b.diffuse, b.transmitted, haze);
    *transmitted = b.transmitted = v3_scale(b.transmitted, 1 - haze);
    v3 color = v3_scale(p->material.emission, b.under_coat);
    for (size_t i = 0; i < studio->punctual_count; i++) {
        v3 toward;
        vfloat strength = punctual_strength(&studio->punctual_lights[i], p->position, &toward);
        strength *= v_clamp(1 + 5 * v3_dot(toward, p->normal), 0, 1);
        if (!vi_any(strength > 0))
            continue;
        strength *= punctual_visibility(studio, i, p->position, p->normal, strength > 0);
        v3 added = v3_add(color, reflect_light(&b, toward, studio->punctual_lights[i].light.color, strength));
        color = v3_select(strength > 0, added, color);
    }
    return studio->environment ? v3_add(color, reflect_environment(studio, p, &b)) : color;
}

/* For a point without a normal: how bright it is among its neighbours, from 0 to 1. A lone point has 1, and so
 * has one on a surface that faces most of the light. */
static vfloat point_exposure(const fr_studio *studio, v3 position, v3 toward_eye) {
    if (!studio->light_count)
        return v_splat(1);
    vfloat lit = {0};
    float total = 0;
    for (int i = 0; i < studio->stage_count; i++) {
        const fr_stage *stage = &studio->stages[i];
        vfloat weight = stage_weight(studio, i, position);
        float lift =
            1.5F / stage->maps[studio->key_count].scale + FR_MIN(2 / sqrtf((float)studio->point_count), 0.06F);
        v3 point = v3_add_scaled(point_on_stage(stage, position), toward_eye, v_splat(0.5F * lift));
        total = 0;
        for (int k = studio->key_count; k < studio->light_count; k++) {
            const fr_distant_light *light = &studio->lights[k];
            v3 lifted = v3_add_scaled(point, v3_splat(light->toward), v_splat(lift));
            lit += weight * studio->brightness[k] * fill_visibility(stage, &stage->maps[k], lifted);
            total += studio->brightness[k];
        }
    }
    vfloat exposed = share_of(lit, v_splat(0.85F * total));
    return v_min(0.05F + 0.95F * exposed * v_sqrt(exposed), v_splat(1));
}

#endif
