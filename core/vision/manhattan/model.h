/* A camera in a world whose edges run along three perpendicular axes (Coughlan and Yuille's "Manhattan world"),
 * with the ways in which real lenses and buildings depart from that. Lengths are in the units of the
 * photograph's frame, and angles in radians. */
#ifndef FR_VISION_MANHATTAN_MODEL_H
#define FR_VISION_MANHATTAN_MODEL_H

#include <math.h>

#include "math/elementary.h"
#include "vision/vanishing.h"

typedef struct fr_manhattan {
    fr_mat3 rotation; /* OpenCV's R */
    double focal;
    fr_vec2 principal_point;
    double distortion; /* a point at radius r would be at r (1 + distortion r^2) through a perfect lens */
    fr_vec2 leans[3];  /* of each axis's edges, toward the next axis and the one after */
} fr_manhattan;

/* The places of a small change of the model in a vector. */
enum {
    FR_UNKNOWN_TURN = 0,  /* a rotation vector in the camera's frame */
    FR_UNKNOWN_FOCAL = 3, /* its logarithm */
    FR_UNKNOWN_PRINCIPAL = 4,
    FR_CAMERA_UNKNOWNS = 6,
    FR_UNKNOWN_DISTORTION = 6,
    FR_UNKNOWN_LEANS = 7,
    FR_UNKNOWNS = 13
};

/* The normal equations of one axis's lines, in its homogeneous vanishing point and the distortion. */
typedef struct fr_axis_equations {
    double matrix[4][4]; /* the lower triangle */
    double gradient[4];
} fr_axis_equations;

typedef struct fr_normal_equations {
    double matrix[FR_UNKNOWNS][FR_UNKNOWNS];
    double gradient[FR_UNKNOWNS];
} fr_normal_equations;

/* The factor by which a change of its logarithm grows a value. */
static inline double fr_growth(double change) {
    return fr_pow(2.718281828459045, change);
}

/* Nearly the logarithm of a / b: 2% more at a ratio of 2. */
static inline double fr_change_between(double a, double b) {
    return (a - b) / sqrt(a * b);
}

/* The camera has FR_POSE_EXTRINSICS and FR_PROJECTION_INTRINSICS, with square pixels. */
fr_manhattan fr_manhattan_of_camera(fr_photo_frame frame, const fr_camera *camera);

/* Homogeneous, and signed as the picture of the positive axis. */
void fr_manhattan_points(const fr_manhattan *model, fr_vec3 points[3]);

void fr_manhattan_move(fr_manhattan *model, const double change[FR_UNKNOWNS]);

/* Gathers the axes' equations into those of the model's unknowns. */
fr_normal_equations fr_manhattan_equations(const fr_manhattan *model, const fr_axis_equations axes[3]);

/* Replaces the lower triangle by its Cholesky factor. False unless the matrix is positive definite. */
bool fr_equations_factor(fr_normal_equations *equations);

/* Multiplies a vector by the inverse of a matrix that has been factored. */
void fr_equations_solve(const fr_normal_equations *factored, double vector[FR_UNKNOWNS]);

#endif
