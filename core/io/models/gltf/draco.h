/* KHR_draco_mesh_compression. A converter decodes the vertices, and the rest is read as in any glTF. */
#ifndef IO_MODELS_GLTF_DRACO_H
#define IO_MODELS_GLTF_DRACO_H

#include "io/models/gltf/accessor.h"

/* Decodes every compressed primitive that has no plain copy, all in one run of the converter. */
bool io_gltf_decode_draco(io_gltf *gltf);

/* What was decoded for a primitive's `indices` or one of its attributes, or NULL. Primitives with different
 * data may share an accessor, so it goes by the reference itself. */
const io_gltf_accessor *io_gltf_decoded_at(const io_gltf *gltf, io_field reference);

#endif
