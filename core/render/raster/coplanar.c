#include "render/raster/coplanar.h"

#include "base/macros.h"
#include "math/mat4.h"
#include "render/draws.h"

/* Along one local axis. The stored coordinate is a float. The one that was given may have been a float too, or
 * six digits of text; far from the origin it is more likely a double, so that part is capped. */
static double coordinate_rounding(const fr_mesh *mesh, double origin, double local) {
    return 0x1p-23 * fabs(local) + 0x1p-20 * FR_MIN(fabs(origin / mesh->scale + local), 16);
}

static fr_face_plane find_plane(const fr_plan *plan, uint32_t id) {
    const fr_draw *draw = fr_draw_of_id(plan, id);
    fr_face_plane face = {.id = id};
    if (draw->set->corners != 3)
        return face;
    const fr_mesh *mesh = draw->mesh;
    const uint32_t *indices = draw->set->indices + 3 * (size_t)(id - draw->first_id);
    fr_vec3 local[3];
    for (int i = 0; i < 3; i++)
        local[i] = fr_vec3_of(mesh->vertices + indices[i] * mesh->stride);
    const fr_mat4 *view_from_local = &draw->view_from_local;
    fr_vec3 normal = fr_unit(fr_cross(fr_mat4_direction(view_from_local, fr_sub(local[1], local[0])),
                                      fr_mat4_direction(view_from_local, fr_sub(local[2], local[0]))));
    face.is_face = fr_dot(normal, normal) > 0.5;
    face.plane = fr_extend(normal, -fr_dot(normal, fr_mat4_point(view_from_local, local[0])));
    fr_vec4 lean = fr_mat4_pull_plane(view_from_local, face.plane);
    for (int i = 0; i < 3; i++) {
        double rounding = fabs(lean.x) * coordinate_rounding(mesh, mesh->origin.x, local[i].x) +
                          fabs(lean.y) * coordinate_rounding(mesh, mesh->origin.y, local[i].y) +
                          fabs(lean.z) * coordinate_rounding(mesh, mesh->origin.z, local[i].z);
        face.rounding = FR_MAX(face.rounding, rounding);
    }
    return face;
}

static fr_face_plane plane_of(fr_face_planes *known, const fr_plan *plan, uint32_t id) {
    fr_face_plane *slot = &known->by_id[id % FR_COUNT(known->by_id)];
    if (slot->id != id)
        *slot = find_plane(plan, id);
    return *slot;
}

static fr_vec3 value_at(const fr_plane_equation *field, double x, double y) {
    return fr_add(field->at, fr_add(fr_scale(field->per_x, x), fr_scale(field->per_y, y)));
}

bool fr_faces_coincide(fr_face_planes *known, const fr_plan *plan, uint32_t first_id, uint32_t second_id,
                       double x, double y) {
    const double least_cosine = 0.9995; /* under 2 degrees, as rounding tilts a tiny face */
    fr_face_plane first = plane_of(known, plan, first_id);
    fr_face_plane second = plane_of(known, plan, second_id);
    if (!first.is_face || !second.is_face ||
        fabs(fr_dot(fr_xyz(first.plane), fr_xyz(second.plane))) < least_cosine)
        return false;
    fr_vec3 origin = value_at(&plan->ray_origin, x, y);
    fr_vec3 direction = value_at(&plan->ray_direction, x, y);
    double t = -fr_dot4(first.plane, fr_extend(origin, 1)) / fr_dot(fr_xyz(first.plane), direction);
    fr_vec3 point = fr_add(origin, fr_scale(direction, t));
    double of_placement = 0x1p-22 * fr_length(point); /* a matrix may have come as floats */
    return fabs(fr_dot4(second.plane, fr_extend(point, 1))) <= first.rounding + second.rounding + of_placement;
}
