/* Wavefront MTL: the materials of an OBJ. What cannot be understood is passed over. */
#ifndef IO_MODELS_MTL_H
#define IO_MODELS_MTL_H

#include "io/models/mesh_builder.h"

bool io_mtl_recognise(io_bytes content);

/* `wanted` maps names to parts. Sets the material of each that the file defines, and takes it out of the map.
 */
bool io_mtl_read(io_reader *reader, const io_file *file, io_map *wanted);

/* Whether the file defines a material that is still wanted. */
bool io_mtl_defines_any(io_reader *reader, const io_file *file, const io_map *wanted, bool *defines);

/* Visits the textures of the reader's own file, as io_model_references does. */
bool io_mtl_references(io_reader *reader, io_reference_visitor *visit, void *user);

#endif
