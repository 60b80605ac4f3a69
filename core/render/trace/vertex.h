/* The vertices of a vector of paths: where each hit a surface, and the material there. Neighbouring paths hit
 * different meshes, so each lane is looked up alone, into a row of floats, and the rows are then transposed. */
#ifndef FR_RENDER_TRACE_VERTEX_H
#define FR_RENDER_TRACE_VERTEX_H

#include "render/material/maps.h"
#include "render/trace/tracer.h"
#include "scene/lookup.h"

typedef struct vertex {
    material_point material; /* its normals are on the side that the path came from */
    v3 position;
    v3 face;          /* the triangle's own normal, on that side too */
    vfloat clearance; /* off the face, a ray is clear of all rounding */
    vfloat bulge;     /* of the curved surface that the normals stand for, above the face */
    vfloat alpha;
    vfloat eta;             /* the index on this side over that on the other; 0 for a thin wall */
    vfloat emitter_density; /* by area, with which direct light is drawn from here */
    v3 absorption;          /* of the volume that the path came through: halvings over a unit of length */
} vertex;

#define VERTEX_AT(member) (offsetof(vertex, member) / sizeof(vfloat))

enum { VERTEX_FLOATS = sizeof(vertex) / sizeof(vfloat) };

static_assert(VERTEX_FLOATS % 4 == 0, "a row is transposed four floats at a time");

/* Lanes that are not looked up keep what they held, which must be numbers. */
typedef struct vertex_rows {
    float rows[FR_LANES][VERTEX_FLOATS];
    unsigned layers; /* of the BSDF, in any row since the last transposition */
} vertex_rows;

FR_INLINE void store3(float *to, quad value) {
    memcpy(to, &value, sizeof(float[3]));
}

FR_INLINE quad quad_unit(quad direction) {
    return direction * (1 / sqrtf(FR_MAX(quad_dot3(direction, direction), 1e-36F)));
}

/* A triangle in ray space. */
typedef struct facet {
    const fr_bvh_instance *instance;
    fr_mesh_point point;
    quad edges[2];
    quad front;  /* unit */
    float area;  /* twice the triangle's */
    quad normal; /* unit, and on the front */
} facet;

FR_INLINE quad position_of(const facet *f) {
    return quad_transform(f->instance->ray_from_local, fr_attribute_at(&f->point, 0)) +
           f->instance->ray_from_local[3];
}

FR_INLINE void find_facet(facet *f, const fr_bvh *bvh, const fr_hit *hit, const fr_primitive_set *set) {
    f->instance = &bvh->instances[hit->instance];
    f->point = fr_point_on(bvh->scene->instances[hit->instance].mesh, set, hit->ordinal, hit->u, hit->v);
    f->edges[0] = quad_transform(f->instance->ray_from_local, fr_edge_of(&f->point, 0, 1));
    f->edges[1] = quad_transform(f->instance->ray_from_local, fr_edge_of(&f->point, 0, 2));
    quad across = quad_cross(f->edges[0] * 0x1p20F, f->edges[1]); /* away from underflow */
    float length = sqrtf(FR_MAX(quad_dot3(across, across), 1e-36F));
    f->normal = f->front = across * ((f->instance->mirrored ? -1.0F : 1.0F) / length);
    f->area = length * 0x1p-20F;
}

/* Takes the vertices' normals, turned round where they contradict the winding. Returns the bulge: each corner's
 * normal has a plane, and the point is lifted toward those that it lies under (Hanika, "Hacking the shadow
 * terminator", 2021). */
FR_INLINE float smooth_facet(facet *f) {
    const fr_mesh_point *p = &f->point;
    int at = p->mesh->normal_at;
    quad normal = quad_transform(f->instance->normal_from_local, fr_attribute_at(p, at));
    if (!(quad_dot3(normal, normal) > 1e-20F))
        return 0;
    normal = quad_unit(normal);
    float side = quad_dot3(normal, f->front) < 0 ? -1 : 1;
    f->normal = normal * side;
    quad position = fr_attribute_at(p, 0);
    const float weights[3] = {1 - p->u - p->v, p->u, p->v};
    float bulge = 0;
    FR_UNROLL
    for (int i = 0; i < 3; i++)
        bulge += weights[i] * quad_dot3(quad_load(p->corners[i]) - position, quad_load(p->corners[i] + at));
    quad lift = quad_transform(f->instance->ray_from_local, quad_load(p->corners[0] + at) * bulge);
    return quad_dot3(lift, f->front);
}

/* The tangent runs with u. The bitangent runs against v, since a normal map's green points up the picture. */
static quad bumped_normal(const facet *f, const fr_map *map, float scale) {
    const fr_mesh_point *p = &f->point;
    const fr_mesh *mesh = p->mesh;
    if (!mesh->uv_at[map->uv_set])
        return f->normal;
    quad tangent;
    float handedness;
    if (mesh->tangent_at) {
        tangent = quad_transform(f->instance->ray_from_local, fr_attribute_at(p, mesh->tangent_at));
        handedness = p->corners[0][mesh->tangent_at + 3];
    } else {
        quad first = fr_edge_of(p, mesh->uv_at[map->uv_set], 1);
        quad second = fr_edge_of(p, mesh->uv_at[map->uv_set], 2);
        handedness = second[0] * first[1] - first[0] * second[1];
        tangent = (f->edges[0] * second[1] - f->edges[1] * first[1]) * (handedness > 0 ? -0x1p20F : 0x1p20F);
    }
    tangent = quad_unit(tangent - f->normal * quad_dot3(f->normal, tangent));
    quad bitangent =
        quad_cross(f->normal, tangent) * ((handedness < 0) != f->instance->mirrored ? -1.0F : 1.0F);
    quad texel = 2 * fr_map_at(p, map) - 1;
    return (tangent * texel[0] + bitangent * texel[1]) * scale + f->normal * texel[2];
}

FR_INLINE void fill_material(float *row, const fr_mesh_point *point, const fr_appearance *material) {
    material_row_begin(row, material);
    quad color = fr_base_color_at(point, material);
    store3(row + MATERIAL_AT(base), color);
    row[VERTEX_AT(alpha)] = material->alpha_mode == FR_ALPHA_BLEND ? color[3] : 1;
    FR_UNROLL
    for (int slot = FR_SLOT_COLOR + 1; slot < FR_SLOT_COUNT; slot++)
        if (material_uses_map(material, slot))
            material_row_apply_map(row, material, slot, fr_map_at(point, &material->maps[slot]));
    if (material->alpha_mode == FR_ALPHA_MASK && color[3] < material->alpha_cutoff)
        row[VERTEX_AT(alpha)] = 0;
}

/* A path that meets the back of a volume's wall has come through that volume. */
static void fill_volume(float *row, const fr_bvh *bvh, const fr_appearance *material, bool from_inside) {
    float ior = material->ior == 0 ? 1000 : material->ior;
    row[VERTEX_AT(eta)] = from_inside ? ior : 1 / ior;
    if (!from_inside)
        return;
    vfloat color = v_splat(1);
    memcpy(&color, material->attenuation_color, sizeof material->attenuation_color);
    vfloat halvings = v_log2(color) * -(float)FR_MIN(bvh->scale / material->attenuation_distance, 1e20);
    memcpy(row + VERTEX_AT(absorption), &halvings, sizeof(float[3]));
}

/* To other surfaces, an unlit one glows in its colour. */
static void make_glow(float *row) {
    memcpy(row + MATERIAL_AT(emission), row + MATERIAL_AT(base), sizeof(float[3]));
    store3(row + MATERIAL_AT(base), quad_splat(0));
    store3(row + MATERIAL_AT(sheen_color), quad_splat(0));
    row[MATERIAL_AT(metallic)] = row[MATERIAL_AT(specular)] = row[MATERIAL_AT(clearcoat)] = 0;
}

/* `width` is that of the ray's cone at the hit, which chooses the mipmaps. */
static void look_up_vertex(vertex_rows *all, int lane, const fr_tracer *tracer, const fr_hit *hit,
                           const fr_primitive_set *set, quad direction, float width) {
    const fr_appearance *material = tracer->bvh->scene->instances[hit->instance].material;
    float *row = all->rows[lane];
    memset(row + MATERIAL_FLOATS, 0, (VERTEX_FLOATS - MATERIAL_FLOATS) * sizeof *row);
    facet f;
    find_facet(&f, tracer->bvh, hit, set);
    float bulge = 0;
    if (set->corners == 3) {
        f.point.footprint = width * width / f.area;
        bulge = f.point.mesh->normal_at ? smooth_facet(&f) : 0;
    } else { /* a point with a normal */
        quad normal =
            quad_transform(f.instance->normal_from_local, fr_attribute_at(&f.point, f.point.mesh->normal_at));
        f.normal = f.front = quad_unit(normal);
    }
    if (!(quad_dot3(f.front, f.front) > 0.5F))
        f.normal = f.front = -direction;
    fill_material(row, &f.point, material);
    all->layers |= material_layers(material);

    float side = quad_dot3(f.front, direction) > 0 ? -1 : 1;
    const fr_map *maps = material->maps;
    store3(row + MATERIAL_AT(normal),
           side * (maps[FR_SLOT_NORMAL].texture
                       ? bumped_normal(&f, &maps[FR_SLOT_NORMAL], material->normal_scale)
                       : f.normal));
    store3(row + MATERIAL_AT(coat_normal),
           side * (maps[FR_SLOT_CLEARCOAT_NORMAL].texture
                       ? bumped_normal(&f, &maps[FR_SLOT_CLEARCOAT_NORMAL], material->clearcoat_normal_scale)
                       : f.normal));
    quad position = position_of(&f);
    store3(row + VERTEX_AT(position), position);
    store3(row + VERTEX_AT(face), side * f.front);
    quad reach = quad_abs(position) + quad_abs(f.instance->ray_from_local[3]) + quad_abs(f.edges[0]) +
                 quad_abs(f.edges[1]);
    row[VERTEX_AT(clearance)] = 2 * FR_BVH_MARGIN * quad_greatest3(reach);
    row[VERTEX_AT(bulge)] = FR_MAX(side * bulge, 0);
    if (material->thickness > 0 && material->transmission > 0)
        fill_volume(row, tracer->bvh, material, side < 0);
    if (material->unlit)
        make_glow(row);
    else if (set->corners == 3)
        row[VERTEX_AT(emitter_density)] =
            2 * fr_emitter_chance(&tracer->emitters, hit->instance, hit->ordinal) / f.area;
}

FR_INLINE void look_up_hit(vertex_rows *all, int lane, const fr_tracer *tracer, const fr_hit *hit,
                           quad direction, float width) {
    const fr_mesh *mesh = tracer->bvh->scene->instances[hit->instance].mesh;
    look_up_vertex(all, lane, tracer, hit, &mesh->sets[FR_TRIANGLES], direction, width);
}

/* White and matte. */
static void look_up_ground(vertex_rows *all, int lane, const fr_tracer *tracer, quad position) {
    float *row = all->rows[lane];
    memset(row, 0, sizeof all->rows[lane]);
    store3(row + MATERIAL_AT(base), quad_splat(1));
    row[MATERIAL_AT(roughness)] = row[MATERIAL_AT(ior)] = row[VERTEX_AT(alpha)] = 1;
    const float *up = tracer->environment_from_ray[1];
    memcpy(row + MATERIAL_AT(normal), up, sizeof(float[3]));
    memcpy(row + VERTEX_AT(face), up, sizeof(float[3]));
    store3(row + VERTEX_AT(position), position);
    row[VERTEX_AT(clearance)] = 4 * FR_BVH_MARGIN * FR_MAX(quad_greatest3(quad_abs(position)), 1);
}

/* A shading normal may mirror the eye into the surface, or even face away from it. It is then turned until the
 * mirrored ray just clears the face. Keller et al., "The Iray light transport simulation and rendering system",
 * 2017, appendix A.3. */
FR_INLINE v3 visible_normal(v3 normal, v3 face, v3 toward_eye) {
    normal = v3_unit(normal);
    v3 mirrored = mirror_about(normal, toward_eye);
    vfloat lacking = v_min(0.9F * v3_dot(face, toward_eye), v_splat(0.01F)) - v3_dot(face, mirrored);
    v3 turned = v3_unit(v3_add(toward_eye, v3_unit(v3_add_scaled(mirrored, face, lacking))));
    return v3_select((lacking > 0) | (v3_dot(normal, toward_eye) < 0), turned, normal);
}

/* Returns the BSDF's layers. */
static unsigned transpose_rows(vertex *restrict out, vertex_rows *restrict all, const v3 *restrict toward_eye) {
    for (int first = 0; first < VERTEX_FLOATS; first += 4) {
        quad rows[FR_LANES];
        FR_UNROLL
        for (int lane = 0; lane < FR_LANES; lane++)
            rows[lane] = quad_load(all->rows[lane] + first);
        v_from_rows((vfloat *)out + first, rows);
    }
    unsigned layers = all->layers;
    all->layers = 0;
    out->material.normal = visible_normal(out->material.normal, out->face, *toward_eye);
    if (layers & BSDF_COAT)
        out->material.coat_normal = visible_normal(out->material.coat_normal, out->face, *toward_eye);
    return layers;
}

/* What is left of white light after a length in the volume behind the vertex. */
FR_INLINE v3 volume_transmittance(const vertex *at, vfloat length) {
    v3 halvings = v3_scale(at->absorption, -length);
    return (v3){v_exp2(halvings.x), v_exp2(halvings.y), v_exp2(halvings.z)};
}

#endif
