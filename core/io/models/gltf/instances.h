/* The instances of a glTF scene. */
#ifndef IO_MODELS_GLTF_INSTANCES_H
#define IO_MODELS_GLTF_INSTANCES_H

#include "io/models/gltf/nodes.h"

/* Counts the whole scene toward the limit, and only then builds it. A file without nodes is a library of
 * meshes, of which each is drawn once. */
bool io_gltf_add_instances(io_gltf *gltf, const io_gltf_scene *scene);

#endif
