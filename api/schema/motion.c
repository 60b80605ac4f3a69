#include "schema/motion.h"

#include <math.h>
#include <stdlib.h>

#include "base/sort.h"
#include "math/mat4.h"
#include "schema/actor.h"
#include "schema/bulk.h"
#include "schema/output_spec.h"
#include "schema/pose.h"

static bool is_list(const json_t *json) {
    return json_is_array(json) || json_is_object(json);
}

/* The depth of the JSON bounds the recursion. */
static bool has_joint_lists(const json_t *objects) {
    for (size_t i = 0; i < json_array_size(objects); i++) {
        const json_t *object = json_array_get(objects, i);
        const char *name;
        json_t *value;
        json_object_foreach(json_object_get(object, "joints"), name, value) {
            if (is_list(value))
                return true;
        }
        if (has_joint_lists(json_object_get(object, "children")))
            return true;
    }
    return false;
}

/* A preview that names an animation and no time plays all of it. */
static bool plays_whole(const io_field *root) {
    return io_has(root, "animation") && !io_has(root, "time");
}

bool api_has_frame_lists(const io_field *root) {
    io_field scene = io_member(root, "scene");
    return plays_whole(root) || json_object_size(io_member(root, "poses").json) > 0 ||
           is_list(io_member(root, "time").json) || has_joint_lists(io_member(&scene, "objects").json);
}

/* ---- Poses ---------------------------------------------------------------------------------------------- */

/* A node that has an id of its own. */
typedef struct holder {
    uint32_t id;
    fr_node node;
    bool shows_id; /* something under it is drawn with that id */
} holder;

static bool precedes(const void *a, const void *b, const void *user) {
    (void)user;
    const holder *left = a, *right = b;
    return left->id != right->id ? left->id < right->id : left->shows_id > right->shows_id;
}

/* By id, and those that show theirs first. One within another of the same id just moves with it. */
static holder *list_holders(io_context *context, const fr_world *world, size_t *count) {
    size_t node_count = fr_world_node_count(world);
    holder *all = io_zeroed(context, node_count, sizeof *all);
    if (!all)
        return NULL;
    for (fr_node node = 1; node < node_count; node++) {
        const fr_world_node *each = fr_world_node_at(world, node);
        all[node] = (holder){each->id, .node = node};
        all[each->object].shows_id |= each->is_object;
    }
    *count = 0;
    for (fr_node node = 1; node < node_count; node++) {
        fr_node above = fr_world_node_at(world, fr_world_node_at(world, node)->parent)->object;
        if (all[above].shows_id && fr_world_node_at(world, above)->id == all[node].id)
            all[node].id = 0;
    }
    for (fr_node node = 1; node < node_count; node++)
        if (all[node].id)
            all[(*count)++] = all[node];
    return fr_sort(&context->job, all, *count, sizeof *all, precedes, NULL) ? all : NULL;
}

static bool read_bulk_matrices(io_field field, size_t *count, fr_mat4 **matrices) {
    api_bulk bulk;
    if (!api_read_bulk(field, 16, &bulk) ||
        !(*matrices = io_alloc(field.context, *count = bulk.count / 16, sizeof(fr_mat4))))
        return false;
    for (size_t frame = 0; frame < *count; frame++) {
        for (int i = 0; i < 16; i++)
            (*matrices)[frame].m[i / 4][i % 4] = api_bulk_at(&bulk, 16 * frame + i);
        if (!fr_mat4_make_affine(&(*matrices)[frame]))
            return io_invalid(
                field,
                "the last row of the matrix of frame %zu is not 0, 0, 0, 1; matrices go row by row, so "
                "transpose those that are stored by columns",
                frame);
    }
    return true;
}

static bool read_matrices(io_field field, api_frame_lists *lists, const fr_mat4 **read) {
    size_t count = json_array_size(field.json);
    fr_mat4 *matrices = NULL;
    if (!is_list(field.json))
        return io_expected(field, "a list of matrices, one for each frame");
    if (json_is_object(field.json) || io_is_flat(field)) {
        if (!read_bulk_matrices(field, &count, &matrices))
            return false;
    } else {
        if (json_array_size(json_array_get(field.json, 0)) == 4 && io_is_flat(io_item(&field, 0)))
            return io_invalid(
                field,
                "this is one matrix, and `poses` takes a list of them, one for each frame; put it in [ ]");
        if (!(matrices = io_alloc(field.context, count, sizeof *matrices)))
            return false;
        for (size_t i = 0; i < count; i++)
            if (!fr_job_check_at(&field.context->job, i) || !io_require(io_item(&field, i), "a matrix") ||
                !api_read_affine(io_item(&field, i), &matrices[i]))
                return false;
    }
    *read = matrices;
    return api_note_frame_list(field, count, lists);
}

/* The first holder of the id that is the field's key. */
static const holder *find_holder(io_field field, const holder *holders, size_t count) {
    char *end;
    unsigned long long id = strtoull(field.key, &end, 10);
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (holders[middle].id < id)
            low = middle + 1;
        else
            high = middle;
    }
    if (!*end && field.key[0] >= '1' && field.key[0] <= '9' && low < count && holders[low].id == id)
        return &holders[low];
    io_set_field_error(field, FR_INVALID_VALUE,
                       "no object has the id `%.40s`; each key of `poses` is the `id` of an object, "
                       "which is its place in `objects`, counted from 1, unless it is given",
                       field.key);
    return NULL;
}

static bool read_poses(io_field field, const fr_world *world, api_frame_lists *lists, api_motion *motion) {
    if (!field.json || !io_read_object(field, NULL))
        return !field.json;
    size_t count = 0;
    const holder *holders = list_holders(field.context, world, &count);
    api_track *tracks = io_alloc(field.context, count, sizeof *tracks);
    if (!holders || !(motion->tracks = tracks))
        return false;
    const char *key;
    json_t *json;
    json_object_foreach(field.json, key, json) {
        io_field list = io_child(&field, json, key, 0);
        const holder *first = find_holder(list, holders, count);
        const fr_mat4 *matrices;
        if (!first || !read_matrices(list, lists, &matrices))
            return false;
        for (const holder *each = first; each < holders + count && !precedes(first, each, NULL); each++)
            tracks[motion->track_count++] = (api_track){each->node, matrices};
    }
    return true;
}

/* ---- Time ----------------------------------------------------------------------------------------------- */

static bool check_clips(io_field time, const api_scene *scene) {
    bool any = false;
    for (const api_actor *each = scene->actors; each < scene->actors + scene->actor_count; each++) {
        any |= each->clip != NULL;
        if (each->clip && each->clip->fault)
            return io_fail_field(time, IO_UNREADABLE, "the animation is damaged %s", each->clip->fault);
        if (each->clip && each->clip->partial)
            io_warn(time.context, "an animation also changes what is not a node's transform or morph weights, "
                                  "such as a material; that part is not played");
    }
    if (!any)
        io_warn(time.context, "`time` changes nothing, as no visible model has an animation");
    return true;
}

/* Over a turntable's frames, or else at the spec's rate. The last frame is one step short of the first, so that
 * the picture loops evenly. */
static bool spread_times(io_field field, const api_scene *scene, api_frame_lists *lists, api_motion *motion,
                         const api_plan *plan) {
    const double most_frames = 1e6;
    double duration = scene->actors->clip->duration;
    double frames = plan->circles ? (double)plan->spec.frame_count : fmax(round(duration * plan->spec.fps), 1);
    if (frames > most_frames)
        return io_fail_field(
            field, FR_LIMIT_EXCEEDED,
            "the animation would take %.6g frames, and the limit is %.0f; lower `fps`, or give a `time`",
            frames, most_frames);
    size_t count = plan->spec.format->many_frames ? (size_t)frames : 1;
    double *times = io_alloc(field.context, count, sizeof *times);
    for (size_t i = 0; times && i < count; i++)
        times[i] = duration * (double)i / (double)count;
    motion->times = times;
    return times && check_clips(field, scene) && api_note_frame_list(field, count, lists);
}

/* One time for all frames poses the plan's world once. */
static bool read_time(io_field field, const api_scene *scene, api_frame_lists *lists, api_motion *motion,
                      api_plan *plan) {
    if (!field.json || !check_clips(field, scene))
        return !field.json;
    if (is_list(field.json))
        return api_read_frame_numbers(field, lists, &motion->times);
    double time = 0;
    api_motion once = {.actors = scene->actors, .actor_count = scene->actor_count, .times = &time};
    return io_read_number(field, &time) &&
           (plan->world = api_pose_frame(&field.context->job, &field.context->arena, plan->world, &once, 0));
}

bool api_read_motion(io_field root, const api_scene *scene, api_plan *plan) {
    plan->world = scene->world;
    plan->scene = scene->drawn;
    plan->has_hidden = scene->has_hidden;
    plan->circles = io_has(&root, "turntable");
    api_motion motion = {.actors = scene->actors, .actor_count = scene->actor_count};
    api_frame_lists lists = scene->joint_lists;
    if (!read_poses(io_member(&root, "poses"), plan->world, &lists, &motion) ||
        !read_time(io_member(&root, "time"), scene, &lists, &motion, plan))
        return false;
    if (plays_whole(&root) && !spread_times(io_member(&root, "animation"), scene, &lists, &motion, plan))
        return false;
    api_show_world(plan->world, &plan->scene);
    plan->spec.object_count = plan->scene.object_count;
    if (!lists.length)
        return true;
    io_field cameras = io_member(&root, plan->circles ? "turntable" : "frames");
    api_motion *kept = io_alloc(root.context, 1, sizeof *kept);
    if (!kept || (cameras.json && !api_note_frame_list(cameras, plan->spec.frame_count, &lists)))
        return false;
    motion.frame_count = lists.length;
    *kept = motion;
    plan->motion = kept;
    return api_set_frame_count(root, lists.length, lists.pointer, &plan->spec);
}
