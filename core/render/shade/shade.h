/* The colour of fragments. */
#ifndef FR_RENDER_SHADE_SHADE_H
#define FR_RENDER_SHADE_SHADE_H

#include "render/shade/brdf.h"
#include "render/shade/hit_point.h"
#include "render/shade/pass.h"
#include "render/shade/sampler.h"

static bool is_mapped(const fr_draw *draw) {
    const fr_appearance *m = draw->material;
    return !draw->plain && (m->maps[FR_SLOT_COLOR].texture || m->maps[FR_SLOT_METALLIC_ROUGHNESS].texture ||
                            m->maps[FR_SLOT_NORMAL].texture || m->maps[FR_SLOT_OCCLUSION].texture ||
                            m->maps[FR_SLOT_EMISSIVE].texture);
}

static bool is_painted(const fr_draw *draw) {
    return !draw->plain && draw->mesh->color_at;
}

static bool is_bumpy(const fr_draw *draw) {
    const fr_map *map = &draw->material->maps[FR_SLOT_NORMAL];
    return map->texture && draw->set->corners == 3 && draw->mesh->uv_at[map->uv_set];
}

/* What the material gives every fragment is set once, and maps and vertex colours overwrite it. */
static unsigned begin_base_colors(batch *b, const fr_plan *plan) {
    (void)plan;
    fr_color color = b->draw->color;
    FOR_SURFACES (s, b)
        memcpy(s->base, (vfloat[4]){v_splat(color.r), v_splat(color.g), v_splat(color.b), v_splat(color.a)},
               sizeof s->base);
    return is_mapped(b->draw) || is_painted(b->draw) ? NEED_WEIGHTS : 0;
}

static unsigned begin_shading(batch *b, const fr_plan *plan) {
    const fr_draw *draw = b->draw;
    unsigned needs = begin_base_colors(b, plan);
    if (!draw->lit)
        return needs;
    b->brdfs[0] = brdf_of(v_splat(draw->material->metallic), v_splat(draw->material->roughness));
    for (int i = 0; i < b->vectors; i++) {
        b->surfaces[i].brdf = &b->brdfs[draw->material->maps[FR_SLOT_METALLIC_ROUGHNESS].texture ? i : 0];
        b->surfaces[i].occlusion = v_splat(1);
    }
    return needs | NEED_NORMAL | (plan->lighting.positional ? distance_needs(draw) : 0) |
           (is_bumpy(draw) ? NEED_TANGENT : 0);
}

FR_INLINE void multiply_base(surface *s, const vfloat color[4], const vfloat factor[4]) {
    FR_UNROLL
    for (int channel = 0; channel < 4; channel++)
        s->base[channel] = color[channel] * factor[channel];
}

/* The map that the plain look samples after that of a slot, if any. */
static const fr_map *map_after(const fr_draw *draw, fr_slot slot) {
    static const fr_slot ORDER[] = {FR_SLOT_COLOR, FR_SLOT_NORMAL, FR_SLOT_METALLIC_ROUGHNESS,
                                    FR_SLOT_EMISSIVE};
    for (size_t i = 1, passed = 0; draw->lit && i < FR_COUNT(ORDER); i++) {
        passed |= ORDER[i - 1] == slot;
        if (passed && draw->material->maps[ORDER[i]].texture)
            return &draw->material->maps[ORDER[i]];
    }
    return NULL;
}

FR_INLINE bool sample_slot(batch *b, fr_slot slot, texels *out) {
    const fr_map *map = &b->draw->material->maps[slot];
    return map->texture && sample_map_before(b, map, map_after(b->draw, slot), out);
}

/* `centered` is as in surface_locate. */
static void locate_batch(batch *restrict b, bool centered) {
    if (is_mapped(b->draw))
        FOR_SURFACES (s, b)
            surface_locate(s, true, centered);
    else
        FOR_SURFACES (s, b)
            surface_locate(s, false, false);
}

/* Gives located fragments the product of the material's, the vertices' and the map's colours. */
static void multiply_base_colors(batch *restrict b) {
    const fr_draw *draw = b->draw;
    const vfloat color[4] = {v_splat(draw->color.r), v_splat(draw->color.g), v_splat(draw->color.b),
                             v_splat(draw->color.a)};
    texels factors[BATCH_VECTORS];
    bool painted = is_painted(draw);
    if (painted)
        FOR_SURFACES (s, b) {
            interpolate(s, draw, draw->mesh->color_at, factors[0].rgba);
            multiply_base(s, color, factors[0].rgba);
        }
    if (!draw->plain && sample_slot(b, FR_SLOT_COLOR, factors))
        for (int i = 0; i < b->vectors; i++)
            multiply_base(&b->surfaces[i], painted ? b->surfaces[i].base : color, factors[i].rgba);
}

static inline void find_base_colors(batch *b, bool centered) {
    locate_batch(b, centered);
    multiply_base_colors(b);
}

/* On a back face the normal and the tangent come turned round, and the bitangent must follow. */
static v3 bend_normal(const surface *s, const fr_plan *plan, float scale, const vfloat texel[4]) {
    vfloat rows[3][4];
    v3 tangent = evaluate(s, ROW_TANGENT, rows);
    tangent = v3_unit(v3_sub(tangent, v3_scale(s->normal, v3_dot(s->normal, tangent))));
    vint back = s->area * (float)plan->front_sign < 0;
    v3 bitangent = v3_flip((rows[2][3] < 0) ^ back, v3_cross(s->normal, tangent));

    v3 lean = v3_add(v3_scale(tangent, 2 * texel[0] - 1), v3_scale(bitangent, 2 * texel[1] - 1));
    return v3_unit(v3_add(v3_scale(lean, v_splat(scale)), v3_scale(s->normal, 2 * texel[2] - 1)));
}

/* The maps other than the colour's. */
static void apply_maps(batch *b, const fr_plan *plan) {
    const fr_appearance *material = b->draw->material;
    texels samples[BATCH_VECTORS];
    if (b->needs & NEED_TANGENT && sample_slot(b, FR_SLOT_NORMAL, samples))
        for (int i = 0; i < b->vectors; i++)
            b->surfaces[i].normal = bend_normal(&b->surfaces[i], plan, material->normal_scale, samples[i].rgba);
    const fr_map *finish = &material->maps[FR_SLOT_METALLIC_ROUGHNESS];
    if (sample_slot(b, FR_SLOT_METALLIC_ROUGHNESS, samples))
        for (int i = 0; i < b->vectors; i++)
            b->brdfs[i] =
                brdf_of(material->metallic * samples[i].rgba[2], material->roughness * samples[i].rgba[1]);
    const fr_map *occlusion = &material->maps[FR_SLOT_OCCLUSION];
    bool packed = finish->texture && finish->texture == occlusion->texture && look_alike(finish, occlusion);
    if (plan->lighting.has_ambient && (packed || sample_map(b, occlusion, samples)))
        for (int i = 0; i < b->vectors; i++)
            b->surfaces[i].occlusion = 1 + material->occlusion_strength * (samples[i].rgba[0] - 1);
    if (sample_map(b, &material->maps[FR_SLOT_EMISSIVE], samples))
        for (int i = 0; i < b->vectors; i++)
            for (int channel = 0; channel < 3; channel++)
                b->surfaces[i].color[channel] *= samples[i].rgba[channel];
}

static void add_emission(batch *b) {
    const fr_appearance *material = b->draw->material;
    texels samples[BATCH_VECTORS];
    bool mapped = sample_map(b, &material->maps[FR_SLOT_EMISSIVE], samples);
    for (int i = 0; i < b->vectors; i++)
        for (int channel = 0; channel < 3; channel++)
            b->surfaces[i].color[channel] +=
                fr_emission(material, channel) * (mapped ? samples[i].rgba[channel] : v_splat(1));
}

static void shade_batch(batch *restrict b, const fr_plan *restrict plan) {
    const fr_draw *draw = b->draw;
    if (b->needs & NEED_WEIGHTS)
        locate_batch(b, plan->color_samples > 1);
    if (draw->lit) {
        if (is_mapped(draw))
            announce_map(b, &draw->material->maps[FR_SLOT_COLOR]);
        orient_batch(b, plan);
    }
    if (b->needs & NEED_WEIGHTS)
        multiply_base_colors(b);
    if (!draw->lit) {
        FOR_SURFACES (s, b)
            memcpy(s->color, s->base, sizeof s->color);
        if (draw->mesh->always_emits && !draw->material->unlit && !draw->plain)
            add_emission(b);
        return;
    }
    v3 glow = v3_scale(v3_splat(draw->material->emissive), v_splat(draw->material->emissive_strength));
    FOR_SURFACES (s, b) {
        s->color[0] = glow.x;
        s->color[1] = glow.y;
        s->color[2] = glow.z;
    }
    if (b->needs & NEED_WEIGHTS)
        apply_maps(b, plan);
    if (plan->lighting.positional) {
        find_distances(b, plan);
        FOR_SURFACES (s, b)
            s->position = d3_narrow(view_point(s, plan, 0), view_point(s, plan, 1));
    }
    light_batch(b, &plan->lighting);
}

#endif
