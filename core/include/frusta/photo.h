/* The geometry of photographs: homographies, calibration and warps. */
#ifndef FRUSTA_PHOTO_H
#define FRUSTA_PHOTO_H

#include <frusta/camera.h>
#include <frusta/material.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct fr_optional_vec2 {
    bool given;
    fr_vec2 value;
} fr_optional_vec2;

typedef enum fr_homography_model {
    FR_HOMOGRAPHY_PROJECTIVE, /* needs 4 pairs */
    FR_HOMOGRAPHY_AFFINE      /* needs 3 */
} fr_homography_model;

typedef struct fr_homography {
    fr_mat3 matrix, inverse; /* each scaled so that its last number is 1, unless that is 0 */
    double rms;              /* of the distances from the mapped points to their partners */
    bool fragile;            /* the points are nearly collinear, so a small error in them changes it greatly */
} fr_homography;

/* The map that takes each of `from` nearest to its partner in `to`. An error's field is "/from" or "/to". */
FR_API bool fr_homography_fit(fr_job *job, fr_homography_model model, const fr_vec2 *from, const fr_vec2 *to,
                              size_t count, fr_homography *homography);

/* Not finite for a point that maps to infinity. */
FR_API fr_vec2 fr_homography_apply(const fr_mat3 *matrix, fr_vec2 point);

typedef struct fr_segment {
    fr_vec2 from, to;
} fr_segment;

/* How a world axis shows in a photograph: two or more lines, or their vanishing point. Zeroed, it does not. */
typedef struct fr_photo_axis {
    const fr_segment *lines; /* most of them, or else the first, give the positive direction */
    size_t line_count;
    fr_optional_vec2 point;
    bool away; /* the positive axis runs away from `point` */
} fr_photo_axis;

/* Between the pixels of two points on the plane z = 0. */
typedef struct fr_known_length {
    fr_segment segment;
    double length;
} fr_known_length;

/* What is marked in a photograph, in its pixels. Two of the axes are enough. */
typedef struct fr_photo_marks {
    int width, height;
    fr_photo_axis axes[3];
    fr_optional_vec2 principal_point; /* the centre */
    bool estimate_principal_point;    /* instead, from three finite vanishing points */
    fr_optional focal_length;         /* needed unless two vanishing points are finite */
    fr_optional_vec2 origin;          /* of the world; the principal point */
    const fr_known_length *lengths;   /* without any, the origin is 1 from the eye */
    size_t length_count;
} fr_photo_marks;

/* Reasons to trust a calibration less. */
enum {
    FR_DOUBT_FOCAL_LENGTH = 1,    /* the marks barely fix it */
    FR_DOUBT_PRINCIPAL_POINT = 2, /* likewise */
    FR_DOUBT_ROTATION = 4,        /* likewise */
    FR_DOUBT_FIT = 8,             /* no camera fits the marks well */
    FR_DOUBT_DIRECTION = 16,      /* some lines of an axis run against the rest */
    FR_DOUBT_SCALE = 32,          /* the known lengths disagree */
    FR_DOUBT_PLANE = 64,          /* the plane z = 0 is seen edge-on, and `homography` is NaN */
    FR_DOUBT_EVEN_SPLIT = 128,    /* half the lines of an axis run each way, and the first was followed */
    FR_DOUBT_REVERSED_X = 256,    /* the axes were left-handed, so x was reversed */
    FR_DOUBT_REVERSED_Y = 512,    /* or y */
    FR_DOUBT_REVERSED_Z = 1024,   /* or z */
    /* Only fr_photo_solve raises the rest. */
    FR_DOUBT_WIDE_INTERVAL = 2048,   /* that of the focal length is over 30% of it */
    FR_DOUBT_PRIOR_OVERRULED = 4096, /* the lines show another focal length than the expected one */
    FR_DOUBT_PRIOR_ONLY = 8192,      /* the lines do not fix the focal length, so it is the expected one */
    FR_DOUBT_NO_STRUCTURE = 16384,   /* no lines fix the rotation, so the camera is taken to be level */
    FR_DOUBT_EDGES_DISAGREE = 32768  /* with the marks, which were followed */
};

typedef struct fr_calibration {
    fr_camera camera;            /* with FR_POSE_EXTRINSICS and FR_PROJECTION_INTRINSICS */
    fr_vec2 vanishing_points[3]; /* of the marks, or of the camera for an axis without any; NaN at infinity */
    fr_mat3 homography;          /* pixels to the plane z = 0; w is above 0 on this side of its horizon */
    fr_vec2 scale;               /* what the lengths stretched that plane by, along x and y */
    double rms;                  /* pixels between the ends of the lines and the camera's own lines */
    unsigned doubts;
} fr_calibration;

/* An error's field is the path in a request, such as "/axes/x/lines/1". */
FR_API bool fr_calibrate(fr_job *job, const fr_photo_marks *marks, fr_calibration *calibration);

/* The length on the plane z = 0 between two pixels. An error's field is "/from", "/to" or "". */
FR_API bool fr_measure(fr_job *job, const fr_calibration *calibration, fr_segment segment, double *length);

/* ---- A camera from the photograph alone, and how far to trust it. Since 1.1. --------------------------- */

/* The straight edges of a photograph, from the longest. Any thread may use them. */
typedef struct fr_edges fr_edges;

/* NULL with the job's error set. A picture with no straight edge is no error. */
FR_API fr_edges *fr_edges_find(fr_job *job, const fr_image *image);
FR_API void fr_edges_destroy(fr_edges *edges);
FR_API size_t fr_edges_count(const fr_edges *edges);
FR_API fr_segment fr_edges_segment(const fr_edges *edges, size_t index);

typedef struct fr_photo_options {
    size_t size; /* sizeof(fr_photo_options) */
    /* With these, any marks are enough, or none. The marks bind the camera, and the edges sharpen it. */
    const fr_edges *edges;
    double expected_focal_length; /* in pixels, as from EXIF; the edges may overrule it. 0 for none. */
    /* Known heights, each from a pixel on the plane z = 0 to one straight above or below it. In an error's
     * field they are numbered on from the marks' lengths. */
    const fr_known_length *heights;
    size_t height_count;
    /* A camera that is known already, with FR_POSE_EXTRINSICS and FR_PROJECTION_INTRINSICS. It is kept, but for
     * an origin or lengths that are given, and the marked lines only say how far to trust it. */
    const fr_camera *camera;
} fr_photo_options;

/* It holds the truth nine times in ten. `high` may be infinite. */
typedef struct fr_interval {
    double low, high;
} fr_interval;

/* A calibration with its uncertainty. It refers to nothing that it was made from. */
typedef struct fr_photo_solution fr_photo_solution;

/* From marks alone the calibration is that of fr_calibrate. `options` may be NULL. NULL with the job's error
 * set if nothing fixes a camera. */
FR_API fr_photo_solution *fr_photo_solve(fr_job *job, const fr_photo_marks *marks,
                                         const fr_photo_options *options);
FR_API void fr_photo_solution_destroy(fr_photo_solution *solution);

FR_API const fr_calibration *fr_photo_calibration(const fr_photo_solution *solution);
FR_API fr_interval fr_photo_focal_interval(const fr_photo_solution *solution);
/* The pixel of the world's origin. With edges, its default is on the ground, low in the middle. */
FR_API fr_vec2 fr_photo_origin(const fr_photo_solution *solution);
/* The marks of the axis 0, 1 or 2, and then the longest edges that run along it, in its positive direction. */
FR_API fr_photo_axis fr_photo_used_axis(const fr_photo_solution *solution, int axis);
/* OpenCV's k1, which straightened the edges; 0 without edges. The calibration's camera leaves it out. */
FR_API double fr_photo_distortion(const fr_photo_solution *solution);
/* The axis along which one more line would narrow the focal interval most, and where; or -1 if none would. */
FR_API int fr_photo_best_next_line(const fr_photo_solution *solution, fr_segment *line);

/* As fr_measure. If `vertical`, it is a height: `from` is on the plane z = 0, and `to` straight above it. */
FR_API bool fr_photo_measure(fr_job *job, const fr_photo_solution *solution, fr_segment segment, bool vertical,
                             double *length, fr_interval *interval);

typedef enum fr_upright_fit {
    FR_UPRIGHT_WHOLE, /* all of the photograph shows, with background around it */
    FR_UPRIGHT_CROP   /* the photograph fills the result */
} fr_upright_fit;

/* The matrix for fr_warp that makes the world's z vertical, as if the camera had been held level. The camera is
 * a calibration's. Only the sizes of the images are used. */
FR_API bool fr_upright(fr_job *job, const fr_camera *camera, const fr_image *source, const fr_image *result,
                       fr_upright_fit fit, fr_mat3 *result_from_source);

typedef struct fr_warp_options {
    /* Linear averages the source, in linear light, wherever it shrinks. Nearest never mixes two pixels. */
    fr_filter filter;
    uint8_t background[4]; /* sRGB and straight alpha; around the source, and behind it */
    /* Where the map's horizon crosses the source, only one side is drawn: the side of this source point, or
     * else the one that the result shows, or else the one that is not mirrored. */
    fr_optional_vec2 front;
} fr_warp_options;

/* Fills `result`, whose size and pixels are the caller's, with the source moved by the matrix, which maps pixel
 * coordinates. Nothing fades where an edge of the source meets one of the result. `options` may be NULL. */
FR_API bool fr_warp(fr_job *job, const fr_image *source, const fr_mat3 *result_from_source,
                    const fr_warp_options *options, const fr_image *result);

#ifdef __cplusplus
}
#endif

#endif
