/* KHR_lights_punctual. */
#ifndef IO_MODELS_GLTF_LIGHTS_H
#define IO_MODELS_GLTF_LIGHTS_H

#include "io/models/gltf/nodes.h"

/* Gives the model a light for each visible node of the scene that holds one. Few requests use them, so one that
 * is faulty is left out without a warning. */
bool io_gltf_add_lights(io_gltf *gltf, const io_gltf_scene *scene);

#endif
