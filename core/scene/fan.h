/* The triangles around each point of a surface. Vertices at one position count as one point, whatever their
 * indices, so a triangle soup and a mesh split at its UV seams have the same fans as a welded one. */
#ifndef FR_SCENE_FAN_H
#define FR_SCENE_FAN_H

#include "base/memory.h"
#include "scene/cluster.h"

typedef struct fr_fan_face {
    uint32_t corner;         /* in the triangles' indices */
    uint32_t next, previous; /* the points at the two other corners */
    fr_vec3 normal;          /* unit, or zero for a triangle without area */
    double weight;           /* grows with the area, and with the angle at the corner */
    /* Zeroed, for the visitor. */
    uint32_t parent;
    bool flipped;
    fr_vec3 sum;
} fr_fan_face;

/* One face's side of an edge that leaves the point. */
typedef struct fr_spoke {
    uint32_t point; /* at the far end */
    uint32_t face;
    bool outward; /* the face's winding runs away from the fan's point */
} fr_spoke;

typedef struct fr_fan {
    uint32_t point;
    size_t count;
    fr_fan_face *faces;
    fr_spoke *spokes; /* 2 * count, after fr_fan_find_spokes */
} fr_fan;

/* Sorts the spokes so that those of one edge are side by side. */
void fr_fan_find_spokes(const fr_fan *fan);

/* The cosine of the bend between two faces on one edge, whichever way each is wound. */
double fr_fan_bend(const fr_fan *fan, const fr_spoke *a, const fr_spoke *b);

/* Called on any thread. What it adds to `out` ends up in the order of the points. */
typedef bool fr_fan_visitor(fr_job *job, void *user, const fr_fan *fan, fr_buffer *out);

/* Visits every fan of at least one face. Returns all that the visits added, in a block from fr_alloc, or NULL.
 */
void *fr_fans_visit(fr_job *job, const fr_primitive_set *triangles, const float *vertices, size_t vertex_count,
                    size_t stride, fr_fan_visitor *visit, void *user, size_t *size);

#endif
