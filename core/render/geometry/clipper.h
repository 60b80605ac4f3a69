/* The slow way through the geometry stage, in double precision: for the few clusters that cross a plane, and
 * for classic lines and points. */
#ifndef FR_RENDER_GEOMETRY_CLIPPER_H
#define FR_RENDER_GEOMETRY_CLIPPER_H

#include "render/geometry/bins.h"

/* Each plane adds at most one corner to a convex polygon. */
enum { FR_MAX_CLIPPED_CORNERS = 3 * (FR_MAX_PLANES + 1) * FR_CLUSTER_PRIMITIVES };

/* Clips a cluster by the plan's planes whose bits are set, writes the corners of the primitives that are left,
 * and returns how many corners that is. A vertex that is kept keeps its place in `projected`, where the
 * unclipped neighbours have it too. */
size_t fr_clip_cluster(const fr_plan *plan, const fr_draw *draw, const fr_cluster *cluster, unsigned plane_bits,
                       const fr_corner *projected, fr_corner *out);

#endif
