/* Two parallel eyes, whose frusta are sheared to cross in one plane. Eyes that turned in would disagree about
 * the height of every point off the centre. */
#include "base/job.h"
#include "camera/optional.h"
#include "frusta/camera.h"
#include "math/mat4.h"

static fr_view eye_at(const fr_view *view, double offset, double convergence) {
    fr_mat4 shear = fr_mat4_identity();
    shear.m[0][2] = -offset / convergence;
    fr_view eye = *view;
    eye.view_from_world.m[0][3] -= offset;
    eye.clip_from_view = fr_mat4_multiply(&view->clip_from_view, &shear);
    return eye;
}

/* With no target and nothing in front of the camera, any distance will do. */
static double default_convergence(const fr_view *view) {
    return view->target_distance > 0 ? view->target_distance : 1;
}

bool fr_view_stereo(fr_job *job, const fr_view *view, const fr_stereo *stereo, fr_view eyes[2]) {
    double convergence = fr_given_or(stereo->convergence, default_convergence(view));
    double separation = fr_given_or(stereo->separation, convergence / 30);
    if (!(convergence > 0))
        return fr_fail(job, FR_INVALID_VALUE, "/convergence",
                       "convergence is %g; give the distance at which both eyes agree, more than 0",
                       convergence);
    if (!(separation >= 0))
        return fr_fail(job, FR_INVALID_VALUE, "/separation",
                       "separation is %g; give the distance between the eyes, at least 0", separation);
    for (int i = 0; i < 2; i++) {
        eyes[i] = eye_at(view, (i - 0.5) * separation, convergence);
        fr_mat4 inverse;
        if (!fr_mat4_invert(&eyes[i].clip_from_view, &inverse) ||
            !fr_mat4_invert(&eyes[i].view_from_world, &inverse))
            return fr_fail(job, FR_INVALID_VALUE, "/separation",
                           "separation is too large beside the convergence; about 1/30 of it is comfortable");
    }
    return true;
}
