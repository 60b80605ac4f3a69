#ifndef FR_MESH_NORMALS_H
#define FR_MESH_NORMALS_H

#include "mesh/surface.h"

/* Finds the normal of each triangle of a welded surface: unit, or zero without area. Adds it, times each
 * corner's weight, to the sum of that corner's point, in the order of the triangles. */
bool fr_sum_normals(fr_job *job, const fr_surface *surface, float (*normals)[3], fr_vec3 *sums);

#endif
