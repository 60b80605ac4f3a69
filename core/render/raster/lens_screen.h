/* Between the picture's pixels and the pinhole's screen, under a lens. See lens_pass.h. */
#ifndef FR_RENDER_RASTER_LENS_SCREEN_H
#define FR_RENDER_RASTER_LENS_SCREEN_H

#include "camera/lens_vectors.h"
#include "render/plan.h"

/* The face of the cube that each ray goes through, in the order of the passes. */
FR_INLINE vint face_of(v3 ray) {
    vfloat x = v_abs(ray.x), y = v_abs(ray.y), z = v_abs(ray.z);
    return vi_select((z >= x) & (z >= y), (ray.z > 0) & 5, vi_select(x >= y, 1 - (ray.x < 0), 3 - (ray.y < 0)));
}

/* `owned` comes in as the rays that are seen, and goes out as those that this pass draws. */
FR_INLINE void screen_of_rays(const fr_lens_pass *lens, v3 ray, vfloat *screen_x, vfloat *screen_y,
                              vint *owned) {
    if (!lens->alone)
        *owned &= face_of(ray) == lens->face;
    v3 screen = v3_transform(lens->screen_from_ray, ray);
    vfloat inverse = 1 / v_max(screen.z, v_splat(1e-3F));
    *screen_x = screen.x * inverse;
    *screen_y = screen.y * inverse;
}

/* For pixel coordinates of the frame. `owned` is set where this pass draws the pixel. */
FR_INLINE void screen_of_pixels(const fr_lens_pass *lens, vfloat x, vfloat y, vfloat *screen_x,
                                vfloat *screen_y, vint *owned) {
    screen_of_rays(lens, lens_rays(lens->map, x, y, owned), screen_x, screen_y, owned);
}

/* From the screen to the picture. The result means nothing in the lanes that are not `seen`. */
FR_INLINE v3 bend(const fr_plan *plan, v3 screen, vint *seen) {
    const float(*m)[3] = plan->lens->picture_from_plane;
    vfloat x, y;
    lens_points(
        plan->lens->map,
        v3_scale(v3_transform(plan->camera_from_pixel, (v3){screen.x, screen.y, v_splat(1)}), v_splat(-1)), &x,
        &y, seen);
    const float far = (FR_MAX_SIDE + FR_GUARD_BAND) * FR_SUBPIXELS;
    return (v3){v_clamp(m[0][0] * x + m[0][1] * y + m[0][2], -far, far),
                v_clamp(m[1][0] * x + m[1][1] * y + m[1][2], -far, far), screen.z};
}

#endif
