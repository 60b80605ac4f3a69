/* Linear blend skinning, in the pose that the file's nodes have before any animation. */
#ifndef IO_MODELS_GLTF_SKIN_H
#define IO_MODELS_GLTF_SKIN_H

#include "io/models/gltf/attributes.h"

typedef struct io_gltf_skin {
    size_t joint_count;
    fr_mat4 *model_from_mesh; /* for each joint */
} io_gltf_skin;

const io_gltf_skin *io_gltf_skin_at(io_gltf *gltf, io_field reference);

/* Whether a skin would move the primitive. */
bool io_gltf_has_joints(io_field primitive);

/* The attributes that a skin moves. It turns the normals and tangents in place, which may be NULL. */
typedef struct io_gltf_surface {
    float *positions, *normals, *tangents;
} io_gltf_surface;

/* The positions in the model's space and then multiplied by `after`, in the work arena. */
const double *io_gltf_apply_skin(io_gltf *gltf, const io_gltf_skin *skin, const fr_mat4 *after,
                                 const io_gltf_vertices *vertices, const io_gltf_surface *surface);

#endif
