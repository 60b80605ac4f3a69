/* What lies behind the scene: the environment where it is visible, and the shadow on the ground. */
#ifndef FR_RENDER_STUDIO_BACKDROP_H
#define FR_RENDER_STUDIO_BACKDROP_H

#include "look/environment_vectors.h"
#include "look/tone_mapping.h"
#include "math/mat4.h"
#include "render/raster/lens_screen.h"
#include "render/resolve/encode.h"
#include "render/studio/ground.h"

/* A vector of the first stage's space that is linear across the screen, by the pixel of the scissor. */
typedef struct screen_field {
    float at[3], per_x[3], per_y[3];
} screen_field;

typedef struct backdrop {
    const fr_studio *studio;
    const fr_plan *plan;
    screen_field origin, direction;
    float fill;
} backdrop;

static screen_field field_on_stage(const fr_mat4 *stage_from_view, const fr_plane_equation *in_view,
                                   bool point) {
    fr_vec3 at = (point ? fr_mat4_point : fr_mat4_direction)(stage_from_view, in_view->at);
    double scale = point ? 1 : 1 / fr_length(at);
    screen_field f;
    fr_vec3_store(f.at, fr_scale(at, scale));
    fr_vec3_store(f.per_x, fr_scale(fr_mat4_direction(stage_from_view, in_view->per_x), scale * FR_SUBPIXELS));
    fr_vec3_store(f.per_y, fr_scale(fr_mat4_direction(stage_from_view, in_view->per_y), scale * FR_SUBPIXELS));
    return f;
}

FR_INLINE v3 field_at(const screen_field *f, vfloat x, vfloat y) {
    return v3_add_scaled(v3_add_scaled(v3_splat(f->at), v3_splat(f->per_y), y), v3_splat(f->per_x), x);
}

/* The ground is not seen from below. */
FR_INLINE vfloat shadow_alpha(const backdrop *b, vfloat x, vfloat y, v3 origin, v3 direction) {
    const fr_setting *setting = b->studio->setting;
    vfloat distance = (b->studio->stages->ground_height - origin.y) / direction.y;
    vint meets = direction.y < -1e-6F;
    if (b->plan->perspective)
        meets &= distance > 0;
    if (!vi_any(meets))
        return v_splat(0);
    v3 point = v3_add_scaled(origin, direction, v_select(meets, distance, v_splat(0)));
    vfloat shadow = v_select(meets, ground_shadow(b->studio, b->fill, point, meets), v_splat(0));
    fr_rect viewport = b->plan->viewport;
    fr_rect scissor = b->plan->scissor;
    if (setting->ground_fades)
        shadow = fade_shadow(shadow,
                             (x + ((float)(scissor.x - viewport.x) + 0.5F)) * (2 / (float)viewport.width) - 1,
                             (y + ((float)(scissor.y - viewport.y) + 0.5F)) * (2 / (float)viewport.height) - 1);
    return shadow * setting->ground_opacity;
}

/* Black goes over the sRGB values, as it does when a browser lays a transparent picture on a page. So a shadow
 * is as dark on a white background as on a white page. */
FR_INLINE vint darken_pixels(vint behind, vfloat shadow) {
    vfloat showing = v_from_int(behind >> 24 & 255) * (1 - shadow);
    vfloat alpha = showing + 255 * shadow;
    vuint pixels = (vuint)vi_round(alpha) << 24;
    vfloat kept = showing / v_max(alpha, v_splat(1e-3F));
    FR_UNROLL
    for (int channel = 0; channel < 3; channel++)
        pixels |= (vuint)vi_round(v_from_int(behind >> 8 * channel & 255) * kept) << 8 * channel;
    return vi_select(shadow > 0.5F / 255, (vint)pixels, behind);
}

FR_INLINE vint backdrop_pixels(const backdrop *b, vfloat x, vfloat y, const vfloat screen[2], vint behind) {
    const fr_setting *setting = b->studio->setting;
    v3 direction = field_at(&b->direction, screen[0], screen[1]);
    if (setting->visible) {
        v3 seen = environment_radiance(setting->environment, direction);
        seen = tone_map(v3_scale(seen, v_splat(setting->intensity * setting->exposure)), setting->tone_mapping);
        behind = encode_pixels((vfloat[3]){seen.x, seen.y, seen.z}, vi_splat(255));
    }
    return setting->ground && b->studio->stages->maps
               ? darken_pixels(behind,
                               shadow_alpha(b, x, y, field_at(&b->origin, screen[0], screen[1]), direction))
               : behind;
}

/* Under a lens, the pixels that this pass does not draw stay as they are. */
static __attribute__((noinline)) vint bent_backdrop_pixels(const backdrop *b, vfloat x, vfloat y, vint behind) {
    vfloat screen[2];
    vint owned;
    screen_of_pixels(b->plan->lens, x + (float)b->plan->scissor.x, y + (float)b->plan->scissor.y, &screen[0],
                     &screen[1], &owned);
    for (int axis = 0; axis < 2; axis++)
        screen[axis] = v_select(owned, screen[axis] * (1.0F / FR_SUBPIXELS), v_splat(0));
    return vi_any(owned) ? vi_select(owned, backdrop_pixels(b, x, y, screen, behind), behind) : behind;
}

static void draw_backdrop(const fr_plan *plan, const fr_studio *studio, fr_rect rect) {
    if (!studio->setting->visible && !studio->setting->ground)
        return;
    backdrop b = {studio, plan, field_on_stage(&studio->stage_from_view, &plan->ray_origin, true),
                  field_on_stage(&studio->stage_from_view, &plan->ray_direction, false),
                  fill_on_ground(studio)};
    uint8_t *frame = plan->frame->arrays[FR_OUTPUT_COLOR];
    for (int y = rect.y; y < rect.y + rect.height; y++)
        for (int x = rect.x; x < rect.x + rect.width; x += FR_LANES) {
            uint8_t *pixels = frame + 4 * ((size_t)y * plan->frame->width + x);
            int count = rect.x + rect.width - x;
            vfloat across = v_from_int(vi_lanes() + (x - plan->scissor.x));
            vfloat down = v_splat((float)(y - plan->scissor.y));
            vint behind = load_pixels(pixels, count);
            store_pixels(pixels, count,
                         plan->lens ? bent_backdrop_pixels(&b, across, down, behind)
                                    : backdrop_pixels(&b, across, down, (vfloat[]){across, down}, behind));
        }
}

#endif
