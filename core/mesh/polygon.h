/* Cutting a polygon into triangles. */
#ifndef FR_MESH_POLYGON_H
#define FR_MESH_POLYGON_H

#include "frusta/base.h"

/* Writes count - 2 triangles with the polygon's winding, each as three indices into `corners`, for a count of
 * at least 3. The polygon may be concave or not quite planar, repeat corners, and touch itself, as where a cut
 * leads to a hole; triangles that it then has no need of have no area. One that crosses itself, has no area or
 * is not finite still gets its count - 2. A strictly convex polygon is a fan from its first corner.
 * The time is O(n log n). Only limits, memory and the deadline can fail it. */
bool fr_triangulate(fr_job *job, const fr_vec3 *corners, size_t count, uint32_t *triangles);

#endif
