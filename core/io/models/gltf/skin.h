/* Linear blend skinning, in the pose that the file's nodes have before any animation. */
#ifndef IO_MODELS_GLTF_SKIN_H
#define IO_MODELS_GLTF_SKIN_H

#include "io/models/gltf/attributes.h"

typedef struct api_gltf_skin {
    size_t joint_count;
    fr_mat4 *model_from_mesh; /* for each joint */
} api_gltf_skin;

const api_gltf_skin *api_gltf_skin_at(api_gltf *gltf, api_field reference);

/* Whether a skin would move the primitive. */
bool api_gltf_has_joints(api_field primitive);

/* The attributes that a skin moves. It turns the normals and tangents in place, which may be NULL. */
typedef struct api_gltf_surface {
    float *positions, *normals, *tangents;
} api_gltf_surface;

/* The positions in the model's space and then multiplied by `after`, in the work arena. */
const double *api_gltf_apply_skin(api_gltf *gltf, const api_gltf_skin *skin, const fr_mat4 *after,
                                  const api_gltf_vertices *vertices, const api_gltf_surface *surface);

#endif
