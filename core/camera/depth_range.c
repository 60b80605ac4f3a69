#include "camera/depth_range.h"

#include "camera/optional.h"
#include "math/mat4.h"
#include "scene/extent.h"

static const fr_range WITHOUT_SCENE = {0.1, 1000};

/* How far from the eye a point in view can be, for each unit of its depth. */
static double longest_ray(const fr_frustum *frustum, const fr_mat4 *world_from_view) {
    fr_sides sides = fr_frustum_sides(frustum, 0);
    double longest = 0;
    for (int corner = 0; corner < 4; corner++) {
        fr_vec3 ray = fr_sides_step(&sides, (fr_vec3){corner % 2 ? 1 : -1, corner / 2 ? 1 : -1, 1});
        longest = fmax(longest, fr_length(fr_mat4_direction(world_from_view, ray)));
    }
    return longest;
}

static double distance_to_box(const fr_snapshot *scene, fr_vec3 point) {
    static const fr_vec3 outward[6] = {{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}};
    double distance = 0;
    for (int i = 0; i < 6; i++)
        distance =
            fmax(distance, -fr_snapshot_reach_bound(scene, fr_extend(outward[i], -fr_dot(outward[i], point))));
    return distance;
}

/* For an eye with parts of the scene beside or behind it. Each instance's box keeps it some way off, unless the
 * eye is in that box too: then only a plane that is very near for the instance's size is safe. */
static double near_among(fr_subject *subject, const fr_mat4 *view_from_world, const fr_frustum *frustum) {
    fr_mat4 world_from_view;
    if (!fr_mat4_invert(view_from_world, &world_from_view))
        return NAN;
    fr_vec3 eye = fr_xyz(fr_mat4_column(&world_from_view, 3));
    double ray = longest_ray(frustum, &world_from_view);
    fr_vec4 backward = fr_mat4_row(view_from_world, 2);
    fr_vec4 forward = fr_scale4(backward, -1);
    double near = INFINITY;
    for (size_t i = 0; i < subject->scene->instance_count && fr_subject_go_on(subject); i++) {
        fr_snapshot one = {.instances = subject->scene->instances + i, .instance_count = 1};
        double farthest = fr_snapshot_reach_bound(&one, forward);
        if (!(farthest > 0))
            continue;
        double nearest = fmax(-fr_snapshot_reach_bound(&one, backward), distance_to_box(&one, eye) / ray);
        near = fmin(near,
                    nearest > 1e-9 * farthest ? nearest / 2 : fr_clamp(0.01, 1e-9 * farthest, 1e-4 * farthest));
    }
    return near;
}

static double perspective_near(fr_subject *subject, const fr_mat4 *view_from_world, const fr_frustum *frustum,
                               fr_range depths) {
    if (depths.low > 1e-4 * depths.high)
        return 0.9 * depths.low;
    double near = INFINITY;
    for (size_t turn = 0; turn < subject->turns; turn++) {
        fr_mat4 turned = fr_subject_circle(subject, view_from_world, turn, subject->turns);
        near = fmin(near, near_among(subject, &turned, frustum));
    }
    return fmax(near, 1e-12 * depths.high); /* any less, and the matrix could not hold the far plane */
}

static fr_range fitted_range(fr_subject *subject, const fr_mat4 *view_from_world, const fr_frustum *frustum) {
    if (!subject->scene)
        return WITHOUT_SCENE;
    fr_range depths = fr_subject_depths(subject, view_from_world);
    if (frustum->parallel) {
        /* What lies in the eye's own plane is drawn, and what is behind it is not. */
        double hair = 1e-6 * subject->size + 1e-12 * fabs(depths.high);
        double room = 0.1 * subject->size + hair;
        return (fr_range){depths.low >= -hair ? depths.low - room : -hair, depths.high + room};
    }
    if (!(depths.high > 0))
        return WITHOUT_SCENE;
    return (fr_range){frustum->near.given ? 0 : perspective_near(subject, view_from_world, frustum, depths),
                      1.1 * depths.high};
}

void fr_choose_depth_range(fr_subject *subject, const fr_mat4 *view_from_world, fr_frustum *frustum) {
    if (frustum->matrix || (frustum->near.given && frustum->far.given))
        return;
    fr_range range = fitted_range(subject, view_from_world, frustum);
    if (subject->visible) {
        fr_subject all = fr_subject_widened(subject);
        fr_range wide = fitted_range(&all, view_from_world, frustum);
        subject->stopped = all.stopped;
        range = (fr_range){fmin(range.low, wide.low), fmax(range.high, wide.high)};
        if (!frustum->parallel) /* past what the matrix can hold, it is the outliers that give way */
            range.high = fmin(range.high, 1e12 * fr_given_or(frustum->near, range.low));
    }
    double near = frustum->near.given ? frustum->near.value : range.low;
    double far = frustum->far.given ? frustum->far.value : range.high;
    /* The whole scene is on the wrong side of one plane; the other only has to make a valid view. */
    if (!(near < far) && frustum->far.given)
        near = frustum->parallel ? far - fabs(far) - subject->size : far / 1000;
    else if (!(near < far))
        far = near + fabs(near) + subject->size;
    frustum->near.value = near;
    frustum->far.value = far;
}
