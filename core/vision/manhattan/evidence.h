/* What the edges that were found say of some vanishing points.
 *
 * An edge either is clutter, with any direction, or points at one of them, and misses by an angle that follows
 * Student's t with three degrees of freedom. Edges go four at a time on every instruction set, so that their
 * sums are the same everywhere. */
#ifndef FR_VISION_MANHATTAN_EVIDENCE_H
#define FR_VISION_MANHATTAN_EVIDENCE_H

#include "math/simd.h"
#include "vision/edges/edges.h"
#include "vision/manhattan/model.h"

/* In the photograph's frame. */
typedef struct fr_edge_quad {
    quad x, y;               /* the middle */
    quad normal_x, normal_y; /* unit */
    quad reach;              /* the square of half the length */
    quad variance;           /* of the direction */
    quad weight;             /* in the score; 0 for an edge that is left out */
    quad precision, odds;    /* from fr_evidence_blur */
} fr_edge_quad;

/* A copy with a lower count stands for the longest edges. */
typedef struct fr_evidence {
    fr_edge_quad *quads; /* from fr_alloc */
    size_t count;        /* of quads */
} fr_evidence;

bool fr_evidence_create(fr_job *job, const fr_edges *edges, fr_photo_frame frame, fr_evidence *evidence);

/* Lets every edge miss by this angle beyond its own error. A rough guess needs more than a finished fit. */
void fr_evidence_blur(fr_evidence evidence, double angle);

/* The weighted logarithm of how much likelier the edges are with these points than as clutter. */
double fr_evidence_score(fr_evidence evidence, const fr_vec3 *points, int count, double distortion);

/* Adds one step of expectation and maximisation to the equations of each of up to three points. */
void fr_evidence_equations(fr_evidence evidence, const fr_vec3 *points, int count, double distortion,
                           fr_axis_equations *equations);

/* The square of each edge's miss, in units of its own error. */
quad fr_evidence_misses(const fr_edge_quad *edges, fr_vec3 point, double distortion);

/* The homogeneous line through an edge. */
fr_vec3 fr_evidence_line(fr_evidence evidence, size_t index);

#endif
