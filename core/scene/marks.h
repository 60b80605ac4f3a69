/* Which primitives leave a mark in a picture, from whatever side they are seen. */
#ifndef FR_SCENE_MARKS_H
#define FR_SCENE_MARKS_H

#include "mesh/mesh.h"
#include "scene/snapshot.h"

/* A primitive's corners in local space, the last repeated to make three. */
typedef struct fr_corners {
    fr_vec3 at[3];
} fr_corners;

fr_corners fr_primitive_corners(const fr_mesh *mesh, const fr_primitive_set *set, uint32_t ordinal);

/* False for a triangle without area, unless its edges are drawn, and for what is wholly clear or masked out. */
bool fr_primitive_marks(const fr_mesh *mesh, const fr_appearance *material, const fr_primitive_set *set,
                        uint32_t ordinal);

typedef enum fr_marking {
    FR_MARKS_NOTHING,
    FR_MARKS_UNKNOWN,   /* each primitive has to be asked */
    FR_MARKS_THROUGHOUT /* out to every side of the mesh's box */
} fr_marking;

/* In constant time. */
fr_marking fr_instance_marking(const fr_placed *instance);

/* The `rim_alpha` of a mesh that has its clusters. It opens only those at the sides of the box. */
float fr_find_rim_alpha(const fr_mesh *mesh);

/* The `index`th of `count` places among `total`, one in each equal stretch, and in step with no pattern. */
static inline size_t fr_sample_place(size_t index, size_t count, size_t total) {
    size_t first = index * total / count;
    return first + ((index + 1) * 0x9e3779b1U >> 8) % ((index + 1) * total / count - first);
}

#endif
