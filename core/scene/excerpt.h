/* A part of a scene, for measuring with extent.h and not for drawing: its meshes have only their bounds and
 * the vertices of their clusters, most of which they share with the originals. */
#ifndef FR_SCENE_EXCERPT_H
#define FR_SCENE_EXCERPT_H

#include "base/arena.h"
#include "scene/snapshot.h"

/* An excerpt holds the primitives that leave a mark, but for those which this leaves out. */
typedef struct fr_excerpt_rule {
    size_t clip_plane_count; /* of the scene's planes: what is wholly outside one is left out */
    fr_vec3 center;
    double radius; /* a primitive that reaches farther from the centre is an outlier; may be infinite */
    size_t max_outliers;
    double max_area; /* of them all */
} fr_excerpt_rule;

typedef struct fr_excerpt {
    fr_snapshot scene;
    size_t outliers;
    double outlier_area, outlier_length; /* of the triangles and of the lines among them */
    bool abandoned;                      /* at one of the rule's maxima; `scene` is unfinished */
} fr_excerpt;

bool fr_snapshot_excerpt(fr_job *job, fr_arena *arena, const fr_snapshot *scene, const fr_excerpt_rule *rule,
                         fr_excerpt *excerpt);

#endif
