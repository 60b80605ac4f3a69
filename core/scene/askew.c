#include "scene/askew.h"

#include "base/macros.h"
#include "scene/lookup.h"
#include "scene/marks.h"

enum { SAMPLED_FACES = 64 };

/* `face` is the triangle's unit normal. */
static bool is_askew(const fr_mesh *mesh, uint32_t triangle, fr_vec3 face) {
    fr_mesh_point point = fr_point_on(mesh, &mesh->sets[FR_TRIANGLES], triangle, 0, 0);
    double least = 1;
    double greatest = -1;
    for (int corner = 0; corner < 3; corner++) {
        fr_vec3 normal = fr_vec3_of(point.corners[corner] + mesh->normal_at);
        double cosine = fr_dot(normal, face);
        if (fr_dot(normal, normal) == 0)
            return false;
        least = FR_MIN(least, cosine);
        greatest = FR_MAX(greatest, cosine);
    }
    return (least < -0.3 && greatest > 0.3) || (least > -0.3 && greatest < 0.1);
}

float fr_find_askew_share(const fr_mesh *mesh) {
    const fr_primitive_set *set = &mesh->sets[FR_TRIANGLES];
    size_t count = mesh->normals_given ? FR_MIN(set->count, SAMPLED_FACES) : 0;
    double whole = 0;
    double askew = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t triangle = (uint32_t)fr_sample_place(i, count, set->count);
        fr_corners corners = fr_primitive_corners(mesh, set, triangle);
        fr_vec3 cross = fr_cross(fr_sub(corners.at[1], corners.at[0]), fr_sub(corners.at[2], corners.at[0]));
        double area = fr_length(cross);
        whole += area;
        askew += area > 0 && is_askew(mesh, triangle, fr_scale(cross, 1 / area)) ? area : 0;
    }
    return askew > 0 ? (float)(askew / whole) : 0;
}
