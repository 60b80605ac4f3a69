/* The colour of fragments. Each step runs over a whole batch before the next begins: a step is a long chain of
 * dependent operations, and only so does the CPU find several chains to overlap. */
#ifndef FR_KERNEL_SHADE_H
#define FR_KERNEL_SHADE_H

#include "render/kernel/light.h"
#include "render/kernel/sampler.h"

enum { BATCH_FRAGMENTS = 64, BATCH_VECTORS = BATCH_FRAGMENTS / FR_LANES };

/* Fragments of one draw. The lanes past `count` repeat a real one. */
typedef struct batch {
    const fr_draw *draw;
    int count;
    const uint32_t *id, *place, *tag;
    surface *end; /* of the surfaces in use */
    surface surfaces[BATCH_VECTORS];
} batch;

/* Takes up to BATCH_FRAGMENTS of `from`, starting at `first`. */
FR_INLINE void batch_begin(batch *b, const tile *t, const fr_draw *draw, const fragments *from, size_t first) {
    b->draw = draw;
    b->count = (int)FR_MIN(from->count - first, BATCH_FRAGMENTS);
    b->id = from->id + first;
    b->place = from->place + first;
    b->tag = from->tag + first;
    b->end = b->surfaces;
    for (int at = 0; at < b->count; at += FR_LANES)
        surface_begin(b->end++, t, draw, b->id + at, b->place + at);
}

static bool has_maps(const fr_draw *draw) {
    const fr_material *m = draw->material;
    return m->color_map.texture || m->metallic_roughness_map.texture || m->normal_map.texture ||
           m->occlusion_map.texture || m->emissive_map.texture;
}

/* Locates the fragments, and gives them the product of the material's, the vertices' and the map's colours. */
static void find_base_colors(batch *b, const fr_plan *plan) {
    const fr_draw *draw = b->draw;
    bool mapped = !draw->plain && has_maps(draw);
    bool painted = !draw->plain && draw->mesh->color_at;
    if (mapped || painted || draw->lit)
        for (surface *s = b->surfaces; s < b->end; s++)
            surface_locate(s, plan, draw, mapped);
    for (surface *s = b->surfaces; s < b->end; s++) {
        vfloat color[4] = {v_splat(draw->color.r), v_splat(draw->color.g), v_splat(draw->color.b),
                           v_splat(draw->color.a)};
        vfloat factor[4];
        if (painted) {
            interpolate(s, draw, draw->mesh->color_at, factor);
            FR_UNROLL
            for (int channel = 0; channel < 4; channel++)
                color[channel] *= factor[channel];
        }
        if (mapped && draw->material->color_map.texture) {
            sample_map(s, draw, &draw->material->color_map, factor);
            FR_UNROLL
            for (int channel = 0; channel < 4; channel++)
                color[channel] *= factor[channel];
        }
        memcpy(s->color, color, sizeof color);
    }
}

/* The tangent runs with u. The bitangent runs against v, since a normal map's green points up the picture. */
static v3 apply_normal_map(const surface *s, const fr_draw *draw, v3 normal) {
    const fr_material *material = draw->material;
    normal = v3_unit(normal);
    v3 tangent;
    vint mirrored;
    if (draw->mesh->tangent_at) {
        vfloat given[4];
        interpolate(s, draw, draw->mesh->tangent_at, given);
        tangent = (v3){given[0], given[1], given[2]};
        mirrored = given[3] < 0;
    } else {
        vfloat uvs[3][4];
        load_uvs(s, draw, material->normal_map.uv_set, uvs);
        vint clockwise = uvs[1][0] * uvs[2][1] - uvs[2][0] * uvs[1][1] < 0;
        tangent =
            v3_flip(clockwise, v3_sub(v3_scale(s->edges[0], uvs[2][1]), v3_scale(s->edges[1], uvs[1][1])));
        mirrored = ~clockwise;
    }
    tangent = v3_unit(v3_sub(tangent, v3_scale(normal, v3_dot(normal, tangent))));
    v3 bitangent = v3_flip(mirrored, v3_cross(normal, tangent));
    vfloat texel[4];
    sample_map(s, draw, &material->normal_map, texel);
    v3 lean = v3_add(v3_scale(tangent, 2 * texel[0] - 1), v3_scale(bitangent, 2 * texel[1] - 1));
    return v3_add(v3_scale(lean, v_splat(material->normal_scale)), v3_scale(normal, 2 * texel[2] - 1));
}

static void find_normals(batch *b, const fr_plan *plan) {
    const fr_draw *draw = b->draw;
    bool bumpy = draw->material->normal_map.texture && draw->set->corners == 3;
    for (surface *s = b->surfaces; s < b->end; s++) {
        v3 local = local_normal(s, draw);
        s->normal = view_normal(s, plan, draw, bumpy ? apply_normal_map(s, draw, local) : local);
    }
}

FR_INLINE v3 view_position(const surface *s, const fr_draw *draw) {
    float rows[3][4];
    for (int i = 0; i < 12; i++)
        rows[i / 4][i % 4] = (float)draw->view_from_local.m[i / 4][i % 4];
    v3 point = surface_point(s);
    return (v3){v3_along(rows[0], point) + rows[0][3], v3_along(rows[1], point) + rows[1][3],
                v3_along(rows[2], point) + rows[2][3]};
}

static void light_batch(batch *b, const fr_plan *plan) {
    const fr_draw *draw = b->draw;
    const fr_material *material = draw->material;
    for (surface *s = b->surfaces; s < b->end; s++) {
        finish f = {s->normal,
                    toward_camera(s, plan),
                    plan->lighting.positional ? view_position(s, draw) : s->normal,
                    {s->color[0], s->color[1], s->color[2]},
                    v_splat(material->metallic),
                    v_splat(material->roughness),
                    v_splat(1)};
        vfloat texel[4];
        if (material->metallic_roughness_map.texture) {
            sample_map(s, draw, &material->metallic_roughness_map, texel);
            f.roughness *= texel[1];
            f.metallic *= texel[2];
        }
        if (material->occlusion_map.texture) {
            sample_map(s, draw, &material->occlusion_map, texel);
            f.occlusion += material->occlusion_strength * (texel[0] - 1);
        }
        vfloat sum[3];
        light_surface(&plan->lighting, &f, sum);
        if (material->emissive_map.texture)
            sample_map(s, draw, &material->emissive_map, texel);
        FR_UNROLL
        for (int channel = 0; channel < 3; channel++)
            s->color[channel] =
                sum[channel] +
                material->emissive[channel] * (material->emissive_map.texture ? texel[channel] : v_splat(1));
    }
}

/* Leaves each surface's linear colour, not yet clamped, and its alpha. */
static void shade_batch(batch *b, const fr_plan *plan) {
    find_base_colors(b, plan);
    if (b->draw->lit) {
        find_normals(b, plan);
        light_batch(b, plan);
    }
}

#endif
