#ifndef FR_MESH_VERTEX_ORDER_H
#define FR_MESH_VERTEX_ORDER_H

#include "mesh/mesh.h"

/* Puts the vertices in the order in which the clusters use them, so that shading finds neighbours side by side.
 * Some meshes, which would gain little, are left as they are. */
bool fr_order_vertices(fr_job *job, fr_mesh *mesh);

#endif
