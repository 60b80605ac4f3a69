/* The light that reaches a vertex straight from the environment, the punctual lights and the glowing surfaces.
 * A path may also find the first and the last by scattering, so both ways are weighed by the power heuristic
 * (Veach and Guibas, "Optimally combining sampling techniques for Monte Carlo rendering", 1995). */
#ifndef FR_RENDER_TRACE_DIRECT_H
#define FR_RENDER_TRACE_DIRECT_H

#include "render/trace/rays.h"
#include "render/trace/scatter.h"

enum { MOST_PUNCTUAL_RAYS = 4 }; /* at a first vertex; a later one has one */

typedef struct gathering {
    const fr_tracer *tracer;
    const vertex *at;
    const scatterer *scatterer;
    vint lanes;
    vfloat importance; /* of light at this vertex to the picture */
    vfloat chance;     /* a random number, to thin out the rays that carry little */
    reflectance light;
    v3 unshadowed; /* the diffuse part without the scene in the way, and without its glow */
} gathering;

FR_INLINE vfloat power_heuristic(vfloat density, vfloat other) {
    vfloat ratio = v_min(other / density, v_splat(1e15F));
    return 1 / (1 + ratio * ratio);
}

/* A ray that grazes the face starts on the curved surface, where the neighbouring faces do not shade it. */
FR_INLINE v3 shadow_origin(const vertex *at, v3 direction) {
    vfloat grazing = v_clamp(1 - 4 * v3_dot(at->face, direction), 0, 1);
    return v3_add_scaled(at->position, at->face, at->clearance + at->bulge * grazing);
}

/* Adds the light that arrives along the rays, if they are open. */
static void gather(gathering *g, const ray_vector *rays, const reflectance *value, v3 light, bool from_scene) {
    v3 diffuse = v3_mul(value->diffuse, light);
    v3 specular = v3_mul(value->specular, light);
    vfloat survival = v_min(v3_greatest(v3_add(diffuse, specular)) * g->importance, v_splat(1));
    vint lanes = g->lanes & (survival > g->chance);
    if (!vi_any(lanes))
        return;
    diffuse = v3_where(lanes, v3_scale(diffuse, 1 / survival));
    specular = v3_where(lanes, v3_scale(specular, 1 / survival));
    v3 transmittance = find_transmittance(g->tracer, rays, vi_signs(lanes));
    g->light.diffuse = v3_add(g->light.diffuse, v3_mul(diffuse, transmittance));
    g->light.specular = v3_add(g->light.specular, v3_mul(specular, transmittance));
    if (!from_scene)
        g->unshadowed = v3_add(g->unshadowed, diffuse);
}

static void gather_environment(gathering *g, random_pair pair) {
    int side = g->tracer->sky.side;
    uint32_t cells[FR_LANES];
    vi_store(cells, vi_truncate(pair.second * (float)side) * side + vi_truncate(pair.first * (float)side));
    vfloat drawn[4];
    vfloat light[4];
    v_load_rows(drawn, (const float *)&g->tracer->sky.samples->direction, cells, 1, 8);
    v_load_rows(light, (const float *)&g->tracer->sky.samples->light, cells, 1, 8);
    v3 direction = {drawn[0], drawn[1], drawn[2]};
    reflection r;
    evaluate_reflection(&r, g->scatterer, &direction);
    ray_vector rays = {shadow_origin(g->at, direction), direction, v_splat(0), v_splat(INFINITY)};
    vfloat weight = power_heuristic(drawn[3], r.density);
    gather(g, &rays, &r.value, v3_scale((v3){light[0], light[1], light[2]}, weight), false);
}

typedef struct punctual_light {
    v3 direction, light;
    vfloat distance;
} punctual_light;

/* Times pi, as a white matte surface that faces a punctual light of strength 1 is white. */
FR_INLINE punctual_light arriving_from(const fr_view_light *punctual, v3 position) {
    punctual_light out = {v3_splat(punctual->backward), v3_scale(v3_splat(punctual->color), v_splat(FR_PI_F)),
                          v_splat(INFINITY)};
    if (punctual->type == FR_LIGHT_DIRECTIONAL)
        return out;
    v3 offset = v3_sub(v3_splat(punctual->position), position);
    vfloat square = v_max(v3_dot(offset, offset), v_splat(1e-20F));
    out.distance = v_sqrt(square);
    out.direction = v3_scale(offset, 1 / out.distance);
    vfloat within = v_splat(1);
    if (punctual->type == FR_LIGHT_SPOT)
        within = v_clamp(
            v3_along(punctual->backward, out.direction) * punctual->cone_scale + punctual->cone_offset, 0, 1);
    out.light = v3_min(v3_scale(out.light, within * within / square), v3_all(v_splat(1e20F)));
    return out;
}

/* Sends a ray to one of the punctual lights first, first + step and so on, chosen by what each would add. */
static void gather_punctual_lights(gathering *g, size_t first, size_t step, vfloat choice) {
    punctual_light chosen = {0};
    vfloat total = {0};
    vfloat own = {0};
    reflection r;
    for (size_t i = first; i < g->tracer->punctual_count; i += step) {
        punctual_light punctual = arriving_from(&g->tracer->punctual_lights[i], g->at->position);
        evaluate_reflection(&r, g->scatterer, &punctual.direction);
        vfloat weight = v3_mean(v3_mul(v3_add(r.value.diffuse, r.value.specular), punctual.light));
        total += weight;
        vfloat share = weight / v_max(total, v_splat(1e-30F));
        vint taken = choice < share;
        choice = v_clamp(v_select(taken, choice / share, (choice - share) / (1 - share)), 0, 0.999999F);
        chosen = (punctual_light){v3_select(taken, punctual.direction, chosen.direction),
                                  v3_select(taken, punctual.light, chosen.light),
                                  v_select(taken, punctual.distance, chosen.distance)};
        own = v_select(taken, weight, own);
    }
    evaluate_reflection(&r, g->scatterer, &chosen.direction);
    ray_vector rays = {shadow_origin(g->at, chosen.direction), chosen.direction, v_splat(0),
                       chosen.distance * 0.999F};
    gather(g, &rays, &r.value, v3_scale(chosen.light, total / v_max(own, v_splat(1e-30F))), false);
}

/* A point of a glowing triangle: its position and density by area, its normal, and its light. */
static void draw_emitter(const fr_tracer *tracer, float choice, float first, float second, quad out[3]) {
    const fr_emitters *emitters = &tracer->emitters;
    const fr_bvh *bvh = tracer->bvh;
    uint32_t index = fr_draw_emitter(emitters, choice);
    uint32_t instance = emitters->instances[index];
    float root = sqrtf(first);
    fr_hit hit = {instance, index - emitters->firsts[instance], 0, root * (1 - second), root * second};
    const fr_placed *placed = &bvh->scene->instances[instance];
    const fr_appearance *material = placed->material;
    facet f;
    find_facet(&f, bvh, &hit, &placed->mesh->sets[FR_TRIANGLES]);
    out[0] = position_of(&f);
    out[0][3] = 2 * fr_emitter_chance(emitters, instance, hit.ordinal) / f.area;
    out[1] = f.front;
    out[2] = (quad){fr_emission(material, 0), fr_emission(material, 1), fr_emission(material, 2)};
    if (material->maps[FR_SLOT_EMISSIVE].texture)
        out[2] *= fr_map_at(&f.point, &material->maps[FR_SLOT_EMISSIVE]);
    if (f.instance->cut_out) {
        float alpha = fr_base_color_at(&f.point, material)[3];
        out[2] *= material->alpha_mode == FR_ALPHA_BLEND ? alpha : (float)(alpha >= material->alpha_cutoff);
    }
    for (size_t i = 0; i < bvh->scene->clip_plane_count; i++)
        if (quad_dot3(bvh->clip_planes[i], out[0]) + bvh->clip_planes[i][3] < 0)
            out[2] = quad_splat(0);
}

/* The density by solid angle of a point that is drawn by area. */
FR_INLINE vfloat seen_density(vfloat by_area, vfloat distance, v3 normal, v3 direction) {
    return by_area * distance * distance / v_max(v_abs(v3_dot(normal, direction)), v_splat(1e-6F));
}

static void gather_emitter(gathering *g, vfloat choice, random_pair pair) {
    quad rows[3][FR_LANES] = {0};
    FOR_LANES (lane, vi_signs(g->lanes)) {
        quad point[3];
        draw_emitter(g->tracer, choice[lane], pair.first[lane], pair.second[lane], point);
        for (int i = 0; i < 3; i++)
            rows[i][lane] = point[i];
    }
    vfloat columns[3][4];
    for (int i = 0; i < 3; i++)
        v_from_rows(columns[i], rows[i]);
    v3 target = {columns[0][0], columns[0][1], columns[0][2]};
    v3 normal = {columns[1][0], columns[1][1], columns[1][2]};
    v3 origin = v3_add_scaled(g->at->position, g->at->face, g->at->clearance);
    v3 offset = v3_sub(target, origin);
    vfloat distance = v_sqrt(v3_dot(offset, offset));
    v3 direction = v3_unit(offset);
    vfloat density = v_max(seen_density(columns[0][3], distance, normal, direction), v_splat(1e-20F));
    reflection r;
    evaluate_reflection(&r, g->scatterer, &direction);
    ray_vector rays = {origin, direction, v_splat(0), distance * 0.999F - 4 * g->at->clearance};
    vfloat weight = g->tracer->setting->exposure * power_heuristic(density, r.density) / density;
    gather(g, &rays, &r.value, v3_scale((v3){columns[2][0], columns[2][1], columns[2][2]}, weight), true);
}

static void gather_direct_light(gathering *g, const sequence *random, bool first) {
    const fr_tracer *tracer = g->tracer;
    if (tracer->environment)
        gather_environment(g, draw_pair(random, FOR_ENVIRONMENT));
    if (!tracer->punctual_count && !tracer->emitters.count)
        return;
    random_pair choices = draw_pair(random, FOR_CHOICES);
    size_t groups = FR_MIN(tracer->punctual_count, first ? MOST_PUNCTUAL_RAYS : 1U);
    for (size_t group = 0; group < groups; group++)
        gather_punctual_lights(g, group, groups, choices.first);
    if (tracer->emitters.count)
        gather_emitter(g, choices.second, draw_pair(random, FOR_EMITTER));
}

#endif
