/* Wavefront MTL: the materials of an OBJ. What cannot be understood is passed over. */
#ifndef IO_MODELS_MTL_H
#define IO_MODELS_MTL_H

#include "io/models/soup.h"

bool api_mtl_recognise(api_bytes content);

/* `wanted` maps names to parts. Sets the material of each that the file defines, and takes it out of the map.
 */
bool api_mtl_read(api_reader *reader, const api_file *file, api_map *wanted);

/* Whether the file defines a material that is still wanted. */
bool api_mtl_defines_any(api_reader *reader, const api_file *file, const api_map *wanted, bool *defines);

/* Visits the textures of the reader's own file, as api_model_references does. */
bool api_mtl_references(api_reader *reader, api_reference_visitor *visit, void *user);

#endif
