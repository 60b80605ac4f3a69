/* What a camera has to take in: a scene, as it stands or in every position of a turntable. */
#ifndef FR_CAMERA_SUBJECT_H
#define FR_CAMERA_SUBJECT_H

#include "camera/bulk.h"

typedef struct fr_subject {
    fr_job *job;
    const fr_snapshot *scene; /* NULL if nothing is drawn */
    fr_vec3 center;
    double size;  /* the diagonal of its box; never 0 */
    size_t turns; /* the positions that are measured */
    fr_vec3 pivot, axis;
    bool stopped; /* by the job's deadline, whose error is set; what was measured since is worthless */
    const fr_extent *visible; /* if there is more to see than `scene`, which is then only what is framed */
} fr_subject;

/* With one position. It refers to `bulk`. */
fr_subject fr_subject_of(fr_job *job, const fr_bulk *bulk);

/* The same subject with all that is visible, which no plane may cut. */
fr_subject fr_subject_widened(const fr_subject *subject);

/* The view matrix after the camera has gone a share of the way round the pivot. */
fr_mat4 fr_subject_circle(const fr_subject *subject, const fr_mat4 *view_from_world, size_t step, size_t steps);

/* False once the deadline has passed. */
bool fr_subject_go_on(fr_subject *subject);

/* The greatest value over the scene, in every position, of a plane's equation in camera space. */
double fr_subject_reach(fr_subject *subject, const fr_mat4 *view_from_world, fr_vec4 plane);

typedef struct fr_range {
    double low, high;
} fr_range;

/* The least value, too. */
fr_range fr_subject_range(fr_subject *subject, const fr_mat4 *view_from_world, fr_vec4 plane);
/* The range of the distance along the view axis. */
fr_range fr_subject_depths(fr_subject *subject, const fr_mat4 *view_from_world);

#endif
