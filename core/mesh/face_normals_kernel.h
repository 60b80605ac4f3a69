/* An fr_face_kernel. */
#ifndef FR_MESH_FACE_NORMALS_KERNEL_H
#define FR_MESH_FACE_NORMALS_KERNEL_H

#include "math/simd.h"
#include "mesh/face_normals.h"

/* The last loop has a fixed length and no branch, and the compiler turns it into vectors. */
FR_INLINE void measure_faces(const fr_surface *surface, size_t first, size_t count,
                             fr_face_batch *restrict out) {
    uint32_t padded[3 * FR_FACE_BATCH];
    const uint32_t *indices = surface->indices + 3 * first;
    if (count < FR_FACE_BATCH)
        indices = memcpy(memset(padded, 0, sizeof padded), indices, 3 * count * sizeof *indices);
    float p[3][3][FR_FACE_BATCH]; /* by corner, axis and triangle */
    for (size_t i = 0; i < FR_FACE_BATCH; i += FR_LANES)
        for (int corner = 0; corner < 3; corner++) {
            vfloat xyz[4];
            v_load_rows(xyz, surface->vertices, indices + 3 * i + corner, 3, surface->stride);
            FR_UNROLL
            for (int axis = 0; axis < 3; axis++)
                v_store(p[corner][axis] + i, xyz[axis]);
        }
    for (size_t i = 0; i < FR_FACE_BATCH; i++) {
        fr_vec3 a = {p[0][0][i], p[0][1][i], p[0][2][i]};
        fr_vec3 b = {p[1][0][i], p[1][1][i], p[1][2][i]};
        fr_vec3 c = {p[2][0][i], p[2][1][i], p[2][2][i]};
        fr_vec3 ab = fr_sub(b, a), ac = fr_sub(c, a), bc = fr_sub(c, b);
        fr_vec3 cross = fr_cross(ab, ac);
        double length = fr_length(cross);
        fr_vec3 normal = fr_scale(cross, 1 / (length + DBL_MIN));
        out->normals[0][i] = normal.x;
        out->normals[1][i] = normal.y;
        out->normals[2][i] = normal.z;
        out->weights[0][i] = fr_corner_weight(length, fr_dot(ab, ac));
        out->weights[1][i] = fr_corner_weight(length, -fr_dot(ab, bc));
        out->weights[2][i] = fr_corner_weight(length, fr_dot(ac, bc));
    }
}

#endif
