/* The scenes of release 1.0: plain structs, drawn in one call. They stay as they are, and gain nothing new. */
#ifndef FRUSTA_V1_H
#define FRUSTA_V1_H

#include <frusta/draw.h>
#include <frusta/material.h>
#include <frusta/mesh.h>

#ifdef __cplusplus
extern "C" {
#endif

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

/* Opaque, double-sided #cccccc; metallic 0, roughness 0.6, cutoff 0.5; lines and points of one pixel. */
FR_API fr_material fr_material_default(void);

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

/* Chooses whatever the camera leaves open. `scene` may be NULL. An error's field is the path in a request's
 * camera, such as "/projection/near". */
FR_API bool fr_camera_resolve(fr_job *job, const fr_camera *camera, const fr_scene *scene, fr_rect viewport,
                              fr_view *view);

/* Fills `count` views that circle the target, or else the scene's centre, in azimuth steps of 360 / count.
 * They share one framing and one projection, which suit them all. */
FR_API bool fr_camera_turntable(fr_job *job, const fr_camera *camera, const fr_scene *scene, fr_rect viewport,
                                size_t count, fr_view *views);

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
