/* The normals of a batch of triangles, and the weights of their corners. */
#ifndef FR_MESH_FACE_NORMALS_H
#define FR_MESH_FACE_NORMALS_H

#include "mesh/surface.h"

enum { FR_FACE_BATCH = 32 };

typedef struct fr_face_batch {
    double normals[3][FR_FACE_BATCH]; /* by axis: unit, or zero without area */
    double weights[3][FR_FACE_BATCH]; /* by corner: fr_corner_weight */
} fr_face_batch;

/* Of `count` triangles from `first` on. The surface's vertices must have slack. */
typedef void fr_face_kernel(const fr_surface *surface, size_t first, size_t count, fr_face_batch *batch);

fr_face_kernel fr_measure_faces_baseline, fr_measure_faces_avx2, fr_measure_faces_avx512;

#endif
