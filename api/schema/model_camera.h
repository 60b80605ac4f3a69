/* The cameras that glTF files hold, as the core's. */
#ifndef API_SCHEMA_MODEL_CAMERA_H
#define API_SCHEMA_MODEL_CAMERA_H

#include "io/models/model.h"

/* Sets the pose and the projection. The nodes' scale is ignored, as glTF asks; the placement's scales the near
 * and far planes and an orthographic view, so that the picture stays the same. */
bool api_camera_from_model(io_context *context, const io_model_camera *source, const fr_mat4 *world_from_model,
                           fr_camera *camera);

#endif
