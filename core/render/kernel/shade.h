/* The colour of fragments. Each step runs over a whole batch before the next begins: a step is a long chain of
 * dependent operations, and only so does the CPU find several chains to overlap. */
#ifndef FR_KERNEL_SHADE_H
#define FR_KERNEL_SHADE_H

#include "render/kernel/light.h"
#include "render/kernel/point.h"
#include "render/kernel/queue.h"
#include "render/kernel/sampler.h"

static bool is_mapped(const fr_draw *draw) {
    const fr_material *m = draw->material;
    return !draw->plain && (m->color_map.texture || m->metallic_roughness_map.texture ||
                            m->normal_map.texture || m->occlusion_map.texture || m->emissive_map.texture);
}

static bool is_painted(const fr_draw *draw) {
    return !draw->plain && draw->mesh->color_at;
}

static bool is_bumpy(const fr_draw *draw) {
    const fr_map *map = &draw->material->normal_map;
    return map->texture && draw->set->corners == 3 && draw->mesh->uv_at[map->uv_set];
}

static unsigned base_color_needs(const fr_plan *plan, const fr_draw *draw) {
    (void)plan;
    return is_mapped(draw) || is_painted(draw) ? NEED_CORNERS | NEED_WEIGHTS : 0;
}

static unsigned shading_needs(const fr_plan *plan, const fr_draw *draw) {
    if (!draw->lit)
        return base_color_needs(plan, draw);
    return (plan->lighting.positional ? NEED_CORNERS | NEED_WEIGHTS : base_color_needs(plan, draw)) |
           NEED_NORMAL | (is_bumpy(draw) ? NEED_TANGENT : 0);
}

FR_INLINE void multiply_color(surface *s, const vfloat factor[4]) {
    FR_UNROLL
    for (int channel = 0; channel < 4; channel++)
        s->color[channel] *= factor[channel];
}

/* Locates the fragments, and gives them the product of the material's, the vertices' and the map's colours.
 * `centered` is as in surface_locate. */
static void find_base_colors(batch *b, bool centered) {
    const fr_draw *draw = b->draw;
    const surface *end = b->end;
    const vfloat color[4] = {v_splat(draw->color.r), v_splat(draw->color.g), v_splat(draw->color.b),
                             v_splat(draw->color.a)};
    for (surface *s = b->surfaces; s < end; s++) {
        FR_UNROLL
        for (int channel = 0; channel < 4; channel++)
            s->color[channel] = color[channel];
    }
    if (is_mapped(draw))
        for (surface *s = b->surfaces; s < end; s++)
            surface_locate(s, true, centered);
    else if (b->needs & NEED_WEIGHTS)
        for (surface *s = b->surfaces; s < end; s++)
            surface_locate(s, false, false);
    vfloat factor[4];
    for (surface *s = b->surfaces; is_painted(draw) && s < end; s++) {
        interpolate(s, draw, draw->mesh->color_at, factor);
        multiply_color(s, factor);
    }
    for (surface *s = b->surfaces; !draw->plain && draw->material->color_map.texture && s < end; s++) {
        sample_map(s, draw, &draw->material->color_map, factor);
        multiply_color(s, factor);
    }
}

/* On a back face the normal and the tangent come turned round, and the bitangent must follow. */
static void apply_normal_map(surface *s, const fr_plan *plan, const fr_draw *draw) {
    vfloat rows[3][4];
    v3 tangent = evaluate(s, ROW_TANGENT, rows);
    tangent = v3_unit(v3_sub(tangent, v3_scale(s->normal, v3_dot(s->normal, tangent))));
    vint back = s->area * (float)plan->front_sign < 0;
    v3 bitangent = v3_flip((rows[2][3] < 0) ^ back, v3_cross(s->normal, tangent));
    vfloat texel[4];
    sample_map(s, draw, &draw->material->normal_map, texel);
    v3 lean = v3_add(v3_scale(tangent, 2 * texel[0] - 1), v3_scale(bitangent, 2 * texel[1] - 1));
    s->normal = v3_unit(
        v3_add(v3_scale(lean, v_splat(draw->material->normal_scale)), v3_scale(s->normal, 2 * texel[2] - 1)));
}

static v3 view_position(const surface *s, const fr_plan *plan, const fr_draw *draw) {
    d3 points[2];
    find_view_points(s, plan, draw, points);
    return d3_narrow(points[0], points[1]);
}

/* `simple` promises no map but the colour's and no lamp with a position, which leaves a loop without calls. */
FR_INLINE void light_batch(batch *restrict b, const fr_plan *restrict plan,
                           const fr_material *restrict material, bool simple) {
    const fr_draw *draw = b->draw;
    const fr_lighting *lighting = &plan->lighting;
    for (surface *s = b->surfaces, *end = b->end; s < end; s++) {
        finish f = {s->normal,
                    s->toward_camera,
                    !simple && lighting->positional ? view_position(s, plan, draw) : s->normal,
                    {s->color[0], s->color[1], s->color[2]},
                    v_splat(material->metallic),
                    v_splat(material->roughness),
                    v_splat(1)};
        vfloat texel[4];
        if (!simple && material->metallic_roughness_map.texture) {
            sample_map(s, draw, &material->metallic_roughness_map, texel);
            f.roughness *= texel[1];
            f.metallic *= texel[2];
        }
        if (!simple && material->occlusion_map.texture) {
            sample_map(s, draw, &material->occlusion_map, texel);
            f.occlusion += material->occlusion_strength * (texel[0] - 1);
        }
        vfloat sum[3] = {v_splat(material->emissive[0]), v_splat(material->emissive[1]),
                         v_splat(material->emissive[2])};
        if (!simple && material->emissive_map.texture) {
            sample_map(s, draw, &material->emissive_map, texel);
            FR_UNROLL
            for (int channel = 0; channel < 3; channel++)
                sum[channel] *= texel[channel];
        }
        light_surface(lighting, &f, !simple, sum);
        FR_UNROLL
        for (int channel = 0; channel < 3; channel++)
            s->color[channel] = sum[channel];
    }
}

/* Leaves each surface's linear colour, not yet clamped, and its alpha. */
static void shade_batch(batch *restrict b, const fr_plan *restrict plan) {
    const fr_draw *draw = b->draw;
    const fr_material *material = draw->material;
    find_base_colors(b, plan->color_samples > 1);
    if (!draw->lit)
        return;
    for (surface *s = b->surfaces, *end = b->end; s < end; s++)
        surface_orient(s, plan, draw);
    for (surface *s = b->surfaces; b->needs & NEED_TANGENT && s < b->end; s++)
        apply_normal_map(s, plan, draw);
    if (plan->lighting.positional || material->metallic_roughness_map.texture ||
        material->occlusion_map.texture || material->emissive_map.texture)
        light_batch(b, plan, material, false);
    else
        light_batch(b, plan, material, true);
}

#endif
