#ifndef IO_MODELS_GLTF_ANIMATIONS_H
#define IO_MODELS_GLTF_ANIMATIONS_H

#include "io/models/gltf/document.h"

/* Gives the file's rig its clips, once all that is drawn has been placed. A fault in an animation is kept with
 * its clip, so that it matters only to those who play it. */
bool io_gltf_add_animations(io_gltf *gltf);

#endif
