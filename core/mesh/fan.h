/* The triangles around each point of a surface. */
#ifndef FR_MESH_FAN_H
#define FR_MESH_FAN_H

#include "mesh/surface.h"

typedef struct fr_fan_face {
    uint32_t corner;         /* in the triangles' indices */
    uint32_t next, previous; /* the points at the two other corners */
    fr_vec3 normal;          /* unit, or zero for a triangle without area */
    double weight;           /* fr_corner_weight */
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
    size_t first, count; /* its run in the `corners` of all fans */
    fr_fan_face *faces;
    fr_spoke *spokes; /* 2 * count, after fr_fan_find_spokes */
} fr_fan;

/* Sorts the spokes so that those of one edge are side by side. */
bool fr_fan_find_spokes(fr_job *job, const fr_fan *fan);

/* The cosine of the bend between two faces on one edge, whichever way each is wound. */
double fr_fan_bend(const fr_fan *fan, const fr_spoke *a, const fr_spoke *b);

typedef struct fr_fans {
    const fr_surface *surface;
    uint32_t *corners; /* fan after fan, in the order of the points, and each in the order of its triangles */
    uint32_t *starts;  /* of each point's run in `corners`, and then the end */
} fr_fans;

/* Finds the fans of a welded surface: of every point, or of those that are `wanted`. End them also after a
 * failure. */
bool fr_fans_find(fr_job *job, fr_fans *fans, const fr_surface *surface, const bool *wanted);
void fr_fans_end(fr_fans *fans);

typedef bool fr_fan_visitor(fr_job *job, void *user, const fr_fan *fan);

/* Visits, on any thread, each fan that has a face. */
bool fr_fans_visit(fr_job *job, const fr_fans *fans, fr_fan_visitor *visit, void *user);

#endif
