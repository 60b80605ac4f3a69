/* Placing an orbiting eye, and sizing a parallel view, so that the subject fills the viewport. */
#ifndef FR_CAMERA_FRAMING_H
#define FR_CAMERA_FRAMING_H

#include "camera/frustum.h"
#include "camera/pose.h"
#include "camera/subject.h"

#define FR_DEFAULT_MARGIN 0.05

/* Whether the camera leaves its place, or the size of its view, to be fitted to the scene. */
bool fr_camera_frames_scene(const fr_camera *camera);

/* Moves the eye back from its target, and sideways too if the orbit has no target of its own. */
void fr_frame_orbit(fr_subject *subject, const fr_orbit *orbit, const fr_frustum *frustum, fr_pose *pose);

/* Scales a window that is not `given` about the view axis. */
void fr_fit_window(fr_subject *subject, const fr_pose *pose, double margin, fr_frustum *frustum);

#endif
