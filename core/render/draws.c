#include "render/draws.h"

#include "base/job.h"
#include "base/memory.h"
#include "math/elementary.h"
#include "math/mat4.h"
#include "math/srgb.h"
#include "mesh/outline.h"
#include "pool/pool.h"
#include "render/labels.h"
#include "scene/extent.h"
#include "scene/lookup.h"

enum { CHUNK = 256 }; /* instances that one thread lists at a time */

typedef struct listing {
    const fr_plan *plan;
    const fr_snapshot *scene;
    fr_buffer *chunks; /* of draws */
    size_t chunk_count;
} listing;

typedef struct lister {
    fr_job *job;
    const fr_plan *plan;
    fr_buffer draws;
} lister;

/* A bit for each plane that cuts the mesh's box; false if the box is outside one. */
static bool find_crossed_planes(const fr_plan *plan, const fr_mat4 *view_from_model, fr_draw *draw) {
    fr_box box = draw->mesh->info.bounds;
    double rounding = 1e-6 * draw->mesh->scale; /* how far a stored vertex may lie outside the exact box */
    for (size_t i = 0; i < plan->plane_count; i++) {
        fr_vec4 plane = fr_mat4_pull_plane(view_from_model, plan->planes[i]);
        double margin = rounding * (fabs(plane.x) + fabs(plane.y) + fabs(plane.z));
        if (!(fr_box_reach(box, plane) + margin >= 0))
            return false;
        if (fr_box_reach(box, fr_scale4(plane, -1)) + margin > 0)
            draw->crossed_planes |= 1U << i;
    }
    return true;
}

/* The power of two that brings a magnitude near 1, and changes no ratio. */
static double normalizer(double magnitude) {
    return ldexp(1, FR_MIN(-fr_exponent(magnitude), 1000));
}

static double row_size(const fr_mat4 *matrix, int row, int columns) {
    double size = 0;
    for (int column = 0; column < columns; column++)
        size += fabs(matrix->m[row][column]);
    return size;
}

static void store_turn(float to[3][3], const fr_mat4 *matrix, int sign) {
    double shrink = sign * normalizer(row_size(matrix, 0, 3) + row_size(matrix, 1, 3) + row_size(matrix, 2, 3));
    for (int i = 0; i < 9; i++)
        to[i / 3][i % 3] = (float)(matrix->m[i / 3][i % 3] * shrink);
}

/* Composed in double precision, so that large offsets cancel before anything is rounded to a float. */
static bool place(const fr_plan *plan, const fr_placed *instance, fr_draw *draw) {
    fr_mat4 view_from_model = fr_mat4_multiply(&plan->view_from_world, &instance->world_from_model);
    if (!find_crossed_planes(plan, &view_from_model, draw))
        return false;
    fr_mat4 model_from_local = fr_model_from_local(draw->mesh);
    draw->view_from_local = fr_mat4_multiply(&view_from_model, &model_from_local);
    fr_mat4 raster = fr_mat4_multiply(&plan->raster_from_view, &draw->view_from_local);
    double shrink = normalizer(row_size(&raster, 3, 4));
    for (int i = 0; i < 16; i++) {
        raster.m[i / 4][i % 4] *= shrink;
        draw->raster_from_local[i / 4][i % 4] = (float)raster.m[i / 4][i % 4];
    }
    draw->front_sign = fr_mat4_determinant3(&view_from_model) < 0 ? -plan->front_sign : plan->front_sign;
    fr_mat4 cofactors =
        fr_mat4_cofactors3(&view_from_model); /* which carry the determinant's sign themselves */
    store_turn(draw->normal_from_local, &cofactors, plan->front_sign);
    store_turn(draw->tangent_from_local, &view_from_model, draw->front_sign);
    draw->eye = fr_scale4(fr_center_of_projection(&raster), draw->front_sign);
    return fr_mat4_is_finite(&raster);
}

/* The shader's sRGB curve is close but not exact, so a colour that is to come out as given is first moved to
 * the middle of its byte. The small excess rounds a half upward. */
static float on_byte(float linear) {
    return fr_linear_from_byte()[(int)(255 * fr_srgb_from_linear(linear) + 0.5001)];
}

static fr_color on_bytes(fr_color color) {
    return (fr_color){on_byte(color.r), on_byte(color.g), on_byte(color.b), color.a};
}

static bool append(lister *list, const fr_draw *draw, int first_sample, int end_sample) {
    if (first_sample == end_sample)
        return true;
    fr_draw *added = fr_buffer_extend(&list->draws, list->job, sizeof *added);
    if (!added)
        return false;
    *added = *draw;
    added->first_sample = first_sample;
    added->end_sample = end_sample;
    return true;
}

/* A line or point is brought forward by its radius, as if it were round, so that it shows on a surface. */
static void set_pen(const fr_plan *plan, fr_draw *draw, float size) {
    draw->front_sign = 0;
    draw->stepped = plan->options.raster == FR_RASTER_CLASSIC;
    draw->pen = (float)fr_clamp(size, 0, FR_MAX_PEN_SIZE) * FR_SUBPIXELS / 2;
    double subpixel = plan->perspective ? fr_length(plan->ray_direction.per_x)
                                        : fr_length(plan->ray_origin.per_x) / fr_length(plan->ray_direction.at);
    float depth_bias = (float)FR_MIN(draw->pen * subpixel, 0.005);
    draw->inverse_depth_gain = plan->perspective ? 1 + depth_bias : 1;
    draw->inverse_depth_offset = plan->perspective ? 0 : depth_bias;
}

static bool draws_casters(const fr_plan *plan) {
    return plan->resolver && plan->resolver->casters;
}

static bool add_set(lister *list, const fr_draw *placed, const fr_primitive_set *set) {
    if (!set || !set->count)
        return set != NULL;
    const fr_plan *plan = list->plan;
    fr_draw draw = *placed;
    const fr_appearance *material = draw.material;
    draw.set = set;
    draw.lit = !material->unlit && (set->corners == 3 || (set->corners == 1 && draw.mesh->normals_given));
    if (set->corners < 3)
        set_pen(plan, &draw,
                set->corners == 2     ? material->line_width
                : draws_casters(plan) ? plan->resolver->caster_point_size
                                      : material->point_size);
    if (!draw.lit && (draw.plain || (!draw.mesh->color_at && !material->maps[FR_SLOT_COLOR].texture)))
        draw.color = on_bytes(draw.color);
    if (draw.plain)
        return append(list, &draw, 0, plan->color_samples);
    float slope_bias = set->corners == 3 ? plan->slope_bias : 0;
    bool glass = set->corners == 3 && fr_shows_glass(plan, material);
    if (slope_bias == 0 && draw.alpha_mode != FR_ALPHA_BLEND && !glass)
        return append(list, &draw, 0, plan->sample_count);

    /* The other outputs know neither blending nor the bias, so their layer gets a draw of its own. */
    fr_draw aov = draw;
    if (draw.alpha_mode == FR_ALPHA_BLEND) {
        aov.alpha_mode = FR_ALPHA_MASK;
        aov.alpha_cutoff = 0.5F;
    }
    draw.slope_bias = slope_bias;
    draw.solid_glass = glass && draw.alpha_mode != FR_ALPHA_BLEND;
    draw.alpha_mode = glass ? FR_ALPHA_BLEND : draw.alpha_mode;
    return append(list, &draw, 0, plan->color_samples) &&
           append(list, &aov, plan->color_samples, plan->sample_count);
}

static bool add_instance(lister *list, const fr_snapshot *scene, size_t index) {
    const fr_placed *instance = &scene->instances[index];
    const fr_appearance *material = instance->material;
    const fr_mesh *mesh = instance->mesh;
    fr_draw draw = {.mesh = mesh,
                    .material = material,
                    .object_id = instance->id ? instance->id : (uint32_t)(index + 1),
                    .instance = instance,
                    .inverse_depth_gain = 1,
                    .color = material->color,
                    .alpha_mode = fr_alpha_mode_on(material, mesh),
                    .alpha_cutoff = material->alpha_cutoff};
    if (!place(list->plan, instance, &draw))
        return true;
    if (material->double_sided || draws_casters(list->plan))
        draw.front_sign = 0;
    const fr_primitive_set *faces = &mesh->sets[FR_TRIANGLES];
    if (draws_casters(list->plan))
        return !fr_casts_shadow(material) ||
               (add_set(list, &draw, faces) && add_set(list, &draw, &mesh->sets[FR_POINTS]));
    bool outlined = faces->count > 0;
    if (outlined && material->wireframe)
        faces = fr_mesh_outline(list->job, mesh, FR_OUTLINE_WIREFRAME);
    if (!add_set(list, &draw, faces) || !add_set(list, &draw, &mesh->sets[FR_LINES]) ||
        !add_set(list, &draw, &mesh->sets[FR_POINTS]))
        return false;
    if (!outlined || !material->edges || !list->plan->color_samples)
        return true;
    draw.plain = true;
    draw.color = material->edge_color;
    draw.alpha_mode = draw.color.a < 1 ? FR_ALPHA_BLEND : FR_ALPHA_OPAQUE;
    return add_set(list, &draw, fr_mesh_outline(list->job, mesh, FR_OUTLINE_CREASES));
}

static bool list_chunk(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)scratch;
    const listing *all = user;
    lister list = {.job = job, .plan = all->plan};
    size_t end = FR_MIN((chunk + 1) * CHUNK, all->scene->instance_count);
    bool ok = fr_buffer_reserve(&list.draws, job, (end - chunk * CHUNK) * sizeof(fr_draw));
    for (size_t i = chunk * CHUNK; ok && i < end; i++)
        ok = add_instance(&list, all->scene, i);
    all->chunks[chunk] = list.draws;
    return ok;
}

static void free_chunks(void *user) {
    const listing *all = user;
    for (size_t chunk = 0; chunk < all->chunk_count; chunk++)
        fr_free(all->chunks[chunk].data);
}

/* Numbers the primitives and the clusters through all the chunks. The draws stay where they are, as this is the
 * part that no second thread helps with. */
static bool join_chunks(fr_job *job, fr_arena *arena, fr_plan *plan, const listing *all) {
    for (size_t chunk = 0; chunk < all->chunk_count; chunk++)
        plan->draw_count += all->chunks[chunk].size / sizeof(fr_draw);
    const fr_draw **draws = fr_arena_alloc(arena, job, plan->draw_count, sizeof(const fr_draw *));
    uint32_t *first_ids = draws ? fr_arena_alloc(arena, job, plan->draw_count, 2 * sizeof *first_ids) : NULL;
    if (!first_ids)
        return false;
    uint32_t *first_clusters = first_ids + plan->draw_count;
    plan->draws = draws;
    plan->first_ids = first_ids;
    plan->first_clusters = first_clusters;
    uint64_t next_id = 1;
    for (const fr_buffer *chunk = all->chunks; chunk < all->chunks + all->chunk_count; chunk++)
        for (fr_draw *draw = chunk->data, *end = draw + chunk->size / sizeof *draw; draw < end; draw++) {
            if (next_id + draw->set->count > INT32_MAX)
                return fr_fail(job, FR_LIMIT_EXCEEDED, NULL, "a frame holds at most %d primitives",
                               INT32_MAX - 1);
            *draws++ = draw;
            *first_ids++ = draw->first_id = (uint32_t)next_id;
            *first_clusters++ = plan->cluster_count;
            next_id += draw->set->count;
            plan->cluster_count += draw->set->cluster_count;
            plan->has_faces |= draw->set->corners == 3;
            plan->has_blending |= draw->alpha_mode == FR_ALPHA_BLEND;
            if (!fr_plan_labeling(job, arena, plan, all->scene,
                                  (size_t)(draw->instance - all->scene->instances), &draw->labeling))
                return false;
        }
    return true;
}

bool fr_plan_draws(fr_job *job, fr_arena *arena, fr_plan *plan, const fr_snapshot *scene) {
    size_t count = (scene->instance_count + CHUNK - 1) / CHUNK;
    listing *all = fr_arena_alloc(arena, job, 1, sizeof *all);
    fr_buffer *chunks = all ? fr_arena_zeroed(arena, job, count, sizeof *chunks) : NULL;
    if (!chunks)
        return false;
    *all = (listing){plan, scene, chunks, count};
    return fr_arena_defer(arena, job, free_chunks, all) && fr_parallel_for(job, count, list_chunk, all) &&
           join_chunks(job, arena, plan, all);
}
