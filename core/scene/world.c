#include "scene/world.h"

#include <assert.h>
#include <string.h>

#include "base/job.h"
#include "math/mat4.h"

/* ---- The tree ------------------------------------------------------------------------------------------- */

static fr_world *allocate(fr_job *job) {
    fr_world *world = fr_alloc(job, 1, sizeof *world);
    if (world)
        *world = (fr_world){.arena.budget = job->budget};
    return world;
}

fr_world *fr_world_create(fr_job *job) {
    fr_world *world = allocate(job);
    fr_world_node root = {.parent_from_node = fr_mat4_identity(), .shown = true};
    if (!world || !fr_buffer_append(&world->nodes, job, &root, sizeof root)) {
        fr_world_destroy(world);
        return NULL;
    }
    world->reshaped = true;
    return world;
}

static bool copy_buffer(fr_job *job, const fr_buffer *from, fr_buffer *to) {
    return !from->size || fr_buffer_append(to, job, from->data, from->size);
}

fr_world *fr_world_fork(fr_job *job, const fr_world *original) {
    assert(!original->reshaped && !original->first_changed);
    fr_world *world = allocate(job);
    if (!world || !copy_buffer(job, &original->nodes, &world->nodes)) {
        fr_world_destroy(world);
        return NULL;
    }
    for (fr_node node = 0; node < fr_world_node_count(world); node++) {
        fr_world_node_at(world, node)->own_values = NULL;
        fr_world_node_at(world, node)->posed_memory = NULL;
    }
    if (!copy_buffer(job, &original->instances, &world->instances) ||
        !copy_buffer(job, &original->world_from_node, &world->world_from_node)) {
        fr_world_destroy(world);
        return NULL;
    }
    world->root_child_count = original->root_child_count;
    world->snapshot = original->snapshot;
    world->snapshot.instances = world->instances.data;
    world->snapshot.world_from_node = world->world_from_node.data;
    return world;
}

void fr_world_destroy(fr_world *world) {
    if (!world)
        return;
    for (fr_node node = 0; node < fr_world_node_count(world); node++)
        if (fr_world_node_at(world, node)->posed_memory)
            fr_arena_free(fr_world_node_at(world, node)->posed_memory);
    fr_arena_free(&world->arena);
    fr_free(world->nodes.data);
    fr_free(world->instances.data);
    fr_free(world->world_from_node.data);
    fr_free(world->object_ids.data);
    fr_free(world->lights);
    fr_free(world);
}

static fr_node add(fr_job *job, fr_world *world, fr_world_node added) {
    size_t node = fr_world_node_count(world);
    if (added.parent >= node)
        return fr_fail(job, FR_INVALID_VALUE, NULL, "the world has no node %u", added.parent);
    if (node == UINT32_MAX)
        return fr_fail(job, FR_LIMIT_EXCEEDED, NULL, "a world holds at most %u nodes", UINT32_MAX - 1);
    added.parent_from_node = fr_mat4_identity();
    added.previous_sibling = fr_world_node_at(world, added.parent)->last_child;
    added.id = added.first_id = added.parent == FR_ROOT ? world->root_child_count + 1 : 0;
    if (!fr_buffer_append(&world->nodes, job, &added, sizeof added))
        return 0;
    world->root_child_count += added.parent == FR_ROOT;
    world->reshaped = true;
    return fr_world_node_at(world, added.parent)->last_child = (fr_node)node;
}

fr_node fr_world_add_group(fr_job *job, fr_world *world, fr_node parent) {
    return add(job, world, (fr_world_node){.parent = parent});
}

fr_node fr_world_add_mesh(fr_job *job, fr_world *world, fr_node parent, const fr_mesh *mesh,
                          const fr_appearance *appearance) {
    return add(job, world,
               (fr_world_node){.parent = parent, .is_object = true, .mesh = mesh, .appearance = appearance});
}

fr_node fr_world_add_model(fr_job *job, fr_world *world, fr_node parent, const fr_model *model) {
    return add(job, world, (fr_world_node){.parent = parent, .is_object = true, .model = *model});
}

/* ---- Changes -------------------------------------------------------------------------------------------- */

static fr_world_node *find(fr_world *world, fr_node node) {
    assert(node != FR_ROOT && node < fr_world_node_count(world));
    return fr_world_node_at(world, node);
}

static fr_world_node *change(fr_world *world, fr_node node) {
    fr_world_node *changed = find(world, node);
    if (!changed->changed) {
        changed->changed = true;
        changed->next_changed = world->first_changed;
        world->first_changed = node;
    }
    return changed;
}

void fr_world_set_transform(fr_world *world, fr_node node, const fr_mat4 *parent_from_node) {
    change(world, node)->parent_from_node = *parent_from_node;
}

void fr_world_set_id(fr_world *world, fr_node node, uint32_t id) {
    fr_world_node *changed = change(world, node);
    changed->id = id ? id : changed->first_id;
    world->reshaped = true;
}

void fr_world_set_visible(fr_world *world, fr_node node, bool visible) {
    fr_world_node *changed = change(world, node);
    world->reshaped |= changed->hidden == visible;
    changed->hidden = !visible;
}

void fr_world_set_appearance(fr_world *world, fr_node node, const fr_appearance *appearance) {
    change(world, node)->appearance = appearance;
}

void fr_world_set_pose(fr_world *world, fr_node node, fr_rig_pose pose) {
    fr_world_node *changed = change(world, node);
    changed->pose = pose;
    changed->posed = NULL;
}

bool fr_world_set_animation_index(fr_job *job, fr_world *world, fr_node node, int index, double time) {
    const fr_world_node *held = find(world, node);
    size_t count = held->model.rig ? held->model.rig->clip_count : 0;
    if (!isfinite(time))
        return fr_fail(job, FR_INVALID_VALUE, NULL, "the time is not finite");
    if (index != FR_AT_REST && (size_t)index >= count)
        return fr_fail(job, FR_INVALID_VALUE, NULL, "node %u has no animation %d; it has %zu, counted from 0",
                       node, index, count);
    const fr_clip *clip = index == FR_AT_REST ? NULL : &held->model.rig->clips[index];
    if (clip && clip->fault)
        return fr_fail(job, FR_INVALID_VALUE, NULL, "the animation is damaged %s", clip->fault);
    fr_world_set_pose(world, node, (fr_rig_pose){clip, time, held->pose.values});
    return true;
}

bool fr_world_set_animation(fr_job *job, fr_world *world, fr_node node, const char *name, double time) {
    const fr_rig *rig = find(world, node)->model.rig;
    if (!name)
        return fr_world_set_animation_index(job, world, node, 0, time);
    for (size_t i = 0; rig && i < rig->clip_count; i++)
        if (strcmp(name, rig->clips[i].name) == 0)
            return fr_world_set_animation_index(job, world, node, (int)i, time);
    return fr_fail(job, FR_INVALID_VALUE, NULL, "node %u has no animation named %.80s", node, name);
}

bool fr_world_set_joint(fr_job *job, fr_world *world, fr_node node, const char *name, double value) {
    fr_world_node *held = find(world, node);
    const fr_rig *rig = held->model.rig;
    size_t index = 0;
    while (rig && index < rig->value_count && strcmp(name, rig->value_names[index]) != 0)
        index++;
    if (!rig || index == rig->value_count)
        return fr_fail(job, FR_INVALID_VALUE, NULL, "node %u has no joint named %.80s", node, name);
    if (!isfinite(value))
        return fr_fail(job, FR_INVALID_VALUE, NULL, "the value of the joint %.80s is not finite", name);
    if (!held->own_values) {
        if (!(held->own_values = fr_arena_alloc(&world->arena, job, rig->value_count, sizeof(double))))
            return false;
        memcpy(held->own_values, rig->rest_values, rig->value_count * sizeof(double));
    }
    held->own_values[index] = value;
    fr_world_set_pose(world, node, (fr_rig_pose){held->pose.clip, held->pose.time, held->own_values});
    return true;
}

bool fr_world_set_lights(fr_job *job, fr_world *world, const fr_light *lights, size_t count) {
    fr_light *copy = lights ? fr_alloc_from(world->arena.budget, job, count, sizeof *copy) : NULL;
    if (lights && !copy)
        return false;
    if (lights)
        memcpy(copy, lights, count * sizeof *copy);
    fr_free(world->lights);
    world->snapshot.lights = world->lights = copy;
    world->snapshot.light_count = lights ? count : 0;
    return true;
}

bool fr_world_set_clip_planes(fr_job *job, fr_world *world, const fr_vec4 *planes, size_t count) {
    if (count > FR_MAX_CLIP_PLANES)
        return fr_fail(job, FR_INVALID_VALUE, NULL, "there are %zu clip planes; use at most %d", count,
                       FR_MAX_CLIP_PLANES);
    for (size_t i = 0; i < count; i++)
        world->snapshot.clip_planes[i] = planes[i];
    world->snapshot.clip_plane_count = count;
    return true;
}

/* ---- Queries -------------------------------------------------------------------------------------------- */

fr_box fr_world_bounds(const fr_world *world) {
    return fr_snapshot_bounds(&world->snapshot);
}

const uint32_t *fr_world_objects(const fr_world *world, size_t *count) {
    *count = world->snapshot.object_count;
    return world->snapshot.object_ids;
}
