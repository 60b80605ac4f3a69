/* A vector of paths, from their first vertices until each has left the scene or faded.
 *
 * Two things are given up for a clean picture from few paths, both only in light that has been scattered widely
 * on its way to the eye: there, mirrors are a little rough and glass does not bend. A limit on what one path
 * may add rises with the number of paths. */
#ifndef FR_RENDER_TRACE_PATH_H
#define FR_RENDER_TRACE_PATH_H

#include "base/job.h"
#include "look/environment_vectors.h"
#include "render/trace/direct.h"

enum { MOST_VERTICES = 48 };

#define SHARP_DENSITY 1e15F /* of a direction that no light is drawn from */
#define WIDE_DENSITY 30.0F  /* a direction that is less likely was scattered widely */
#define LEAST_WIDE_ROUGHNESS 0.3F
#define WIDE_SPREAD 0.1F  /* of the cone after that */
#define FAINT_LIGHT 0.03F /* a shadow ray that would add less is traced only now and then */

typedef struct paths {
    sequence random;
    vertex at;
    scatterer scatterer;

    vint alive, escaped;
    vint wide;        /* scattered widely at some vertex */
    vint transmitted; /* at every vertex, so that it still looks toward the background */
    vint bounced;     /* has had a second vertex */
    vint sees_glow;   /* which was bright by itself */
    ray_vector rays;
    vfloat density; /* with which the ray's direction was drawn */
    vfloat width, spread;
    reflectance throughput; /* by the lobe of the first vertex */

    reflectance light;
    v3 backdrop;
    v3 unshadowed; /* the diffuse light that the first vertex would get without the scene */

    fr_job *job;
    const fr_tracer *tracer;
    vertex_rows *rows;
} paths;

FR_INLINE vfloat strength_of(const reflectance *r) {
    return v3_greatest(v3_add(r->diffuse, r->specular));
}

/* Adds the light that arrives along the rays of some lanes. */
FR_INLINE void receive(paths *p, vint lanes, v3 light, vint limited) {
    reflectance added = {v3_mul(p->throughput.diffuse, light), v3_mul(p->throughput.specular, light)};
    vfloat strength = strength_of(&added);
    vfloat limit =
        v_select(limited, v_splat(2 * sqrtf((float)p->tracer->paths) + 2), v_splat(FR_MOST_RADIANCE));
    vfloat kept = v_min(limit / strength, v_splat(1));
    lanes &= strength < INFINITY;
    p->light.diffuse = v3_add(p->light.diffuse, v3_where(lanes, v3_scale(added.diffuse, kept)));
    p->light.specular = v3_add(p->light.specular, v3_where(lanes, v3_scale(added.specular, kept)));
}

/* From beyond the scene along the rays: the part that direct light has not counted. */
static v3 distant_light(const paths *p) {
    const fr_tracer *tracer = p->tracer;
    if (!tracer->environment)
        return v3_splat(tracer->ambient);
    v3 own = v3_transform(tracer->environment_from_ray, p->rays.direction);
    return v3_add_scaled(v3_splat(tracer->ambient), environment_radiance(tracer->environment, own),
                         tracer->intensity *
                             power_heuristic(p->density, environment_pdf(tracer->environment, own)));
}

/* White for the background, whose colour is not known yet. */
FR_INLINE v3 backdrop_toward(const fr_tracer *tracer, v3 direction) {
    if (!tracer->setting->visible)
        return v3_all(v_splat(1));
    v3 own = v3_transform(tracer->environment_from_ray, direction);
    return v3_scale(environment_radiance(tracer->setting->environment, own), v_splat(tracer->intensity));
}

static void light_vertex(paths *p, bool first, vfloat chance) {
    gathering g = {p->tracer,
                   &p->at,
                   &p->scatterer,
                   p->alive,
                   (first ? v_splat(1) : strength_of(&p->throughput)) * (1 / FAINT_LIGHT),
                   .chance = chance};
    gather_direct_light(&g, &p->random, first);
    if (!first) {
        receive(p, p->alive, v3_add(g.light.diffuse, g.light.specular), p->wide);
        return;
    }
    vint sound = strength_of(&g.light) < INFINITY;
    p->light = (reflectance){v3_where(sound, g.light.diffuse), v3_where(sound, g.light.specular)};
    p->unshadowed = g.unshadowed;
}

FR_INLINE void scale_throughput(paths *p, vint lanes, v3 factor) {
    p->throughput.diffuse = v3_select(lanes, v3_mul(p->throughput.diffuse, factor), p->throughput.diffuse);
    p->throughput.specular = v3_select(lanes, v3_mul(p->throughput.specular, factor), p->throughput.specular);
}

/* A path that goes straight through glass keeps its ray and its density, as a shadow ray would. */
static void scatter_paths(paths *p, bool first, vfloat chance) {
    const scatterer *s = &p->scatterer;
    scattering next = scatter(s, &p->at, draw_pair(&p->random, FOR_SCATTERING), chance);
    reflection r;
    evaluate_reflection(&r, s, &next.direction);
    vfloat inverse = 1 / v_max(r.density, v_splat(1e-20F));
    v3 diffuse = v3_where(~next.transmitted, v3_scale(r.value.diffuse, inverse));
    v3 specular = v3_select(next.transmitted, v3_scale(s->bsdf.transmitted, 1 / s->transmitted),
                            v3_scale(r.value.specular, inverse));
    if (first)
        p->throughput = (reflectance){diffuse, specular};
    else
        scale_throughput(p, p->alive, v3_add(diffuse, specular));

    vint clear = (p->at.eta == 0) & (p->at.material.roughness == 0) & (first ? 0 : -1);
    vint turns = p->alive & ~(next.transmitted & (p->wide | clear));
    vint crosses = next.transmitted & (v3_dot(next.direction, p->at.face) < 0);
    v3 origin = v3_add_scaled(p->at.position, p->at.face, v_flip(crosses, p->at.clearance));
    p->rays = (ray_vector){v3_select(turns, origin, p->rays.origin),
                           v3_select(turns, next.direction, p->rays.direction),
                           v_select(turns, v_splat(0), just_past(p->rays.far)), v_splat(INFINITY)};
    p->density = v_select(turns, v_select(next.transmitted, v_splat(SHARP_DENSITY), r.density), p->density);
    p->transmitted &= next.transmitted | ~p->alive;
    p->wide |= turns & (p->density < WIDE_DENSITY);
    p->spread = v_select(p->wide, v_splat(WIDE_SPREAD), p->spread);
}

/* Russian roulette: a faint path ends, or counts for those that did. */
FR_INLINE void thin_out(paths *p, int depth, vfloat chance) {
    vfloat survival = v_min(strength_of(&p->throughput) * (depth == 0   ? 16.0F
                                                           : depth == 1 ? 2.0F
                                                                        : 1.0F),
                            v_splat(1));
    p->alive &= chance < survival;
    scale_throughput(p, p->alive, v3_all(1 / survival));
}

/* Moves the paths to their next vertices, and adds what glows there. */
static void advance(paths *p, bool first) {
    vint hit =
        mask_of_lanes(find_vertices(p->tracer, &p->rays, vi_signs(p->alive), &p->width, &p->spread, p->rows));
    p->escaped |= p->alive & ~hit;
    p->alive = hit;
    if (!vi_any(hit))
        return;
    v3 toward_eye = v3_scale(p->rays.direction, v_splat(-1));
    unsigned layers = transpose_rows(&p->at, p->rows, &toward_eye);
    material_point *m = &p->at.material;
    vfloat least = v_select(p->wide, v_splat(LEAST_WIDE_ROUGHNESS), v_splat(0));
    m->roughness = v_max(m->roughness, least);
    m->clearcoat_roughness = v_max(m->clearcoat_roughness, least);
    bsdf_prepare(&p->scatterer.bsdf, m, toward_eye, layers);
    vfloat length = v_select(hit, p->rays.far - p->rays.near, v_splat(0));
    p->width += p->spread * length;
    if (vi_any(p->at.eta > 1))
        scale_throughput(p, hit, volume_transmittance(&p->at, length));
    vfloat density = seen_density(p->at.emitter_density, p->rays.far, p->at.face, p->rays.direction);
    vfloat weight =
        p->tracer->setting->exposure * p->scatterer.bsdf.under_coat * power_heuristic(p->density, density);
    receive(p, hit, v3_scale(m->emission, weight), p->wide & (first ? density == 0 : hit));
    if (first)
        p->sees_glow = hit & (v3_greatest(m->emission) * weight > 1);
}

/* The paths of the lanes that are `alive` have their first vertices and BSDFs, and their cones. `grounded` are
 * those that start on the ground. That has no gloss, so their specular light is instead what the scene
 * reflects. */
static bool follow_paths(paths *p, vint grounded) {
    p->escaped = p->wide = p->bounced = p->sees_glow = vi_splat(0);
    p->transmitted = p->alive;
    v3 distant = v3_all(v_splat(0));
    for (int depth = 0; depth < MOST_VERTICES && vi_any(p->alive);
         depth++, p->random.first_use += RANDOM_USES) {
        if (depth % 8 == 7 && !fr_job_check(p->job))
            return false;
        random_pair chances = draw_pair(&p->random, FOR_SURVIVAL);
        weigh_lobes(&p->scatterer, depth == 0);
        light_vertex(p, depth == 0, chances.second);
        scatter_paths(p, depth == 0, chances.second);
        if (depth == 0 && vi_any(grounded)) {
            distant = distant_light(p);
            p->unshadowed = v3_add(p->unshadowed, v3_mul(p->throughput.diffuse, distant));
        }
        thin_out(p, depth, chances.first);
        advance(p, depth == 0);
        if (depth == 0) {
            p->throughput.specular =
                v3_select(grounded & p->alive, p->throughput.diffuse, p->throughput.specular);
            p->throughput.diffuse = v3_where(~(grounded & p->alive), p->throughput.diffuse);
        }
        p->bounced |= p->alive;
    }
    p->backdrop = v3_all(v_splat(0));
    if (vi_any(p->escaped & ~p->transmitted & (p->bounced | ~grounded)))
        distant = distant_light(p);
    receive(p, p->escaped & ~p->transmitted, distant, p->bounced & p->wide);
    if (vi_any(p->escaped & p->transmitted))
        p->backdrop = v3_where(p->escaped & p->transmitted,
                               v3_mul(p->throughput.specular, backdrop_toward(p->tracer, p->rays.direction)));
    return true;
}

#endif
