/* The textures that a model names, found without reading its format. */
#ifndef IO_MODELS_IMAGE_NAMES_H
#define IO_MODELS_IMAGE_NAMES_H

#include "io/models/reader.h"

/* A format's `references`, where its only side files are images. It may visit more than the model uses. */
bool io_visit_image_names(io_reader *reader, io_reference_visitor *visit, void *user);

#endif
