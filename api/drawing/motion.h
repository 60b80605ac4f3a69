/* What moves in a request's scene, and the scene as it stands in each frame. */
#ifndef API_DRAWING_MOTION_H
#define API_DRAWING_MOTION_H

#include "scene/world.h"

/* An object whose model has animations or joints. */
typedef struct api_actor {
    fr_node node;
    const fr_clip *clip; /* that `time` plays; NULL for a model without any */
    /* For each of the rig's values, a list with one a frame, or NULL. The whole is NULL if none has a list. */
    const double *const *joint_lists;
} api_actor;

/* The placements of an object, one a frame. */
typedef struct api_track {
    fr_node node;
    const fr_mat4 *parent_from_node;
} api_track;

typedef struct api_motion {
    const api_track *tracks;
    size_t track_count;
    const api_actor *actors;
    size_t actor_count;
    const double *times; /* one a frame, or NULL */
    size_t frame_count;
} api_motion;

/* A committed world that ends with `arena`. Threads may ask at once. */
const fr_world *api_pose_frame(fr_job *job, fr_arena *arena, const fr_world *world, const api_motion *motion,
                               size_t frame);

/* All frames in one scene, for a camera that has to suit them all. Of a long or heavy motion it holds evenly
 * spaced frames. `scene` starts with what the frames share. */
bool api_envelope(fr_job *job, fr_arena *arena, const fr_world *world, const api_motion *motion,
                  fr_snapshot *scene);

/* Has the world destroyed with the arena. It takes the NULL of a failure. */
fr_world *api_adopt_world(fr_job *job, fr_arena *arena, fr_world *world);

/* Takes a world's instances and objects, and leaves the scene its lights and clip planes. */
void api_show_world(const fr_world *world, fr_snapshot *scene);

#endif
