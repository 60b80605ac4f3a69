#include "camera/bulk.h"

#include "base/sort.h"
#include "math/mat4.h"
#include "scene/excerpt.h"
#include "scene/extent.h"
#include "scene/marks.h"

enum {
    SAMPLES = 16,
    PRIMITIVES_PER_OUTLIER = 50,
    FEW_OUTLIERS = 8, /* which a plain solid may have, if it has four triangles for each */
    MAX_ROUNDS = 32
};

/* Shares of a box's diagonal: a part that fills the picture nearly as well, and one that is a speck in it. */
static const double NEARLY_ALL = 0.9;
static const double SPECK = 0.125;
/* The most that the outliers may have of the bulk's area and length. */
static const double OUTLYING_SHARE = 0.1;

typedef struct census {
    size_t primitives, triangles; /* of the instances that may leave a mark */
    bool all_mark;
} census;

/* Where the middle half of the primitives are, by a sample. */
typedef struct middle {
    fr_vec3 center;
    double spread; /* a diagonal; 0 if unknown */
} middle;

static census take_census(const fr_snapshot *scene) {
    census c = {.all_mark = true};
    for (size_t i = 0; i < scene->instance_count; i++) {
        fr_marking marking = fr_instance_marking(&scene->instances[i]);
        const fr_mesh_info *info = &scene->instances[i].mesh->info;
        c.all_mark &= marking == FR_MARKS_THROUGHOUT;
        if (marking != FR_MARKS_NOTHING) {
            c.primitives += info->triangles + info->lines + info->points;
            c.triangles += info->triangles;
        }
    }
    return c;
}

/* A corner of a primitive, in the world; false if it does not show. */
static bool sample_corner(const fr_snapshot *scene, const fr_placed *instance, const fr_primitive_set *set,
                          uint32_t ordinal, fr_vec3 *point) {
    fr_mat4 world_from_local = fr_world_from_instance_local(instance);
    fr_corners corners = fr_primitive_corners(instance->mesh, set, ordinal);
    *point = fr_mat4_point(&world_from_local, corners.at[ordinal % 3]);
    bool shown = fr_primitive_marks(instance->mesh, instance->material, set, ordinal);
    for (size_t i = 0; i < scene->clip_plane_count; i++)
        shown &= fr_dot4(scene->clip_planes[i], fr_extend(*point, 1)) >= 0;
    return shown;
}

static size_t take_sample(const fr_snapshot *scene, size_t primitives, fr_vec3 points[SAMPLES]) {
    size_t wanted = FR_MIN(primitives, SAMPLES);
    size_t tried = 0, found = 0, passed = 0;
    size_t place = wanted ? fr_sample_place(0, wanted, primitives) : 0;
    for (const fr_placed *instance = scene->instances; tried < wanted; instance++) {
        if (fr_instance_marking(instance) == FR_MARKS_NOTHING)
            continue;
        const fr_primitive_set *sets = instance->mesh->sets;
        for (const fr_primitive_set *set = sets; set < sets + FR_PRIMITIVE_KINDS; passed += set++->count)
            while (tried < wanted && place < passed + set->count) {
                found += sample_corner(scene, instance, set, (uint32_t)(place - passed), &points[found]);
                place = ++tried < wanted ? fr_sample_place(tried, wanted, primitives) : 0;
            }
    }
    return found;
}

static bool is_less(const void *a, const void *b, const void *user) {
    (void)user;
    return *(const double *)a < *(const double *)b;
}

static middle find_middle(const fr_snapshot *scene, size_t primitives) {
    fr_vec3 points[SAMPLES];
    size_t count = take_sample(scene, primitives, points);
    if (count == 0)
        return (middle){0};
    double axes[3][SAMPLES];
    for (size_t i = 0; i < count; i++) {
        axes[0][i] = points[i].x;
        axes[1][i] = points[i].y;
        axes[2][i] = points[i].z;
    }
    for (int axis = 0; axis < 3; axis++)
        fr_sort_run((char *)axes[axis], count, sizeof(double), is_less, NULL);
    size_t low = count / 4;
    size_t high = count - 1 - low;
    fr_box box = {{axes[0][low], axes[1][low], axes[2][low]}, {axes[0][high], axes[1][high], axes[2][high]}};
    return (middle){fr_box_center(box), fr_box_diagonal(box)};
}

/* Puts an excerpt in the place of `extent` if something is left in it, and that is less than `size` across. */
static bool shrink_to(const fr_excerpt *excerpt, double size, fr_extent *extent) {
    fr_box bounds = fr_snapshot_bounds(&excerpt->scene);
    if (fr_box_is_empty(bounds) || !(fr_box_diagonal(bounds) < size))
        return false;
    *extent = (fr_extent){excerpt->scene, bounds};
    return true;
}

/* Tries ever smaller balls about the middle, for as long as what they leave out is few and slight. */
static bool leave_outliers(fr_job *job, fr_arena *arena, const fr_snapshot *scene, const census *c, middle m,
                           fr_bulk *bulk) {
    double speck = SPECK * fr_box_diagonal(bulk->framed.bounds);
    fr_excerpt_rule rule = {
        scene->clip_plane_count, m.center, speck,
        FR_MAX(c->primitives / PRIMITIVES_PER_OUTLIER, FR_MIN(c->triangles / 4, FEW_OUTLIERS)), speck * speck};
    for (int round = 0; rule.max_outliers && round < MAX_ROUNDS; round++) {
        fr_excerpt excerpt;
        if (!fr_snapshot_excerpt(job, arena, scene, &rule, &excerpt))
            return false;
        fr_extent rest;
        if (excerpt.abandoned || !shrink_to(&excerpt, INFINITY, &rest))
            break;
        double size = fr_box_diagonal(rest.bounds);
        /* A cube's area is twice the square of its diagonal, and its edges are seven times as long. */
        if (excerpt.outlier_area > OUTLYING_SHARE * 2 * size * size ||
            excerpt.outlier_length > OUTLYING_SHARE * 7 * size)
            break;
        if (excerpt.outliers && size > 0 && size < speck)
            *bulk = (fr_bulk){bulk->visible, rest, excerpt.outliers, true};
        rule.radius = FR_MIN(rule.radius, size) / 2;
        if (rule.radius <= 3 * m.spread)
            break;
    }
    return true;
}

fr_bulk fr_whole_bulk(const fr_snapshot *scene) {
    fr_extent whole =
        scene ? (fr_extent){*scene, fr_snapshot_bounds(scene)} : (fr_extent){.bounds = fr_box_empty()};
    return (fr_bulk){.visible = whole, .framed = whole};
}

bool fr_narrow_bulk(fr_job *job, fr_arena *arena, fr_bulk *bulk) {
    const fr_snapshot whole = bulk->visible.scene;
    const fr_snapshot *scene = &whole;
    census c = take_census(scene);
    fr_excerpt_rule rule = {.radius = INFINITY};
    fr_excerpt excerpt;
    if (!c.all_mark && c.primitives) {
        if (!fr_snapshot_excerpt(job, arena, scene, &rule, &excerpt))
            return false;
        shrink_to(&excerpt, NEARLY_ALL * fr_box_diagonal(bulk->visible.bounds), &bulk->visible);
    }
    bulk->framed = bulk->visible;
    double speck = SPECK * fr_box_diagonal(bulk->visible.bounds);
    middle m = find_middle(scene, c.primitives);
    if (!c.primitives || !(m.spread < speck))
        return true;
    if (scene->clip_plane_count) {
        rule.clip_plane_count = scene->clip_plane_count;
        if (!fr_snapshot_excerpt(job, arena, scene, &rule, &excerpt))
            return false;
        bulk->narrowed = shrink_to(&excerpt, speck, &bulk->framed);
    }
    return !(m.spread < SPECK * fr_box_diagonal(bulk->framed.bounds)) ||
           leave_outliers(job, arena, scene, &c, m, bulk);
}
