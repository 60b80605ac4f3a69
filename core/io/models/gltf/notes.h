/* What a converter says in its GLB about the file that it came from. */
#ifndef IO_MODELS_GLTF_NOTES_H
#define IO_MODELS_GLTF_NOTES_H

#include "io/models/gltf/document.h"

/* Sets the model's `up` and `units`, which for a real glTF are the specification's. */
bool io_gltf_read_notes(io_gltf *gltf);

#endif
