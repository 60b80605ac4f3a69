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

#define FR_VERSION "1.0.0"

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
 * parent keeps a few large freed blocks for reuse, which spares repeated renders their page faults. */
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
    FR_FILTER_NEAREST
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

/* A camera with nothing left open: what the renderer draws through. */
typedef struct fr_view {
    fr_mat4 view_from_world; /* affine and invertible */
    fr_mat4 clip_from_view;  /* invertible; OpenGL's clip space, -w <= x, y, z <= w */
    fr_rect viewport;        /* may hang over the edges of the frame */
} fr_view;

/* ---- Rendering ---------------------------------------------------------------------------------------- */

enum { FR_MAX_SIDE = 16384 };

/* The caller's arrays, top row first; NULL for each that is not wanted. All but `color` are sampled at the
 * pixel centre from the nearest surface, where a blended surface counts if its alpha is at least 1/2. */
typedef struct fr_frame {
    int width, height;  /* up to FR_MAX_SIDE */
    uint8_t *color;     /* 4 a pixel: sRGB and straight alpha */
    float *depth;       /* distance along the view axis; a miss is 0 */
    float *pseudodepth; /* window z, 0 at near and 1 at far; a miss is 1 */
    float *normal;      /* 3 a pixel: unit, facing the camera; a miss, or a line or point without one, is 0 */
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

#ifdef __cplusplus
}
#endif

#endif
