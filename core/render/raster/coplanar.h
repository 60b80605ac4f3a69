/* Whether two faces are the same surface at a sample. Their rasterised depths cannot tell, as each is rounded
 * in its own way, so this asks their planes in double precision. */
#ifndef FR_RENDER_RASTER_COPLANAR_H
#define FR_RENDER_RASTER_COPLANAR_H

#include "render/plan.h"

typedef struct fr_face_plane {
    uint32_t id;
    bool is_face;    /* not a line, a point or a triangle of no area */
    fr_vec4 plane;   /* in view space, with a unit normal */
    double rounding; /* how far the rounding of its corners may have moved it along the normal */
} fr_face_plane;

/* The planes that were asked for last. Start with every id 0. */
typedef struct fr_face_planes {
    fr_face_plane by_id[32];
} fr_face_planes;

/* True if the two primitives are parallel faces that the ray through (x, y), in subpixels, meets no farther
 * apart than their rounding. */
bool fr_faces_coincide(fr_face_planes *known, const fr_plan *plan, uint32_t first_id, uint32_t second_id,
                       double x, double y);

#endif
