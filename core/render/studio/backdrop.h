/* What lies behind the scene: the environment where it is visible, and the shadow on the ground. */
#ifndef FR_RENDER_STUDIO_BACKDROP_H
#define FR_RENDER_STUDIO_BACKDROP_H

#include "look/environment_vectors.h"
#include "look/ground_fade.h"
#include "look/tone_mapping.h"
#include "math/mat4.h"
#include "render/raster/lens_screen.h"
#include "render/resolve/encode.h"
#include "render/studio/ground.h"

#define FAINTEST_SHADOW (0.5F / 255)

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
    return vi_select(shadow > FAINTEST_SHADOW, (vint)pixels, behind);
}

typedef struct backdrop_vector {
    vfloat x, y; /* in the scissor */
    vint owned;  /* under a lens, the pixels of other passes stay as they are */
    v3 origin, direction;
    uint8_t *pixels;
    int count; /* of the pixels from there to the end of the row */
} backdrop_vector;

/* As in a batch of fragments, each step goes over all of its vectors before the next begins. */
typedef struct backdrop_batch {
    backdrop_vector vectors[GROUND_BATCH];
    int count;
} backdrop_batch;

static __attribute__((noinline)) vint bend_backdrop(const fr_plan *plan, vfloat screen[2]) {
    vint owned;
    screen_of_pixels(plan->lens, screen[0] + (float)plan->scissor.x, screen[1] + (float)plan->scissor.y,
                     &screen[0], &screen[1], &owned);
    for (int axis = 0; axis < 2; axis++)
        screen[axis] = v_select(owned, screen[axis] * (1.0F / FR_SUBPIXELS), v_splat(0));
    return owned;
}

/* False if this pass draws none of its pixels. */
FR_INLINE bool find_rays(const backdrop *b, backdrop_vector *v) {
    vfloat screen[2] = {v->x, v->y};
    v->owned = b->plan->lens ? bend_backdrop(b->plan, screen) : vi_splat(-1);
    v->origin = field_at(&b->origin, screen[0], screen[1]);
    v->direction = field_at(&b->direction, screen[0], screen[1]);
    return vi_any(v->owned);
}

static void draw_environment(const fr_setting *setting, const backdrop_batch *pending) {
    for (const backdrop_vector *v = pending->vectors; v < pending->vectors + pending->count; v++) {
        v3 seen = environment_radiance(setting->environment, v->direction);
        seen = tone_map(v3_scale(seen, v_splat(setting->intensity * setting->exposure)), setting->tone_mapping);
        vint pixels = encode_pixels((vfloat[3]){seen.x, seen.y, seen.z}, vi_splat(255));
        store_pixels(v->pixels, v->count, vi_select(v->owned, pixels, load_pixels(v->pixels, v->count)));
    }
}

/* The ground is not seen from below. */
FR_INLINE void meet_ground(const backdrop *b, const backdrop_vector *v, ground_point *p) {
    vfloat distance = (b->studio->stages->ground_height - v->origin.y) / v->direction.y;
    p->wanted = v->owned & (v->direction.y < -1e-6F);
    if (b->plan->perspective)
        p->wanted &= distance > 0;
    p->position = v3_add_scaled(v->origin, v->direction, v_select(p->wanted, distance, v_splat(0)));
}

FR_INLINE vfloat fade_toward_edges(const fr_plan *plan, const backdrop_vector *v, vfloat shadow) {
    fr_rect viewport = plan->viewport;
    fr_rect scissor = plan->scissor;
    return fade_shadow(shadow,
                       (v->x + ((float)(scissor.x - viewport.x) + 0.5F)) * (2 / (float)viewport.width) - 1,
                       (v->y + ((float)(scissor.y - viewport.y) + 0.5F)) * (2 / (float)viewport.height) - 1);
}

static void draw_ground(const backdrop *b, const backdrop_batch *pending) {
    const fr_setting *setting = b->studio->setting;
    ground_point points[GROUND_BATCH];
    const backdrop_vector *seeing[GROUND_BATCH];
    int count = 0;
    for (const backdrop_vector *v = pending->vectors; v < pending->vectors + pending->count; v++) {
        meet_ground(b, v, &points[count]);
        seeing[count] = v;
        if (vi_any(points[count].wanted))
            count++;
    }
    find_ground_shadows(b->studio, b->fill, points, count);
    for (int i = 0; setting->ground_fades && i < count; i++)
        points[i].shadow = fade_toward_edges(b->plan, seeing[i], points[i].shadow);
    for (int i = 0; i < count; i++) {
        const backdrop_vector *v = seeing[i];
        vfloat shadow = points[i].shadow * setting->ground_opacity;
        if (vi_any(shadow > FAINTEST_SHADOW))
            store_pixels(v->pixels, v->count, darken_pixels(load_pixels(v->pixels, v->count), shadow));
    }
}

static void draw_backdrop_batch(const backdrop *b, backdrop_batch *pending) {
    if (b->studio->setting->visible)
        draw_environment(b->studio->setting, pending);
    if (b->studio->setting->ground && b->studio->stages->maps)
        draw_ground(b, pending);
    pending->count = 0;
}

/* Whether opaque surfaces have every sample of a vector of the tile's pixels. */
FR_INLINE bool is_covered(const tile *t, int x, int y) {
    if (!t->keys || x < t->busy.left || x + FR_LANES > t->busy.right || y < t->busy.top || y >= t->busy.bottom)
        return false;
    for (int sample = 0; sample < t->plan->color_samples; sample++) {
        vint ids;
        vint inverse_depths;
        vi_load_unzipped(key_at(t, sample, x, y), &ids, &inverse_depths);
        if (vi_any(ids == 0))
            return false;
    }
    return true;
}

static void draw_backdrop(const tile *t, fr_rect rect) {
    const fr_plan *plan = t->plan;
    const fr_studio *studio = plan->resolver->state;
    if (!studio->setting->visible && !studio->setting->ground)
        return;
    backdrop b = {studio, plan, field_on_stage(&studio->stage_from_view, &plan->ray_origin, true),
                  field_on_stage(&studio->stage_from_view, &plan->ray_direction, false),
                  fill_on_ground(studio)};
    backdrop_batch pending;
    pending.count = 0;
    for (int y = 0; y < rect.height; y++)
        for (int x = 0; x < rect.width; x += FR_LANES) {
            if (is_covered(t, x, y))
                continue;
            backdrop_vector *v = &pending.vectors[pending.count];
            v->pixels = (uint8_t *)plan->frame->arrays[FR_OUTPUT_COLOR] + 4 * frame_index(t, x, y);
            v->count = rect.width - x;
            v->x = v_from_int(vi_lanes() + (t->x + x));
            v->y = v_splat((float)(t->y + y));
            if (find_rays(&b, v) && ++pending.count == GROUND_BATCH)
                draw_backdrop_batch(&b, &pending);
        }
    draw_backdrop_batch(&b, &pending);
}

#endif
