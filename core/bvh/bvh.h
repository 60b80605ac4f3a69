/* Rays against a scene's faces. Lines, points and wireframes have no area, and are not hit.
 *
 * A ray hits both sides of a face. It hits a blended face with that face's alpha as the chance, by a hash of
 * the ray. Alpha masks and the scene's clip planes are respected. No ray passes between triangles of a mesh
 * that share an edge or a corner. Of hits at one distance, the later instance and the later triangle win, as in
 * the rasteriser. The results are the same on every instruction set and for any number of threads.
 *
 * Rays are floats in *ray space*, where world = origin + scale * point and the scene lies within +-1. */
#ifndef FR_BVH_BVH_H
#define FR_BVH_BVH_H

#include "base/arena.h"
#include "bvh/mesh_bvh.h"
#include "scene/snapshot.h"

/* The points origin + t * direction, for t from `near` to `far`. All but `far` are finite, the direction has
 * about unit length, and `near` is not negative. */
typedef struct fr_ray {
    float origin[3], near;
    float direction[3], far;
} fr_ray;

#define FR_NO_INSTANCE UINT32_MAX

typedef struct fr_hit {
    uint32_t instance; /* in the snapshot; FR_NO_INSTANCE for a miss */
    uint32_t ordinal;  /* in the mesh's triangles */
    float t;
    float u, v; /* the weights of the second and the third corner */
} fr_hit;

typedef enum fr_occlusion {
    FR_UNOCCLUDED,
    FR_BEHIND_GLASS, /* every face on the way has transmission */
    FR_OCCLUDED
} fr_occlusion;

/* What traversal and shading need of one of the snapshot's instances. The matrices are columns. */
typedef struct fr_bvh_instance {
    quad local_from_ray[4];
    fr_mesh_bvh mesh; /* NULLs if it has nothing to hit */
    bool cut_out, transmits, mirrored;
    quad ray_from_local[4];
    quad normal_from_local[3]; /* at any scale */
} fr_bvh_instance;

typedef struct fr_bvh {
    const fr_snapshot *scene;
    fr_vec3 origin;
    double scale; /* a power of two */
    const fr_bvh_instance *instances;
    const fr_bvh_node *nodes; /* a leaf is an instance's index */
    quad low, high;           /* around the root's children */
    quad clip_planes[FR_MAX_CLIP_PLANES];
    const struct fr_bvh_kernel *kernel;
} fr_bvh;

/* Builds the top level in the arena, and the hierarchy of each mesh that has none yet. Ray space is most
 * precise at the point of the scene's box that is nearest to `focus`, which should be the eye. The scene must
 * outlive the result, which any thread may query. NULL with the job's error set. */
const fr_bvh *fr_bvh_create(fr_job *job, fr_arena *arena, const fr_snapshot *scene, fr_vec3 focus);

static inline fr_vec3 fr_bvh_point(const fr_bvh *bvh, fr_vec3 world_point) {
    return fr_scale(fr_sub(world_point, bvh->origin), 1 / bvh->scale);
}

typedef struct fr_bvh_kernel {
    void (*nearest)(const fr_bvh *bvh, const fr_ray *rays, size_t count, fr_hit *hits);
    void (*occluded)(const fr_bvh *bvh, const fr_ray *rays, size_t count, fr_occlusion *results);
} fr_bvh_kernel;

extern const fr_bvh_kernel fr_bvh_kernel_baseline, fr_bvh_kernel_avx2;

/* Neither query looks at the deadline, so give them some hundred rays at a time. */
static inline void fr_bvh_nearest(const fr_bvh *bvh, const fr_ray *rays, size_t count, fr_hit *hits) {
    bvh->kernel->nearest(bvh, rays, count, hits);
}

/* It stops at any hit. */
static inline void fr_bvh_occluded(const fr_bvh *bvh, const fr_ray *rays, size_t count, fr_occlusion *results) {
    bvh->kernel->occluded(bvh, rays, count, results);
}

#endif
