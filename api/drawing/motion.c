#include "drawing/motion.h"

#include <string.h>

#include "base/job.h"

/* What an envelope may hold over all its frames. */
enum { MOST_ENVELOPE_INSTANCES = 1 << 16, MOST_ENVELOPE_PRIMITIVES = 1 << 20, LEAST_ENVELOPE_FRAMES = 8 };

static void destroy_world(void *world) {
    fr_world_destroy(world);
}

fr_world *api_adopt_world(fr_job *job, fr_arena *arena, fr_world *world) {
    return world && fr_arena_defer(arena, job, destroy_world, world) ? world : NULL;
}

void api_show_world(const fr_world *world, fr_snapshot *scene) {
    scene->instances = world->snapshot.instances;
    scene->instance_count = world->snapshot.instance_count;
    scene->world_from_node = world->snapshot.world_from_node;
    scene->object_ids = world->snapshot.object_ids;
    scene->object_count = world->snapshot.object_count;
}

static bool pose_actor(fr_job *job, fr_arena *arena, fr_world *world, const api_motion *motion,
                       const api_actor *actor, size_t frame) {
    const fr_world_node *node = fr_world_node_at(world, actor->node);
    fr_rig_pose pose = node->pose;
    bool plays = actor->clip && motion->times;
    if (plays)
        pose = (fr_rig_pose){actor->clip, motion->times[frame], pose.values};
    if (actor->joint_lists) {
        size_t count = node->model.rig->value_count;
        double *values = fr_arena_alloc(arena, job, count, sizeof *values);
        if (!values)
            return false;
        for (size_t i = 0; i < count; i++)
            values[i] = actor->joint_lists[i] ? actor->joint_lists[i][frame] : pose.values[i];
        pose.values = values;
    }
    if (plays || actor->joint_lists)
        fr_world_set_pose(world, actor->node, pose);
    return true;
}

const fr_world *api_pose_frame(fr_job *job, fr_arena *arena, const fr_world *world, const api_motion *motion,
                               size_t frame) {
    fr_world *posed = api_adopt_world(job, arena, fr_world_fork(job, world));
    if (!posed)
        return NULL;
    for (size_t i = 0; i < motion->track_count; i++)
        fr_world_set_transform(posed, motion->tracks[i].node, &motion->tracks[i].parent_from_node[frame]);
    for (size_t i = 0; i < motion->actor_count; i++)
        if (!pose_actor(job, arena, posed, motion, &motion->actors[i], frame))
            return NULL;
    return fr_world_commit(job, posed) ? posed : NULL;
}

static size_t envelope_frames(const fr_world *world, const api_motion *motion) {
    const fr_snapshot *scene = &world->snapshot;
    size_t deformed = 1;
    for (const fr_placed *each = scene->instances; each < scene->instances + scene->instance_count; each++)
        if (each->binding && each->binding->deformer) {
            const fr_mesh_info *info = fr_mesh_describe(each->mesh);
            deformed += info->triangles + info->lines + info->points;
        }
    size_t affordable =
        FR_MIN(MOST_ENVELOPE_INSTANCES / fr_world_node_count(world), MOST_ENVELOPE_PRIMITIVES / deformed);
    affordable = FR_MIN(affordable, MOST_ENVELOPE_INSTANCES / (1 + scene->instance_count));
    return FR_MIN(motion->frame_count, FR_MAX(affordable, LEAST_ENVELOPE_FRAMES));
}

bool api_envelope(fr_job *job, fr_arena *arena, const fr_world *world, const api_motion *motion,
                  fr_snapshot *scene) {
    size_t frames = envelope_frames(world, motion);
    size_t each = world->snapshot.instance_count;
    fr_placed *instances = fr_arena_alloc(arena, job, frames * each, sizeof *instances);
    scene->instances = instances;
    scene->instance_count = frames * each;
    for (size_t i = 0; instances && i < frames; i++) {
        size_t frame = frames == 1 ? 0 : i * (motion->frame_count - 1) / (frames - 1);
        const fr_world *posed = fr_job_check(job) ? api_pose_frame(job, arena, world, motion, frame) : NULL;
        if (!posed)
            return false;
        memcpy(instances + i * each, posed->snapshot.instances, each * sizeof *instances);
    }
    return instances != NULL;
}
