/* How far a scene reaches, for framing a camera. Clip planes are ignored. */
#ifndef FR_SCENE_EXTENT_H
#define FR_SCENE_EXTENT_H

#include "math/vec.h"
#include "scene/snapshot.h"

/* The greatest value of a plane's equation over every vertex that is drawn, or -INFINITY if none is. The plane
 * is in the world and may have any length. Exact, and quick: it opens only the clusters that could hold it. */
double fr_snapshot_reach(const fr_snapshot *scene, fr_vec4 plane);

/* At least fr_snapshot_reach, from the instances' boxes alone. */
double fr_snapshot_reach_bound(const fr_snapshot *scene, fr_vec4 plane);

/* The same for one box. */
double fr_box_reach(fr_box box, fr_vec4 plane);

/* The box, in the model's space, of the vertices in a mesh's clusters. */
fr_box fr_clusters_bounds(const fr_mesh *mesh);

static inline double fr_box_diagonal(fr_box box) {
    return fr_length(fr_sub(box.max, box.min));
}

#endif
