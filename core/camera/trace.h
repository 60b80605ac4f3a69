/* The stages of the viewing pipeline, for a person to read. They come from the matrices, the clipper and the
 * viewport mapping that the renderer uses. A value that does not exist is NaN or infinite. */
#ifndef FR_CAMERA_TRACE_H
#define FR_CAMERA_TRACE_H

#include "camera/lens.h"
#include "camera/viewport.h"

typedef struct fr_pipeline {
    fr_view view;
    fr_raster raster;
    const fr_lens_map *lens; /* set it for a view with one; it bends `pixel_plane` and all that follows */
    int frame_width, frame_height;
    fr_mat4 world_from_view, view_from_clip, image_from_ndc;
    fr_mat4 canonical_from_view; /* to the frustum of the sides x = +-z, y = +-z and the far plane z = -1 */
} fr_pipeline;

/* For a view that fr_snapshot_view has made. */
fr_pipeline fr_pipeline_of(const fr_view *view, fr_raster raster, int frame_width, int frame_height);

typedef struct fr_traced_point {
    fr_vec3 world, camera, canonical;
    fr_vec4 clip;
    fr_vec3 ndc;
    fr_vec2 pixel_plane, image;
    double pseudodepth;
    bool inside; /* both the frustum and the frame; the rest is set only then */
    fr_pixel viewport_pixel, pixel;
    int64_t index;
} fr_traced_point;

fr_traced_point fr_trace_point(const fr_pipeline *pipeline, fr_vec3 world);

typedef struct fr_traced_line {
    bool visible; /* the rest is set only then */
    double t_in, t_out;
    fr_traced_point ends[2];
} fr_traced_line;

fr_traced_line fr_trace_line(const fr_pipeline *pipeline, fr_vec3 from, fr_vec3 to);

/* The corners of the clipped polygon, in a block for fr_free, or NULL with the job's error set. */
fr_traced_point *fr_trace_polygon(fr_job *job, const fr_pipeline *pipeline, const fr_vec3 *corners,
                                  size_t count, size_t *traced_count);

/* Where lines of a world direction meet, in the frame's pixel coordinates. */
fr_vec2 fr_trace_direction(const fr_pipeline *pipeline, fr_vec3 direction);

typedef struct fr_sight_line {
    fr_vec3 origin;    /* the eye, or on the near plane for a parallel projection */
    fr_vec3 direction; /* unit */
} fr_sight_line;

fr_sight_line fr_trace_pixel(const fr_pipeline *pipeline, fr_vec2 image);

#endif
