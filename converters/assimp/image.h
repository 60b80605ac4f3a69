/* TGA, BMP, GIF and Photoshop files, which old models and games' models have for textures. */
#ifndef CONVERTERS_ASSIMP_IMAGE_H
#define CONVERTERS_ASSIMP_IMAGE_H

#include "common/converter.h"

void convert_image(const converter_input *input);

#endif
