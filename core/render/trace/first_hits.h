/* The rasteriser as the tracer's camera: each sample of a tile gives a ray, and the primitives along it. */
#ifndef FR_RENDER_TRACE_FIRST_HITS_H
#define FR_RENDER_TRACE_FIRST_HITS_H

#include "math/mat4.h"
#include "render/draws.h"
#include "render/raster/lens_screen.h"
#include "render/resolve/transparent_lists.h"
#include "render/trace/pixels.h"
#include "scene/lookup.h"

/* The sixteen samples, in an order whose first eight have a row and a column of the pixel each. */
static const uint8_t SPREAD_OUT[16] = {4, 6, 8, 13, 0, 15, 5, 10, 11, 3, 9, 14, 2, 7, 12, 1};

typedef struct collector {
    tile *tile;
    const fr_tracer *tracer;
    fr_plane_equation origin, direction; /* of the rays, in ray space */
    const fr_draw *draw;                 /* of the last hit */
    fr_pixel_batch batch;
    fr_camera_ray rays[FR_BATCH_PIXELS * FR_MAX_SAMPLES];
    fr_buffer hits;
} collector;

static fr_plane_equation turned(const fr_mat4 *matrix, fr_plane_equation f, double factor) {
    return (fr_plane_equation){fr_scale(fr_mat4_direction(matrix, f.at), factor),
                               fr_scale(fr_mat4_direction(matrix, f.per_x), factor),
                               fr_scale(fr_mat4_direction(matrix, f.per_y), factor)};
}

static void find_camera(collector *c) {
    const fr_plan *plan = c->tile->plan;
    const fr_bvh *bvh = c->tracer->bvh;
    c->origin = turned(&plan->world_from_view, plan->ray_origin, 1 / bvh->scale);
    c->origin.at = fr_bvh_point(bvh, fr_mat4_point(&plan->world_from_view, plan->ray_origin.at));
    double length = fr_length(fr_mat4_direction(&plan->world_from_view, plan->ray_direction.at));
    c->direction = turned(&plan->world_from_view, plan->ray_direction, 1 / length);
}

static fr_vec3 value_at(const fr_plane_equation *f, double x, double y) {
    return fr_add(f->at, fr_add(fr_scale(f->per_x, x), fr_scale(f->per_y, y)));
}

/* Through a place in subpixels. */
static void aim(const collector *c, fr_camera_ray *ray, double x, double y) {
    fr_vec3 origin = value_at(&c->origin, x, y);
    fr_vec3 direction = value_at(&c->direction, x, y);
    direction = fr_scale(direction, 1 / fr_length(direction));
    double eye = fr_dot(origin, direction);
    fr_vec3_store(ray->origin, fr_sub(origin, fr_scale(direction, eye)));
    fr_vec3_store(ray->direction, direction);
    ray->eye = c->tile->plan->perspective ? (float)eye : -INFINITY;
}

static void measure_pixel(const collector *c, fr_camera_ray *ray, double x, double y) {
    fr_vec3 direction = value_at(&c->direction, x, y);
    double spread = FR_SUBPIXELS * fr_length(c->direction.per_x) / fr_length(direction);
    double eye = fr_dot(value_at(&c->origin, x, y), direction) / fr_length(direction);
    ray->spread = (float)spread;
    ray->width = (float)(FR_SUBPIXELS * fr_length(c->origin.per_x) - spread * eye);
}

static float within_unit(float value) {
    return value > 0 ? FR_MIN(value, 1) : 0; /* NaN gives 0 */
}

/* Where on its primitive a ray passes. Snapping may leave that just outside, and it is then drawn in. */
static void locate(const collector *c, const fr_camera_ray *ray, fr_first_hit *first) {
    fr_hit *hit = &first->hit;
    const quad *matrix = c->tracer->bvh->instances[hit->instance].ray_from_local;
    fr_mesh_point point = fr_point_on(c->draw->mesh, first->set, hit->ordinal, 0, 0);
    quad offset = quad_load(ray->origin) - (quad_transform(matrix, quad_load(point.corners[0])) + matrix[3]);
    quad direction = quad_load(ray->direction);
    quad a = quad_transform(matrix, fr_edge_of(&point, 0, 1));
    if (first->set->corners < 3) {
        quad across = a - direction * quad_dot3(a, direction);
        hit->u = within_unit(quad_dot3(offset, across) / quad_dot3(across, across));
        return;
    }
    quad b = quad_transform(matrix, fr_edge_of(&point, 0, 2));
    quad beside = quad_cross(offset, direction);
    float inverse = 1 / quad_dot3(a, quad_cross(direction, b));
    float u = within_unit(quad_dot3(b, beside) * inverse);
    float v = within_unit(-quad_dot3(a, beside) * inverse);
    float excess = FR_MAX(u + v - 1, 0) * 0.5F;
    hit->u = u - excess;
    hit->v = v - excess;
}

static bool add_hit(collector *c, const fr_camera_ray *ray, uint32_t id, bool is_last) {
    if (!c->draw || id - c->draw->first_id >= c->draw->set->count)
        c->draw = fr_draw_of_id(c->tile->plan, id);
    fr_first_hit *first = fr_buffer_extend(&c->hits, c->tile->job, sizeof *first);
    if (!first)
        return false;
    *first = (fr_first_hit){{.instance = (uint32_t)(c->draw->instance - c->tracer->bvh->scene->instances),
                             .ordinal = id - c->draw->first_id},
                            c->draw->set,
                            c->draw->plain,
                            is_last};
    locate(c, ray, first);
    c->tile->drawn = true;
    return true;
}

static uint32_t hit_count(const collector *c) {
    return (uint32_t)(c->hits.size / sizeof(fr_first_hit));
}

/* What the rasteriser left in a pixel. */
typedef struct fragments_at {
    const uint64_t *key;  /* of the first sample; NULL where the tile has none */
    const uint32_t *head; /* of the first sample's list in the A-buffer, or NULL */
    bool any;
} fragments_at;

static fragments_at find_fragments(collector *c, int x, int y) {
    tile *t = c->tile;
    fragments_at found = {0};
    if (!t->keys || x < t->busy.left || x >= t->busy.right || y < t->busy.top || y >= t->busy.bottom)
        return found;
    found.key = key_at(t, 0, x, y);
    found.head = has_transparent(t) ? t->transparent.heads + key_index(t, 0, x, y) : NULL;
    for (int sample = 0; sample < t->plan->color_samples; sample++)
        found.any |= found.key[sample * t->layer_size] || (found.head && found.head[sample * t->layer_size]);
    return found;
}

/* A pixel's centre on the screen, and the steps there to the next pixel across and down, in subpixels. */
typedef struct footprint {
    fr_vec2 center, across, down;
} footprint;

/* False under a lens for a pixel that this pass does not draw. */
static bool find_footprint(const fr_plan *plan, int x, int y, footprint *found) {
    *found = (footprint){{x * FR_SUBPIXELS, y * FR_SUBPIXELS}, {FR_SUBPIXELS, 0}, {0, FR_SUBPIXELS}};
    if (!plan->lens)
        return true;
    vfloat xs, ys;
    vint owned;
    screen_of_pixels(plan->lens, v_from_int(plan->scissor.x + x - (vi_lanes() == 1)),
                     v_from_int(plan->scissor.y + y - (vi_lanes() == 2)), &xs, &ys, &owned);
    *found = (footprint){{xs[0], ys[0]}, {xs[1] - xs[0], ys[1] - ys[0]}, {xs[2] - xs[0], ys[2] - ys[0]}};
    return owned[0];
}

static bool add_pixel(collector *c, int x, int y) {
    const tile *t = c->tile;
    fragments_at found = find_fragments(c, x, y);
    if (!found.any && !c->tracer->setting->ground && !c->tracer->setting->visible)
        return true;
    footprint pixel;
    if (!find_footprint(t->plan, t->x + x, t->y + y, &pixel))
        return true;
    fr_pixel_batch *batch = &c->batch;
    fr_camera_ray *ray = c->rays + batch->count * batch->rays_per_pixel;
    batch->x[batch->count] = x + t->x;
    batch->y[batch->count++] = y + t->y;
    fr_camera_ray center;
    measure_pixel(c, &center, pixel.center.x, pixel.center.y);
    for (int i = 0; i < batch->rays_per_pixel; i++, ray++) {
        int sample = t->plan->color_samples == 16 ? SPREAD_OUT[i] : i;
        *ray = (fr_camera_ray){.width = center.width, .spread = center.spread, .first = hit_count(c)};
        double right = (double)t->plan->samples[sample].x / FR_SUBPIXELS;
        double down = (double)t->plan->samples[sample].y / FR_SUBPIXELS;
        aim(c, ray, pixel.center.x + pixel.across.x * right + pixel.down.x * down,
            pixel.center.y + pixel.across.y * right + pixel.down.y * down);
        for (uint32_t node = found.head ? found.head[sample * t->layer_size] : 0; node;
             node = t->transparent.next[node])
            if (!add_hit(c, ray, t->transparent.id[node], false))
                return false;
        uint64_t key = found.any ? found.key[sample * t->layer_size] : 0;
        if (key && !add_hit(c, ray, (uint32_t)key, true))
            return false;
        ray->end = hit_count(c);
    }
    return !t->failed;
}

static bool flush(collector *c) {
    c->batch.hits = c->hits.data;
    bool ok = !c->batch.count || trace_pixels(c->tile->job, c->tracer, &c->batch);
    c->batch.count = 0;
    c->hits.size = 0;
    return ok;
}

static bool trace_tile(tile *t, fr_rect rect) {
    const fr_tracer *tracer = t->plan->resolver->state;
    if (!t->keys && !tracer->setting->ground && !tracer->setting->visible)
        return true;
    collector *c = fr_arena_alloc(t->scratch, t->job, 1, sizeof *c);
    if (!c)
        return false;
    *c = (collector){
        t, tracer, .batch = {.rays_per_pixel = FR_MIN(t->plan->color_samples, tracer->paths), .rays = c->rays}};
    find_camera(c);
    bool ok = !has_transparent(t) || sort_transparent(t, t->busy.top, t->busy.bottom);
    for (int y = 0; ok && y < rect.height; y++)
        for (int x = 0; ok && x < rect.width; x++)
            ok = add_pixel(c, x, y) && (c->batch.count < FR_BATCH_PIXELS || flush(c));
    ok = ok && flush(c);
    fr_free(c->hits.data);
    return ok;
}

#endif
