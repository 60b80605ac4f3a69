#include "scene/excerpt.h"

#include "base/job.h"
#include "math/mat4.h"
#include "scene/extent.h"
#include "scene/marks.h"

typedef struct filter {
    fr_job *job;
    fr_arena *arena;
    const fr_vec4 *clip_planes;
    const fr_excerpt_rule *rule;
    fr_excerpt *excerpt;

    const fr_placed *instance;
    bool marks_throughout;
    fr_mat4 world_from_local;
    double stretch; /* at least what that multiplies a length by */
} filter;

/* Whether all that is in a ball in local space can be kept unseen. */
static bool keeps_ball(const filter *f, fr_vec3 center, double radius) {
    fr_vec3 at = fr_mat4_point(&f->world_from_local, center);
    bool kept =
        f->marks_throughout && fr_length(fr_sub(at, f->rule->center)) + radius * f->stretch <= f->rule->radius;
    for (const fr_vec4 *plane = f->clip_planes; plane < f->clip_planes + f->rule->clip_plane_count; plane++)
        kept &= fr_dot4(*plane, fr_extend(at, 1)) >= radius * f->stretch * fr_length(fr_xyz(*plane));
    return kept;
}

static void count_outlier(const filter *f, const fr_vec3 world[3], int corners) {
    fr_excerpt *excerpt = f->excerpt;
    fr_vec3 edge = fr_sub(world[1], world[0]);
    excerpt->outliers++;
    excerpt->outlier_area += fr_length(fr_cross(edge, fr_sub(world[2], world[0]))) / 2;
    if (corners == 2 || (f->instance->material && f->instance->material->wireframe))
        excerpt->outlier_length += FR_MAX(fr_length(edge), fr_length(fr_sub(world[2], world[0])));
    excerpt->abandoned |=
        excerpt->outliers > f->rule->max_outliers || excerpt->outlier_area > f->rule->max_area;
}

static bool keeps_primitive(const filter *f, const fr_primitive_set *set, uint32_t ordinal) {
    if (!fr_primitive_marks(f->instance->mesh, f->instance->material, set, ordinal))
        return false;
    fr_corners corners = fr_primitive_corners(f->instance->mesh, set, ordinal);
    bool far = false;
    for (int i = 0; i < 3; i++) {
        corners.at[i] = fr_mat4_point(&f->world_from_local, corners.at[i]);
        fr_vec3 offset = fr_sub(corners.at[i], f->rule->center);
        far |= fr_dot(offset, offset) > f->rule->radius * f->rule->radius;
    }
    for (size_t plane = 0; plane < f->rule->clip_plane_count; plane++) {
        bool outside = true;
        for (int i = 0; i < 3; i++)
            outside &= fr_dot4(f->clip_planes[plane], fr_extend(corners.at[i], 1)) < 0;
        if (outside)
            return false;
    }
    if (far)
        count_outlier(f, corners.at, set->corners);
    return !far;
}

/* Adds what is kept of a cluster to `part`. A vertex that is left out gives its place to one that stays. */
static bool filter_cluster(const filter *f, const fr_primitive_set *set, const fr_cluster *cluster,
                           fr_primitive_set *part) {
    bool stays[FR_CLUSTER_VERTICES] = {0};
    int kept = 0;
    int stand_in = 0;
    if (keeps_ball(f, fr_vec3_of(cluster->sphere), cluster->sphere[3]))
        kept = cluster->count;
    else
        for (int i = 0; i < cluster->count; i++) {
            if (!keeps_primitive(f, set, fr_cluster_ordinals(cluster)[i]))
                continue;
            kept++;
            for (int corner = 0; corner < set->corners; corner++) {
                stand_in = fr_cluster_corners(cluster)[i * set->corners + corner] / FR_CORNER_STEP;
                stays[stand_in] = true;
            }
        }
    if (kept)
        part->clusters[part->cluster_count++] = *cluster;
    if (kept == 0 || kept == cluster->count)
        return true;
    int count = cluster->vertex_count;
    float *positions = fr_arena_alloc(f->arena, f->job, count, sizeof(float[3]));
    for (int i = 0; positions && i < 3 * count; i++)
        positions[i] = cluster->positions[stays[i % count] ? i : i / count * count + stand_in];
    part->clusters[part->cluster_count - 1].positions = positions;
    return positions != NULL;
}

static const fr_mesh *filter_mesh(const filter *f) {
    const fr_mesh *mesh = f->instance->mesh;
    fr_mesh *part = fr_arena_zeroed(f->arena, f->job, 1, sizeof *part);
    if (!part)
        return NULL;
    part->origin = mesh->origin;
    part->scale = mesh->scale;
    for (int kind = 0; kind < FR_PRIMITIVE_KINDS; kind++) {
        const fr_primitive_set *set = &mesh->sets[kind];
        part->sets[kind].clusters = fr_arena_alloc(f->arena, f->job, set->cluster_count, sizeof(fr_cluster));
        if (!part->sets[kind].clusters)
            return NULL;
        for (uint32_t i = 0; i < set->cluster_count && !f->excerpt->abandoned; i++)
            if (!fr_job_check_at(f->job, i) || !filter_cluster(f, set, &set->clusters[i], &part->sets[kind]))
                return NULL;
    }
    part->info.bounds = fr_clusters_bounds(part);
    return part;
}

/* No eigenvalue of M'M is above its greatest absolute row sum. Exact for a turn and a scale. */
static double greatest_stretch(const fr_mat4 *matrix) {
    double greatest = 0;
    for (int i = 0; i < 3; i++) {
        double sum = 0;
        for (int k = 0; k < 3; k++)
            sum += fabs(fr_dot(fr_xyz(fr_mat4_column(matrix, i)), fr_xyz(fr_mat4_column(matrix, k))));
        greatest = FR_MAX(greatest, sum);
    }
    return sqrt(greatest);
}

static const fr_mesh *filter_instance(filter *f) {
    const fr_mesh *mesh = f->instance->mesh;
    fr_box box = mesh->info.bounds;
    f->world_from_local = fr_world_from_instance_local(f->instance);
    f->stretch = greatest_stretch(&f->world_from_local);
    fr_vec3 center = fr_scale(fr_sub(fr_box_center(box), mesh->origin), 1 / mesh->scale);
    return keeps_ball(f, center, fr_box_diagonal(box) / 2 / mesh->scale) ? mesh : filter_mesh(f);
}

bool fr_snapshot_excerpt(fr_job *job, fr_arena *arena, const fr_snapshot *scene, const fr_excerpt_rule *rule,
                         fr_excerpt *excerpt) {
    fr_placed *instances = fr_arena_alloc(arena, job, scene->instance_count, sizeof *instances);
    *excerpt = (fr_excerpt){.scene.instances = instances};
    filter f = {job, arena, scene->clip_planes, rule, .excerpt = excerpt};
    for (size_t i = 0; instances && i < scene->instance_count && !excerpt->abandoned; i++) {
        f.instance = &scene->instances[i];
        fr_marking marking = fr_instance_marking(f.instance);
        if (marking == FR_MARKS_NOTHING)
            continue;
        f.marks_throughout = marking == FR_MARKS_THROUGHOUT;
        fr_placed *part = &instances[excerpt->scene.instance_count++];
        *part = *f.instance;
        if (!fr_job_check_at(job, i) || !(part->mesh = filter_instance(&f)))
            return false;
    }
    return instances != NULL;
}
