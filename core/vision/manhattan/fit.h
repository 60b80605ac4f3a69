/* Fitting the model to found edges, marked lines and what is expected of a camera, all at once. */
#ifndef FR_VISION_MANHATTAN_FIT_H
#define FR_VISION_MANHATTAN_FIT_H

#include "vision/manhattan/evidence.h"

/* The standard error of a value that is given. */
#define FR_FIXED 1e-7

/* An error is a standard deviation, and lengths are in the frame's units. */
typedef struct fr_manhattan_problem {
    fr_photo_frame frame;
    fr_evidence evidence;
    const fr_photo_axis *marked; /* three axes, of lines alone */
    double mark_error;           /* of their ends */
    double focal, focal_error;   /* the error is that of the logarithm */
    fr_vec2 principal_point;
    double principal_error;
} fr_manhattan_problem;

typedef struct fr_manhattan_fit {
    fr_manhattan model;
    double score;
} fr_manhattan_fit;

/* The logarithm of the model's posterior probability, but for a constant. */
double fr_manhattan_score(const fr_manhattan_problem *problem, const fr_manhattan *model);

/* The sum of the squares of the lines' misses, once they are straightened. */
double fr_marks_squared_miss(fr_photo_frame frame, const fr_photo_axis *axis, fr_vec3 point, double distortion);

/* The root mean square of those misses over all three axes, in pixels; 0 if there are no lines. */
double fr_marks_rms(fr_photo_frame frame, const fr_photo_axis axes[3], const fr_vec3 points[3],
                    double distortion);

/* Adds a line whose miss has this weight. */
void fr_axis_add_line(fr_axis_equations *equations, fr_photo_frame frame, fr_segment line, fr_vec3 point,
                      double distortion, double weight);

/* Factored; the inverse of their matrix is the model's covariance. False if nothing fixes some unknown. */
bool fr_manhattan_linearize(const fr_manhattan_problem *problem, const fr_manhattan *model,
                            fr_normal_equations *equations);

/* Takes at most so many Gauss-Newton steps. Fails only for lack of time. */
bool fr_manhattan_refine(fr_job *job, const fr_manhattan_problem *problem, int steps, fr_manhattan *model);

#endif
