/* A mesh that a request spells out. */
#ifndef API_SCHEMA_MESH_H
#define API_SCHEMA_MESH_H

#include "call.h"
#include "io/json/field.h"
#include "io/models/reader.h"

/* Refuses one that would pass max_triangles, but leaves the counting to each of its uses. Preparing it is timed
 * as rendering. `reused` is as in fr_mesh_desc. NULL after a failure. */
const fr_mesh *api_read_mesh(api_call *call, io_field field, bool reused);

/* The same JSON object as a model file, so that a mesh can be uploaded once and drawn as it would be inline. */
extern const io_model_format api_mesh_format;

#endif
