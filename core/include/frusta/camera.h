/* Cameras as people describe them, and views, which leave nothing open. */
#ifndef FRUSTA_CAMERA_H
#define FRUSTA_CAMERA_H

#include <frusta/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Each sets an orbit's azimuth and elevation, and makes orthographic the default projection. */
typedef enum fr_named_view {
    FR_VIEW_NONE,
    FR_VIEW_FRONT,
    FR_VIEW_RIGHT,
    FR_VIEW_BACK,
    FR_VIEW_LEFT,
    FR_VIEW_TOP,
    FR_VIEW_BOTTOM,
    FR_VIEW_ISOMETRIC,
    FR_VIEW_DIMETRIC
} fr_named_view;

/* A distance or target left out is chosen so that the scene fills the viewport, centred and whole. */
typedef struct fr_orbit {
    fr_named_view view;
    fr_optional azimuth;   /* 30; 0 is in front, on +z for y-up and on -y for z-up, and it grows toward +x */
    fr_optional elevation; /* 20 */
    fr_optional distance;
    fr_optional_vec3 target;
    fr_optional_vec3 up; /* +y, or +z by the camera's `z_up` */
    fr_optional margin;  /* 0.05 of the viewport at each side */
} fr_orbit;

typedef enum fr_pose_type {
    FR_POSE_AUTOMATIC,  /* `orbit`, but from the front if oblique, and R = I, t = 0 with intrinsics */
    FR_POSE_ORBIT,      /* `orbit` */
    FR_POSE_LOOK_AT,    /* `eye`, `target`, `up` */
    FR_POSE_ANGLES,     /* `eye`, `heading`, `pitch`, `roll` */
    FR_POSE_VIEW_PLANE, /* `vrp`, `vpn`, and `up` for the vup; needs FR_PROJECTION_WINDOW */
    FR_POSE_EXTRINSICS, /* `rotation`, `translation` */
    FR_POSE_MATRIX      /* `view_matrix` */
} fr_pose_type;

typedef enum fr_move_type { FR_MOVE_SLIDE, FR_MOVE_ROLL, FR_MOVE_PITCH, FR_MOVE_YAW } fr_move_type;

/* Along or about the camera's own axes. Positive pitch looks up, and positive yaw turns left. */
typedef struct fr_move {
    fr_move_type type;
    fr_vec3 slide; /* right, up, backward */
    double angle;
} fr_move;

typedef enum fr_projection_type {
    FR_PROJECTION_DEFAULT,      /* perspective, or orthographic for a named view */
    FR_PROJECTION_PERSPECTIVE,  /* `fov_y`, `aspect` */
    FR_PROJECTION_FRUSTUM,      /* `bounds` on the near plane, as glFrustum; needs `near` */
    FR_PROJECTION_ORTHOGRAPHIC, /* `bounds`, or `height`, or neither to fit the scene */
    FR_PROJECTION_OBLIQUE,      /* the same, with `angle` and `ratio` */
    FR_PROJECTION_INTRINSICS,   /* `intrinsics` */
    FR_PROJECTION_WINDOW,       /* `bounds` at `focal_length`; `front` and `back` for `near` and `far` */
    FR_PROJECTION_MATRIX        /* `matrix`, which holds its own near and far planes */
} fr_projection_type;

typedef struct fr_bounds {
    bool given;
    double left, right, bottom, top;
} fr_bounds;

/* OpenCV's camera matrix, in the viewport's pixels. */
typedef struct fr_intrinsics {
    double fx, fy, cx, cy, skew;
} fr_intrinsics;

typedef struct fr_projection {
    fr_projection_type type;
    /* Left out, they cut nothing visible in front of the camera; with no scene they are 0.1 and 1000. */
    fr_optional near, far;
    fr_optional fov_y, aspect; /* 40, and the viewport's */
    fr_bounds bounds;
    fr_optional height;
    /* 45 and 1. A point d behind the target's plane moves by d * ratio toward `angle`. */
    fr_optional angle, ratio;
    fr_intrinsics intrinsics;
    double focal_length;
    fr_optional front, back; /* from the image plane toward the eye, so near = focal_length - front */
    fr_mat4 matrix;          /* camera to OpenGL's clip space */
} fr_projection;

/* A pose, moves and a projection; each type reads only the fields that it names. Zeroed, it is a perspective
 * camera that frames the scene. */
typedef struct fr_camera {
    fr_pose_type pose;
    fr_orbit orbit;
    bool z_up; /* the scene stands on z, as STL and 3MF files do: the default for orbits and turntables */
    fr_vec3 eye;
    fr_optional_vec3 target; /* without it the camera looks down -z */
    fr_optional_vec3 up;     /* +y, which gives way to z when the camera looks along it */
    double heading, pitch, roll;
    fr_vec3 vrp, vpn;     /* the origin of the image plane, and its normal toward the eye */
    fr_mat3 rotation;     /* OpenCV's world-to-camera R; near the origin, rounding in it is mended */
    fr_vec3 translation;  /* and t */
    fr_mat4 view_matrix;  /* world to camera; affine */
    const fr_move *moves; /* in order, after an orbit has framed the scene */
    size_t move_count;
    fr_projection projection;
} fr_camera;

/* A camera with nothing left open. The renderer reads the first three fields. */
typedef struct fr_view {
    fr_mat4 view_from_world; /* affine and invertible */
    fr_mat4 clip_from_view;  /* invertible; OpenGL's clip space, -w <= x, y, z <= w */
    fr_rect viewport;        /* may hang over the edges of the frame */
    double near, far;        /* along the view axis; not finite where a matrix has no such plane */
    double target_distance;  /* along the view axis, to the target or else the scene's centre; 0 for neither */
    double focal_length;     /* of a window projection; 0 for any other */
} fr_view;

typedef enum fr_lens_model {
    FR_LENS_DISTORTION, /* OpenCV's k1, k2, p1, p2, k3, k4, k5, k6, s1, s2, s3, s4 */
    FR_LENS_FISHEYE     /* the k1 to k4 of OpenCV's fisheye model, whose angles go on past 90 degrees */
} fr_lens_model;

/* A real lens on a view that was made from intrinsics. Each pixel then shows the ray that the model maps to it,
 * and is a miss where the model has folded back. Start with `fr_lens lens = {sizeof lens}`. Since 1.1. */
typedef struct fr_lens {
    size_t size;
    fr_lens_model model;
    double coefficients[12];
    /* A fisheye may look backward, so these stand in for the view's planes. Left out, they cut nothing. */
    fr_optional near, far;
} fr_lens;

typedef struct fr_stereo {
    fr_optional separation;  /* between the eyes; 1/30 of the convergence */
    fr_optional convergence; /* the distance at which both pictures agree; the view's target_distance */
} fr_stereo;

/* The left and right eyes of a view, parallel and in its viewport. An error's field is "/separation" or
 * "/convergence". */
FR_API bool fr_view_stereo(fr_job *job, const fr_view *view, const fr_stereo *stereo, fr_view eyes[2]);

#ifdef __cplusplus
}
#endif

#endif
