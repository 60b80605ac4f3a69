/* A glTF file's skins, and the joints and weights of the vertices that they move. */
#ifndef IO_MODELS_GLTF_SKIN_H
#define IO_MODELS_GLTF_SKIN_H

#include "io/models/gltf/attributes.h"

/* It places the skin's joints. */
const fr_skin *io_gltf_skin_at(io_gltf *gltf, io_field reference);

/* Whether a skin would move the primitive. */
bool io_gltf_has_joints(io_field primitive);

/* Reads into the work arena. The weights of sets past FR_MAX_JOINT_SETS are shared out among the others. */
bool io_gltf_read_influences(io_gltf *gltf, const io_gltf_vertices *vertices, const fr_skin *skin,
                             fr_deformable *mesh);

#endif
