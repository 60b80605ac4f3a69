/* Drawing a view into arrays. */
#ifndef FRUSTA_DRAW_H
#define FRUSTA_DRAW_H

#include <frusta/camera.h>
#include <frusta/look.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { FR_MAX_SIDE = 16384, FR_MAX_CLIP_PLANES = 6 };

/* What a drawing can give for each pixel. All but the colour are sampled at the pixel's centre from the nearest
 * surface, where a blended surface counts if its alpha is at least 1/2. Later releases add more at the end. */
typedef enum fr_output {
    FR_OUTPUT_COLOR,           /* 4 uint8_t: sRGB and straight alpha */
    FR_OUTPUT_DEPTH,           /* float: the distance along the view axis; a miss is 0 */
    FR_OUTPUT_PSEUDODEPTH,     /* float: window z, 0 at near and 1 at far; a miss is 1 */
    FR_OUTPUT_NORMAL,          /* 3 floats: unit, facing the camera; a miss is 0 */
    FR_OUTPUT_POSITION,        /* 3 floats: the point in the world; a miss is NaN */
    FR_OUTPUT_ID,              /* uint32_t: the object; a miss is 0 */
    FR_OUTPUT_PRIMITIVE,       /* int32_t: the primitive's number; a miss is -1 */
    FR_OUTPUT_DISTANCE,        /* float: from the eye, along the ray; a miss is 0 */
    FR_OUTPUT_PART,            /* int32_t: the index among its model's parts; a miss is -1 */
    FR_OUTPUT_OBJECT_POSITION, /* 3 floats: the point in the space of the node that has its id; a miss is NaN */
    FR_OUTPUT_FLOW, /* 2 floats: pixels from here to where the point is in the next frame; a miss is NaN */
    /* The last two are for each of fr_world_objects in turn. */
    FR_OUTPUT_AMODAL,      /* a picture of uint8_t: 1 where the object would show if it were alone */
    FR_OUTPUT_ANNOTATIONS, /* an fr_annotation */
    FR_OUTPUT_COUNT
} fr_output;

enum { FR_MAX_OUTPUTS = 32 };

/* A box around no pixels is four times -1. */
typedef struct fr_annotation {
    uint32_t id;
    int32_t visible_pixels, amodal_pixels;
    fr_rect visible_box, amodal_box;
} fr_annotation;

/* The caller's arrays by output, top row first, and NULL for each that is not wanted. Since 1.1. */
typedef struct fr_target {
    int width, height; /* up to FR_MAX_SIDE */
    void *arrays[FR_MAX_OUTPUTS];
} fr_target;

/* Fills all pixels, but not the outputs for each object, with the background and with misses, for viewports
 * that leave part of it out. */
FR_API void fr_target_clear(const fr_target *target, const uint8_t background[4]);

typedef enum fr_raster {
    FR_RASTER_STANDARD,
    FR_RASTER_CLASSIC /* the teaching pipeline's pixel mapping and line stepping, with one sample */
} fr_raster;

typedef enum fr_normal_space { FR_NORMAL_WORLD, FR_NORMAL_CAMERA, FR_NORMAL_OPENCV } fr_normal_space;

/* Start with `fr_draw_options options = {sizeof options}`. Later releases add members at the end. Since 1.1. */
typedef struct fr_draw_options {
    size_t size;
    int antialias; /* samples a pixel, for the colour: 1, 4 or 16; 0 for 4 */
    fr_raster raster;
    fr_normal_space normal_space;
    uint8_t background[4];       /* sRGB and straight alpha */
    bool keep_background;        /* draw over the colours that the target holds, instead of `background` */
    const fr_look_options *look; /* NULL for the plain one */
    const fr_lens *lens;         /* NULL for a pinhole */
    /* The next frame, for the flow. The world has the same meshes, and is NULL if nothing moves. The view is
     * NULL if neither it nor its lens changes. */
    const struct fr_world *next_world;
    const fr_view *next_view;
    const fr_lens *next_lens;
} fr_draw_options;

#ifdef __cplusplus
}
#endif

#endif
