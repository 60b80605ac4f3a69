/* A mesh's attributes and textures at one point. The rasteriser looks up a vector of points of one draw at a
 * time; this serves rays, whose neighbours hit other meshes. */
#ifndef FR_SCENE_LOOKUP_H
#define FR_SCENE_LOOKUP_H

#include "math/quad.h"
#include "mesh/mesh.h"
#include "scene/appearance.h"
#include "scene/texture.h"

typedef struct fr_mesh_point {
    const fr_mesh *mesh;
    const float *corners[3]; /* the vertices; a line or a point repeats its last */
    float u, v;              /* the weights of the second and the third */
    float footprint;         /* the area that a lookup stands for, over twice the triangle's; 0 for a point */
} fr_mesh_point;

FR_INLINE fr_mesh_point fr_point_on(const fr_mesh *mesh, const fr_primitive_set *set, uint32_t ordinal, float u,
                                    float v) {
    const uint32_t *indices = set->indices + (size_t)ordinal * set->corners;
    return (fr_mesh_point){mesh,
                           {mesh->vertices + indices[0] * mesh->stride,
                            mesh->vertices + indices[set->corners > 1] * mesh->stride,
                            mesh->vertices + indices[set->corners - 1] * mesh->stride},
                           u,
                           v,
                           0};
}

/* How the attribute at `at` changes from the first corner to the second (1) or the third (2). */
FR_INLINE quad fr_edge_of(const fr_mesh_point *p, int at, int corner) {
    return quad_load(p->corners[corner] + at) - quad_load(p->corners[0] + at);
}

FR_INLINE quad fr_attribute_at(const fr_mesh_point *p, int at) {
    return quad_load(p->corners[0] + at) + (fr_edge_of(p, at, 1) * p->u + fr_edge_of(p, at, 2) * p->v);
}

/* Linear RGBA from the one mipmap that suits the footprint. The map must have a texture. */
quad fr_map_at(const fr_mesh_point *p, const fr_map *map);

/* The product of the material's, the vertices' and the map's colours. */
FR_INLINE quad fr_base_color_at(const fr_mesh_point *p, const fr_appearance *material) {
    quad color = {material->color.r, material->color.g, material->color.b, material->color.a};
    if (p->mesh->color_at)
        color *= fr_attribute_at(p, p->mesh->color_at);
    return material->maps[FR_SLOT_COLOR].texture ? color * fr_map_at(p, &material->maps[FR_SLOT_COLOR]) : color;
}

/* The material's mode, or FR_ALPHA_OPAQUE where that gives the same on this mesh. */
fr_alpha_mode fr_alpha_mode_on(const fr_appearance *material, const fr_mesh *mesh);

#endif
