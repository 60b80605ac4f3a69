#include "camera/conventions.h"

#include "camera/clip.h"
#include "camera/pose.h"
#include "camera/sides.h"
#include "math/elementary.h"
#include "math/mat3.h"

static const fr_mat3 NO_MATRIX = {{{NAN}}};

/* Looking straight up or down, heading and roll turn about the same axis, and heading takes it all. */
static void find_angles(fr_conventions *c) {
    double level = sqrt(c->n.x * c->n.x + c->n.z * c->n.z);
    bool vertical = level < 1e-9;
    c->heading = vertical ? fr_atan2(-c->u.z, c->u.x) : fr_atan2(c->n.x, c->n.z);
    c->pitch = fr_atan2(-c->n.y, vertical ? 0 : level);
    c->roll = vertical ? 0 : fr_atan2(c->u.y, c->v.y);
}

/* Only a pinhole at the eye that looks down -z, with level rows of pixels, has a K. */
static fr_mat3 camera_matrix(const fr_view *view) {
    fr_sides s = fr_matrix_sides(&view->clip_from_view);
    if (s.w.x != 0 || s.w.y != 0 || !(s.w.z < 0) || s.x.w != 0 || s.y.w != 0 || s.w.w != 0 || s.y.x != 0)
        return NO_MATRIX;
    fr_rect viewport = {0, 0, view->viewport.width, view->viewport.height};
    fr_mat4 m = fr_viewport_matrix(viewport, FR_RASTER_STANDARD);
    return (fr_mat3){{{m.m[0][0] * s.x.x, -m.m[0][0] * s.x.y, m.m[0][3] - m.m[0][0] * s.x.z},
                      {0, -m.m[1][1] * s.y.y, m.m[1][3] - m.m[1][1] * s.y.z},
                      {0, 0, 1}}};
}

fr_conventions fr_conventions_of(const fr_pipeline *pipeline) {
    const fr_view *view = &pipeline->view;
    fr_mat3 axes = fr_mat3_from_mat4(&pipeline->world_from_view);
    fr_mat4 opencv_from_world = fr_swap_opencv_axes(&view->view_from_world);
    fr_conventions c = {.eye = fr_xyz(fr_mat4_column(&pipeline->world_from_view, 3)),
                        .u = fr_unit(fr_mat3_column(&axes, 0)),
                        .v = fr_unit(fr_mat3_column(&axes, 1)),
                        .n = fr_unit(fr_mat3_column(&axes, 2)),
                        .canonical_from_world =
                            fr_mat4_multiply(&pipeline->canonical_from_view, &view->view_from_world),
                        .canonical_focal_length = view->focal_length > 0 ? view->focal_length / view->far : NAN,
                        .k = camera_matrix(view),
                        .rotation = fr_mat3_from_mat4(&opencv_from_world),
                        .translation = fr_xyz(fr_mat4_column(&opencv_from_world, 3))};
    find_angles(&c);
    /* A view matrix may scale or mirror, which neither angles nor R can say. */
    if (fr_mat3_orthonormal_error(&c.rotation) > FR_ROTATION_TOLERANCE ||
        fr_mat3_determinant(&c.rotation) < 0) {
        c.heading = c.pitch = c.roll = c.translation.x = NAN;
        c.rotation = NO_MATRIX;
    }
    for (int i = 0; i < 6; i++) {
        fr_vec4 plane = fr_mat4_pull_plane(&view->view_from_world,
                                           fr_mat4_pull_plane(&view->clip_from_view, fr_clip_volume[i]));
        c.planes[i] = fr_scale4(plane, 1 / fr_length(fr_xyz(plane)));
    }
    return c;
}
