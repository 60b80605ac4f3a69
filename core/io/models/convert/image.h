/* Textures of the kinds that only a converter reads. */
#ifndef IO_MODELS_CONVERT_IMAGE_H
#define IO_MODELS_CONVERT_IMAGE_H

#include "io/models/reader.h"

/* Only for a converted model, since those that release 1.0 drew without such a texture keep their pixels. */
bool io_image_needs_converter(const io_reader *reader, io_bytes file);

/* As io_image_read. */
bool io_image_convert(io_reader *reader, io_bytes file, fr_image *image);

#endif
