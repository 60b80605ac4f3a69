/* The instances of a glTF scene. */
#ifndef IO_MODELS_GLTF_INSTANCES_H
#define IO_MODELS_GLTF_INSTANCES_H

#include "io/models/gltf/nodes.h"

/* Counts the whole scene toward the limit, and only then builds it. A file without nodes is a library of
 * meshes, of which each is drawn once. */
bool api_gltf_add_instances(api_gltf *gltf, const api_gltf_scene *scene);

#endif
