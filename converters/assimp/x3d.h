/* Assimp drops or refuses many nodes of X3D. Most have a near twin that it does read, and are rewritten as
 * that. */
#ifndef CONVERTERS_ASSIMP_X3D_H
#define CONVERTERS_ASSIMP_X3D_H

#include "common/converter.h"

converter_input simplify_x3d(const converter_input *input);

#endif
