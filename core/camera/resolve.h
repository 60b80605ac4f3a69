/* From a camera's description to views. An error's field is the path in a request's camera. */
#ifndef FR_CAMERA_RESOLVE_H
#define FR_CAMERA_RESOLVE_H

#include "scene/snapshot.h"

/* Chooses whatever the camera leaves open. `scene` may be NULL. */
bool fr_snapshot_view(fr_job *job, const fr_camera *camera, const fr_snapshot *scene, fr_rect viewport,
                      fr_view *view);

/* Fills `count` views that circle the target, or else the scene's centre, with one framing that suits
 * them all. */
bool fr_snapshot_turntable(fr_job *job, const fr_camera *camera, const fr_snapshot *scene, fr_rect viewport,
                           size_t count, fr_view *views);

/* The same views, made one at a time, so that any number of them takes no memory. */
typedef struct fr_turntable {
    fr_view first;
    fr_vec3 pivot, axis;
    size_t count;
} fr_turntable;

bool fr_turntable_resolve(fr_job *job, const fr_camera *camera, const fr_snapshot *scene, fr_rect viewport,
                          size_t count, fr_turntable *turntable);
fr_view fr_turntable_view(const fr_turntable *turntable, size_t step);

#endif
