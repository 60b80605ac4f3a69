/* A commit poses and places the nodes that changed. Only a change to the shape of the tree, to an id or to what
 * is visible lays out the whole list of instances again. */
#include "base/job.h"
#include "base/sort.h"
#include "math/mat4.h"
#include "scene/world.h"

static size_t instances_in(const fr_world_node *node) {
    return !node->shown ? 0 : node->mesh ? 1 : node->model.instance_count;
}

static bool pose(fr_job *job, fr_world *world, fr_world_node *node) {
    if (node->posed_memory)
        fr_arena_free(node->posed_memory);
    if (!node->pose.clip && !node->pose.values) {
        node->posed = node->model.instances;
        return true;
    }
    if (!node->posed_memory) {
        if (!(node->posed_memory = fr_arena_alloc(&world->arena, job, 1, sizeof(fr_arena))))
            return false;
        *node->posed_memory = (fr_arena){.budget = world->arena.budget};
    }
    node->posed = fr_pose_model(job, node->posed_memory, &node->model, &node->pose);
    return node->posed != NULL;
}

/* Its parent has been placed. */
static bool place(fr_job *job, fr_world *world, fr_node index) {
    fr_world_node *node = fr_world_node_at(world, index);
    fr_mat4 *matrices = world->world_from_node.data;
    matrices[index] = fr_mat4_multiply(&matrices[node->parent], &node->parent_from_node);
    size_t count = instances_in(node);
    if (count && !node->mesh && !node->posed && !pose(job, world, node))
        return false;
    for (size_t i = 0; i < count; i++) {
        fr_placed *instance = (fr_placed *)world->instances.data + node->first_instance + i;
        if (node->mesh) {
            *instance = (fr_placed){node->mesh, &fr_default_appearance, .world_from_model = matrices[index]};
        } else {
            *instance = node->posed[i];
            instance->world_from_model = fr_mat4_multiply(&matrices[index], &instance->world_from_model);
        }
        instance->material = node->appearance ? node->appearance : instance->material;
        instance->object = node->object;
        instance->id = fr_world_node_at(world, node->object)->id;
        if (!fr_job_check_at(job, node->first_instance + i))
            return false;
    }
    return true;
}

/* Parents before children, without a stack: a chain of nodes may be too deep to recurse. */
static bool place_subtree(fr_job *job, fr_world *world, fr_node top) {
    for (fr_node at = top;;) {
        if (!place(job, world, at))
            return false;
        fr_node next = fr_world_node_at(world, at)->last_child;
        for (; !next && at != top; at = fr_world_node_at(world, at)->parent)
            next = fr_world_node_at(world, at)->previous_sibling;
        if (!next)
            return true;
        at = next;
    }
}

static bool is_lower(const void *a, const void *b, const void *user) {
    (void)user;
    return *(const uint32_t *)a < *(const uint32_t *)b;
}

static bool list_objects(fr_job *job, fr_world *world) {
    world->object_ids.size = 0;
    if (!fr_buffer_reserve(&world->object_ids, job, fr_world_node_count(world) * sizeof(uint32_t)))
        return false;
    uint32_t *ids = world->object_ids.data;
    size_t count = 0;
    for (fr_node index = 1; index < fr_world_node_count(world); index++) {
        const fr_world_node *node = fr_world_node_at(world, index);
        if (node->is_object)
            ids[count++] = fr_world_node_at(world, node->object)->id;
    }
    if (!fr_sort(job, ids, count, sizeof *ids, is_lower, NULL))
        return false;
    size_t distinct = 0;
    for (size_t i = 0; i < count; i++)
        if (i == 0 || ids[i] != ids[distinct - 1])
            ids[distinct++] = ids[i];
    world->snapshot.object_ids = ids;
    world->snapshot.object_count = distinct;
    return true;
}

static bool resize(fr_job *job, fr_buffer *buffer, size_t count, size_t size) {
    buffer->size = 0;
    return fr_buffer_extend(buffer, job, count * size) != NULL;
}

static bool lay_out(fr_job *job, fr_world *world) {
    size_t node_count = fr_world_node_count(world);
    size_t count = 0;
    for (fr_node index = 1; index < node_count; index++) {
        fr_world_node *node = fr_world_node_at(world, index);
        const fr_world_node *parent = fr_world_node_at(world, node->parent);
        node->shown = parent->shown && !node->hidden;
        node->object = node->id ? index : parent->object;
        node->first_instance = count;
        count += instances_in(node);
    }
    world->snapshot.instance_count = 0;
    if (!resize(job, &world->instances, count, sizeof(fr_placed)) ||
        !resize(job, &world->world_from_node, node_count, sizeof(fr_mat4)) || !list_objects(job, world))
        return false;
    *(fr_mat4 *)world->world_from_node.data = fr_mat4_identity();
    for (fr_node index = 1; index < node_count; index++)
        if (!place(job, world, index))
            return false;
    world->snapshot.instances = world->instances.data;
    world->snapshot.instance_count = count;
    world->snapshot.world_from_node = world->world_from_node.data;
    return true;
}

static bool has_changed_ancestor(const fr_world *world, fr_node node) {
    while ((node = fr_world_node_at(world, node)->parent) != FR_ROOT)
        if (fr_world_node_at(world, node)->changed)
            return true;
    return false;
}

static bool place_changes(fr_job *job, fr_world *world) {
    for (fr_node node = world->first_changed; node; node = fr_world_node_at(world, node)->next_changed)
        if (!has_changed_ancestor(world, node) && !place_subtree(job, world, node))
            return false;
    return true;
}

bool fr_world_commit(fr_job *job, fr_world *world) {
    /* What is made here lasts as long as the world, which the job's own budget may not. */
    fr_job own = *job;
    own.budget = world->arena.budget;
    bool ok = world->reshaped ? lay_out(&own, world) : place_changes(&own, world);
    job->error = own.error;
    for (fr_node node = world->first_changed; node; node = fr_world_node_at(world, node)->next_changed)
        fr_world_node_at(world, node)->changed = false;
    world->first_changed = 0;
    world->reshaped = !ok;
    return ok;
}
