/* What fr_photo_solution holds, and the steps that fill it. */
#ifndef FR_VISION_SOLUTION_H
#define FR_VISION_SOLUTION_H

#include "math/eigen.h"
#include "vision/manhattan/model.h"

/* The standard deviations to each end of an interval that holds 90%. */
#define FR_INTERVAL_DEVIATIONS 1.645

/* How far the principal point of an uncropped photograph usually is from its centre, in the frame's units. */
#define FR_PRINCIPAL_ERROR 0.03

struct fr_photo_solution {
    fr_photo_frame frame;
    fr_vec2 half_size; /* of the photograph, in the frame's units */
    fr_calibration calibration;
    double distortion;       /* as in fr_manhattan */
    fr_symmetric covariance; /* of the model's first FR_CAMERA_UNKNOWNS unknowns */
    fr_interval focal_interval;
    fr_vec2 origin;
    fr_photo_axis axes[3]; /* the lines of each are from fr_alloc */

    /* For measurements: the camera after each of its independent errors, one deviation each way. A camera that
     * loses sight of the plane has FR_DOUBT_PLANE. */
    fr_calibration erring[2 * FR_CAMERA_UNKNOWNS];
    double scale_variance; /* relative, from the pixels of the known lengths */
};

/* How well a person marks a point, in the frame's units. Larger photographs are seldom sharper. */
static inline double fr_marking_error(fr_photo_frame frame) {
    return fmax(0.7 / frame.unit, 0.0015);
}

/* The axes as lines alone: a vanishing point that is given becomes two that meet in it, which `spare` holds. */
void fr_axes_as_lines(fr_photo_frame frame, const fr_photo_axis given[3], fr_segment spare[6],
                      fr_photo_axis lines[3]);

/* Sets the calibration's vanishing points and rms from its camera and the solution's axes. */
void fr_describe_fit(fr_photo_solution *solution);

/* Sets the covariance and the focal interval of a camera that is the least-squares fit of the marks. */
void fr_trust_marks(const fr_photo_marks *marks, fr_photo_solution *solution);

/* Sets the calibration but for its plane, the distortion, the covariance and the focal interval; and adds the
 * edges that were used to the axes. */
bool fr_solve_with_edges(fr_job *job, const fr_photo_marks *marks, const fr_photo_options *options,
                         fr_photo_solution *solution);

/* Sets `erring` and `scale_variance`, once the plane has been placed by the same marks. */
bool fr_prepare_measurements(fr_job *job, const fr_photo_marks *marks, const fr_photo_options *options,
                             fr_photo_solution *solution);

#endif
