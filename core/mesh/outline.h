/* The lines that the `wireframe` and `edges` of a material draw. */
#ifndef FR_MESH_OUTLINE_H
#define FR_MESH_OUTLINE_H

#include "mesh/mesh.h"

/* Each edge once, numbered as one of its faces. The first call makes them, under the mesh's budget, and the
 * mesh keeps them. Any thread may call it. NULL with the job's error set. */
const fr_primitive_set *fr_mesh_outline(fr_job *job, const fr_mesh *mesh, fr_outline kind);

#endif
