/* A glTF file's cameras. Their values are judged by the request that uses one, not here. */
#ifndef IO_MODELS_GLTF_CAMERAS_H
#define IO_MODELS_GLTF_CAMERAS_H

#include "io/models/gltf/nodes.h"

/* Each gets the pose of the first node that holds it, those of the scene before the others. */
bool io_gltf_add_cameras(io_gltf *gltf, const io_gltf_scene *scene);

#endif
