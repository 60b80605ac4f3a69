#include "mesh/face_normals_kernel.h"

void fr_measure_faces_baseline(const fr_surface *surface, size_t first, size_t count, fr_face_batch *batch) {
    measure_faces(surface, first, count, batch);
}
