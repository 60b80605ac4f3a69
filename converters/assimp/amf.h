/* AMF (ISO/ASTM 52915). It is read here because Assimp loses every volume of an object but the first. */
#ifndef CONVERTERS_ASSIMP_AMF_H
#define CONVERTERS_ASSIMP_AMF_H

#include "common/converter.h"

/* Adds the file's objects to the GLB. */
void add_amf(const converter_input *input);

#endif
