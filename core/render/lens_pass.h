/* Drawing through a lens. Geometry is projected and clipped for a pinhole camera, as always, and each pixel is
 * then sampled at the place on that pinhole's screen where its true ray lands. So nothing is resampled, and all
 * that is exact for a pinhole stays so.
 *
 * A pinhole sees less than half of the world. A wide fisheye therefore takes several passes, whose pinholes
 * look through the faces of a cube, and each pixel belongs to the pass whose face its ray goes through. */
#ifndef FR_RENDER_LENS_PASS_H
#define FR_RENDER_LENS_PASS_H

#include "camera/lens.h"

typedef struct fr_lens_pass {
    const fr_lens_map *map;
    int face; /* 0 is straight ahead, and the first pass */
    bool alone;
    fr_mat4 face_from_view;
    double reach; /* of what must be drawn, from the face's axis, on its plane at distance 1 */

    /* The rest is set by fr_plan_lens. The pinhole's screen and the picture are both in subpixels of the
     * scissor. */
    fr_mat4 picture_from_view;      /* for a point that fr_lens_distort has moved */
    float picture_from_plane[2][3]; /* from (x, y, 1) on the lens's image plane */
    float screen_from_ray[3][3];    /* homogeneous */
    /* Bounds on the first and second derivative of the picture's coordinates by the screen's. */
    double stretch, curvature;
    /* On the screen: lines of these lengths bend by under FR_MOST_BEND in the picture, and by about a subpixel.
     */
    float straight_length, short_length;
    float low[2], high[2]; /* around this pass's part of the picture */
} fr_lens_pass;

enum { FR_MOST_BEND = 16 /* subpixels */ };

int fr_lens_pass_count(const fr_lens_map *map);
fr_lens_pass fr_lens_pass_of(const fr_lens_map *map, int face);

struct fr_plan;

/* Completes a plan that has its raster space, and the pass: it replaces the guard band and, for a fisheye, the
 * near and far planes. `scene_reach` is about the greatest distance in the scene. */
void fr_plan_lens(struct fr_plan *plan, fr_lens_pass *pass, double scene_reach);

/* Turns a box on the screen into one around all that the picture shows of it. */
void fr_bend_box(const struct fr_plan *plan, float low[2], float high[2]);

#endif
