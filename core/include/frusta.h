/* libfrusta: a scene and a camera in, pixels out, the same on every machine.
 *
 * Space is right-handed, a camera looks down its -z with +y up, and angles are degrees. Pixel (0, 0) is the
 * centre of the top-left pixel, and y runs down. The zero value of an options struct is its default.
 *
 * A function that can fail takes an fr_job, returns false or NULL, and leaves the reason in job->error. The
 * library never prints or exits. Meshes, textures, pools and budgets may be shared between threads; a job
 * belongs to one call at a time. */
#ifndef FRUSTA_H
#define FRUSTA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define FR_API __attribute__((visibility("default")))

/* The version of this header. */
#define FR_VERSION "1.1.0"
/* The version of the library that the program runs with, which may be later. Since 1.1. */
FR_API const char *fr_version(void);

/* ---- Values ------------------------------------------------------------------------------------------- */

typedef struct fr_vec2 {
    double x, y;
} fr_vec2;

typedef struct fr_vec3 {
    double x, y, z;
} fr_vec3;

/* A homogeneous point, or the plane whose inside is where the dot product with (x, y, z, 1) is at least 0. */
typedef struct fr_vec4 {
    double x, y, z, w;
} fr_vec4;

/* Matrices are indexed m[row][column] and multiply column vectors. */
typedef struct fr_mat3 {
    double m[3][3];
} fr_mat3;

typedef struct fr_mat4 {
    double m[4][4];
} fr_mat4;

/* Empty when min.x > max.x. */
typedef struct fr_box {
    fr_vec3 min, max;
} fr_box;

/* Whole pixels, from the top-left corner of the frame. */
typedef struct fr_rect {
    int x, y, width, height;
} fr_rect;

/* Linear light with straight alpha, each 0 to 1. */
typedef struct fr_color {
    float r, g, b, a;
} fr_color;

/* sRGB bytes R, G, B, A with straight alpha; top row first, with no padding between rows. */
typedef struct fr_image {
    int width, height;
    uint8_t *pixels;
} fr_image;

/* The linear colour of sRGB values in 0 to 1. Alpha passes through. */
FR_API fr_color fr_color_from_srgb(double r, double g, double b, double a);

/* ---- Errors, memory, threads -------------------------------------------------------------------------- */

enum {
    FR_OK,
    FR_INVALID_VALUE,
    FR_LIMIT_EXCEEDED,    /* this work is too large, whatever else is running */
    FR_OUT_OF_MEMORY,     /* the memory is taken by other work, or the system has none */
    FR_DEADLINE_EXCEEDED, /* or cancelled */
    FR_FIRST_CALLER_CODE = 64
};

typedef struct fr_error {
    int code;
    char field[256];   /* the path to the value at fault, such as "/projection/near", or "" */
    char message[512]; /* the cause and the cure */
} fr_error;

/* Counts the bytes in use against a limit. What a budget holds also counts in its parent. A budget with no
 * parent keeps freed blocks for reuse, which spares repeated renders their page faults: up to an eighth of its
 * limit and 48 MB, which do not count as in use. */
typedef struct fr_budget fr_budget;

typedef struct fr_budget_options {
    size_t limit; /* bytes; 0 for none */
    fr_budget *parent;
    /* Asked to free memory when `bytes` more would pass the limit; true if it freed any. Any thread. */
    bool (*reclaim)(void *user, size_t bytes);
    /* Asked before every allocation; false makes it fail. Any thread. */
    bool (*admit)(void *user, size_t bytes);
    void *user;
} fr_budget_options;

FR_API fr_budget *fr_budget_create(const fr_budget_options *options);
/* Everything allocated under the budget must be gone. */
FR_API void fr_budget_destroy(fr_budget *budget);
FR_API size_t fr_budget_used(const fr_budget *budget);

/* Worker threads, and the working memory that they reuse from job to job. */
typedef struct fr_pool fr_pool;

typedef struct fr_pool_options {
    int threads;       /* 0 for the CPUs that the process may use, by affinity and cgroup quota */
    fr_budget *budget; /* pays for the working memory */
} fr_pool_options;

FR_API fr_pool *fr_pool_create(const fr_pool_options *options);
FR_API void fr_pool_destroy(fr_pool *pool);
FR_API int fr_pool_threads(const fr_pool *pool);

/* The pixels do not depend on the instruction set. */
typedef enum fr_simd { FR_SIMD_BEST, FR_SIMD_BASELINE, FR_SIMD_AVX2, FR_SIMD_AVX512 } fr_simd;

FR_API bool fr_simd_supported(fr_simd simd);
/* The fastest set that this CPU has. */
FR_API fr_simd fr_simd_best(void);
/* "best", "baseline", "avx2" or "avx512". */
FR_API const char *fr_simd_name(fr_simd simd);

/* The means and bounds of a piece of work. Zeroed, it runs on the calling thread without limits. */
typedef struct fr_job {
    fr_pool *pool;
    fr_budget *budget;
    fr_simd simd;                  /* must be supported */
    double deadline;               /* on the clock of fr_now; 0 for none */
    bool (*cancelled)(void *user); /* polled with the deadline, from any thread */
    void *user;
    fr_error error;
} fr_job;

/* Monotonic seconds. */
FR_API double fr_now(void);

/* ---- Meshes ------------------------------------------------------------------------------------------- */

enum { FR_UV_SETS = 4 };

typedef struct fr_primitives {
    size_t count;
    const uint32_t *indices; /* 3, 2 or 1 vertices for each; NULL takes the vertices in order */
    /* What the `primitive` output reports for each. Triangles with the same number are one polygon, whose
     * diagonals a wireframe leaves out. NULL counts through the triangles, then the lines, then the points. */
    const uint32_t *numbers;
} fr_primitives;

/* The arrays are copied. Each attribute is optional and has one row a vertex. */
typedef struct fr_mesh_desc {
    size_t vertex_count;
    const float *positions;          /* x, y, z */
    const double *precise_positions; /* instead of `positions`, for a model far from its origin */
    const float *normals;            /* x, y, z of any length; a face whose normals are zero is flat */
    const float *tangents;           /* x, y, z and handedness, as in glTF; else derived from the UVs */
    const fr_color *colors;
    const float *uvs[FR_UV_SETS]; /* u, v; (0, 0) is the top-left corner of a texture */
    fr_primitives triangles;      /* front faces run counter-clockwise */
    fr_primitives lines;
    fr_primitives points;
    /* Without `normals`: faces that meet at less than this angle are shaded as one smooth surface, whatever
     * their winding and whether or not they share indices. 0 keeps every face flat. */
    float smooth_angle;
    /* Optional, one a triangle: only faces of the same group are smoothed, and group 0 is flat. */
    const uint32_t *smooth_groups;
    /* The mesh will be drawn many times, so a slower, better preparation pays. The pixels are the same. */
    bool reused;
} fr_mesh_desc;

typedef struct fr_mesh_info {
    size_t triangles, lines, points; /* as drawn */
    size_t dropped;                  /* primitives left out for a position that is not finite */
    size_t repaired;                 /* vertices whose normal, colour or UV was not finite and was replaced */
    bool has_colors, has_uvs;
    bool translucent; /* a vertex colour has an alpha under 1 */
    fr_box bounds;    /* of what is drawn */
} fr_mesh_info;

typedef enum fr_shape {
    FR_SHAPE_BOX,
    FR_SHAPE_SPHERE,
    FR_SHAPE_CYLINDER,
    FR_SHAPE_CONE,
    FR_SHAPE_TORUS,
    FR_SHAPE_PLANE,
    FR_SHAPE_GRID,
    FR_SHAPE_AXES
} fr_shape;

typedef struct fr_mesh fr_mesh;

/* The mesh's memory counts in job->budget, which must outlive it. */
FR_API fr_mesh *fr_mesh_create(fr_job *job, const fr_mesh_desc *desc);
/* A shape within +-1, with normals and UVs. Round ones turn about y; the plane and the grid lie in y = 0; the
 * axes are red, green and blue lines from the origin. */
FR_API fr_mesh *fr_mesh_create_shape(fr_job *job, fr_shape shape);
FR_API void fr_mesh_destroy(fr_mesh *mesh);
FR_API const fr_mesh_info *fr_mesh_describe(const fr_mesh *mesh);

/* ---- Materials and lights ----------------------------------------------------------------------------- */

typedef enum fr_texture_kind {
    FR_TEXTURE_COLOR, /* sRGB: base colour and emission */
    FR_TEXTURE_DATA   /* linear: metal and roughness, normals, occlusion */
} fr_texture_kind;

typedef struct fr_texture fr_texture;

/* Copies the image and builds its mipmaps. The memory counts in job->budget, which must outlive it. */
FR_API fr_texture *fr_texture_create(fr_job *job, const fr_image *image, fr_texture_kind kind);
FR_API void fr_texture_destroy(fr_texture *texture);

typedef enum fr_wrap { FR_WRAP_REPEAT, FR_WRAP_CLAMP, FR_WRAP_MIRROR } fr_wrap;

typedef enum fr_filter {
    FR_FILTER_LINEAR, /* between texels and between mipmaps */
    FR_FILTER_NEAREST,
    /* For a map only: departures from FR_FILTER_LINEAR, which may be joined with |. */
    FR_FILTER_MAG_NEAREST = 2,    /* one texel, where texels are larger than pixels */
    FR_FILTER_MIN_NEAREST = 4,    /* one texel of each mipmap, where they are smaller */
    FR_FILTER_MIPMAP_NEAREST = 8, /* one mipmap instead of two */
    FR_FILTER_MIPMAP_NONE = 16    /* the full image at any distance */
} fr_filter;

/* A texture and the way it is laid on a surface. */
typedef struct fr_map {
    const fr_texture *texture; /* NULL for none */
    fr_wrap wrap_u, wrap_v;
    fr_filter filter;
    int uv_set;
    bool transformed;
    float transform[2][3]; /* when `transformed`: rows that take (u, v, 1) to the texture */
} fr_map;

typedef enum fr_alpha_mode { FR_ALPHA_OPAQUE, FR_ALPHA_MASK, FR_ALPHA_BLEND } fr_alpha_mode;

/* glTF's metallic-roughness model. Start from fr_material_default. */
typedef struct fr_material {
    fr_color color; /* multiplies the vertex colours and the colour map */
    float metallic, roughness;
    float emissive[3]; /* linear; may pass 1 */
    fr_map color_map;
    fr_map metallic_roughness_map; /* roughness in green, metal in blue */
    fr_map normal_map;
    fr_map occlusion_map;
    fr_map emissive_map;
    float normal_scale, occlusion_strength;
    fr_alpha_mode alpha_mode;
    float alpha_cutoff;
    bool unlit; /* lines, and points without normals, always are */
    bool double_sided;
    bool wireframe; /* the edges of the faces, instead of the faces */
    bool edges;     /* creases and borders over the faces, in the colour output only */
    fr_color edge_color;
    float line_width, point_size; /* pixels, up to FR_MAX_PEN_SIZE */
} fr_material;

enum { FR_MAX_PEN_SIZE = 256 };

/* Opaque, double-sided #cccccc; metallic 0, roughness 0.6, cutoff 0.5; lines and points of one pixel. */
FR_API fr_material fr_material_default(void);

typedef enum fr_light_type {
    FR_LIGHT_AMBIENT,
    FR_LIGHT_DIRECTIONAL,
    FR_LIGHT_POINT,
    FR_LIGHT_SPOT
} fr_light_type;

typedef struct fr_light {
    fr_light_type type;
    fr_color color;
    double intensity;  /* at 1, a white matte surface that faces the light at distance 1 is about white */
    fr_vec3 position;  /* point and spot, which fall off with the square of the distance */
    fr_vec3 direction; /* directional and spot: the way that the light travels; not zero */
    double inner_angle, outer_angle; /* spot: from its axis */
} fr_light;

/* ---- Scenes ------------------------------------------------------------------------------------------- */

enum { FR_MAX_CLIP_PLANES = 6 };

typedef struct fr_instance {
    const fr_mesh *mesh;
    const fr_material *material; /* NULL for the default */
    fr_mat4 world_from_model;    /* affine; all zeros for the identity. A mirror keeps faces facing outward. */
    uint32_t id;                 /* the `id` output; 0 for 1 + the instance's index */
    uint32_t first_primitive;    /* added to the mesh's primitive numbers */
} fr_instance;

/* Where depths are equal, the later instance and the later primitive win. */
typedef struct fr_scene {
    const fr_instance *instances;
    size_t instance_count;
    const fr_light *lights; /* NULL for a neutral studio rig that follows the camera */
    size_t light_count;
    fr_vec4 clip_planes[FR_MAX_CLIP_PLANES]; /* in the world */
    size_t clip_plane_count;
} fr_scene;

/* The exact world bounds of every vertex that is drawn. Clip planes are ignored. */
FR_API fr_box fr_scene_bounds(const fr_scene *scene);

/* ---- Cameras ------------------------------------------------------------------------------------------ */

/* A value that is chosen for you unless it is `given`: `.near = {true, 0.1}`. */
typedef struct fr_optional {
    bool given;
    double value;
} fr_optional;

typedef struct fr_optional_vec3 {
    bool given;
    fr_vec3 value;
} fr_optional_vec3;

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

/* Chooses whatever the camera leaves open. `scene` may be NULL. An error's field is the path in a request's
 * camera, such as "/projection/near". */
FR_API bool fr_camera_resolve(fr_job *job, const fr_camera *camera, const fr_scene *scene, fr_rect viewport,
                              fr_view *view);

/* Fills `count` views that circle the target, or else the scene's centre, in azimuth steps of 360 / count.
 * They share one framing and one projection, which suit them all. */
FR_API bool fr_camera_turntable(fr_job *job, const fr_camera *camera, const fr_scene *scene, fr_rect viewport,
                                size_t count, fr_view *views);

typedef struct fr_stereo {
    fr_optional separation;  /* between the eyes; 1/30 of the convergence */
    fr_optional convergence; /* the distance at which both pictures agree; the view's target_distance */
} fr_stereo;

/* The left and right eyes of a view, parallel and in its viewport. An error's field is "/separation" or
 * "/convergence". */
FR_API bool fr_view_stereo(fr_job *job, const fr_view *view, const fr_stereo *stereo, fr_view eyes[2]);

/* ---- Rendering ---------------------------------------------------------------------------------------- */

enum { FR_MAX_SIDE = 16384 };

/* The caller's arrays, top row first; NULL for each that is not wanted. All but `color` are sampled at the
 * pixel centre from the nearest surface, where a blended surface counts if its alpha is at least 1/2. */
typedef struct fr_frame {
    int width, height;  /* up to FR_MAX_SIDE */
    uint8_t *color;     /* 4 a pixel: sRGB and straight alpha */
    float *depth;       /* distance along the view axis; a miss is 0 */
    float *pseudodepth; /* window z, 0 at near and 1 at far; a miss is 1 */
    float *normal;      /* 3 a pixel: unit, facing the camera; a miss is 0 */
    float *position;    /* 3 a pixel: the world point; a miss is NaN */
    uint32_t *id;       /* a miss is 0 */
    int32_t *primitive; /* a miss is -1 */
} fr_frame;

typedef enum fr_raster {
    FR_RASTER_STANDARD,
    FR_RASTER_CLASSIC /* the teaching pipeline's pixel mapping and line stepping, with one sample */
} fr_raster;

typedef enum fr_normal_space { FR_NORMAL_WORLD, FR_NORMAL_CAMERA, FR_NORMAL_OPENCV } fr_normal_space;

typedef struct fr_render_options {
    int samples; /* a pixel, for `color`: 1, 4 or 16; 0 for 4 */
    fr_raster raster;
    fr_normal_space normal_space;
    uint8_t background[4]; /* sRGB and straight alpha */
    bool keep_background;  /* draw over the colours that the frame holds, instead of `background` */
} fr_render_options;

typedef struct fr_render_report {
    bool anything_drawn;
} fr_render_report;

/* Writes every pixel that is in both the viewport and the frame, and no other. `options` and `report` may be
 * NULL. After a failure those pixels are undefined. */
FR_API bool fr_render(fr_job *job, const fr_scene *scene, const fr_view *view, const fr_render_options *options,
                      const fr_frame *frame, fr_render_report *report);

/* Fills the whole frame with the background and with misses, for viewports that leave part of it out. */
FR_API void fr_frame_clear(const fr_frame *frame, const uint8_t background[4]);

/* ---- Photographs -------------------------------------------------------------------------------------- */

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
    FR_DOUBT_REVERSED_Z = 1024    /* or z */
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
