/* A request's camera. This checks its shape and fr_snapshot_view its values; both blame the same field. */
#ifndef API_SCHEMA_CAMERA_H
#define API_SCHEMA_CAMERA_H

#include "io/json/field.h"
#include "io/models/model.h"

/* What a camera takes from the scene. Zeroed, there is no model. */
typedef struct api_camera_setting {
    bool z_up;                /* the scene is one model, whose file or format has z up */
    const io_model *model;    /* the scene's first glTF model, for `from_model` */
    fr_mat4 world_from_model; /* where that stands */
} api_camera_setting;

/* An absent field gives the automatic camera. The moves are in the context's arena. */
bool api_read_camera(io_field field, const api_camera_setting *setting, fr_rect viewport, fr_camera *camera);

/* A vector, or "x", "y" or "z". */
bool api_read_up(io_field field, fr_optional_vec3 *up);

/* The fields of an orbit from an object that has other keys too, which the caller checks. */
bool api_read_orbit_fields(const io_field *object, fr_orbit *orbit);

#endif
