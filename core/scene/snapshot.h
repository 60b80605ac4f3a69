/* A committed scene, as cameras and the renderer read it: every mesh posed and placed in the world. It is never
 * changed while it is in use, so any thread may read it. */
#ifndef FR_SCENE_SNAPSHOT_H
#define FR_SCENE_SNAPSHOT_H

#include "frusta/draw.h"
#include "frusta/mesh.h"
#include "scene/appearance.h"

/* The parts of a mesh that holds several: each run of primitives lasts until the next one starts. */
typedef struct fr_part_runs {
    size_t count;
    struct fr_part_run {
        uint32_t first; /* rising, in the numbers of the `primitive` output */
        uint32_t part;
    } runs[];
} fr_part_runs;

/* The materials that an instance has in its model's variants. In any other it keeps its own. */
typedef struct fr_variants {
    size_t count;
    struct fr_variant {
        uint32_t index;
        const fr_appearance *material;
    } items[];
} fr_variants;

/* An instance of a mesh. */
typedef struct fr_placed {
    const fr_mesh *mesh;
    const fr_appearance *material;    /* never NULL */
    fr_mat4 world_from_model;         /* affine. A mirror keeps faces facing outward. */
    uint32_t id;                      /* the `id` output; 0 for 1 + the instance's index */
    uint32_t first_primitive;         /* added to the mesh's primitive numbers */
    uint32_t part;                    /* the `part` output, before the first of any `part_runs` */
    uint32_t object;                  /* the world's node that has its id */
    const fr_part_runs *part_runs;    /* or NULL */
    const struct fr_binding *binding; /* how its model's rig moves it; NULL if that has none */
    const fr_variants *variants;      /* or NULL */
} fr_placed;

/* Where depths are equal, the later instance and the later primitive win. */
typedef struct fr_snapshot {
    const fr_placed *instances;
    size_t instance_count;
    const fr_light *lights; /* NULL for the default rig, which follows the camera */
    size_t light_count;
    fr_vec4 clip_planes[FR_MAX_CLIP_PLANES]; /* in the world */
    size_t clip_plane_count;
    /* Only a world has these. */
    const fr_mat4 *world_from_node; /* by an instance's `object` */
    const uint32_t *object_ids;     /* rising */
    size_t object_count;
} fr_snapshot;

/* The exact world bounds of every vertex that is drawn. Clip planes are ignored. */
fr_box fr_snapshot_bounds(const fr_snapshot *scene);

/* From the local space in which the instance's mesh keeps its vertices. */
fr_mat4 fr_world_from_instance_local(const fr_placed *instance);

#endif
