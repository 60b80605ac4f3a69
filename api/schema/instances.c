#include "schema/instances.h"

#include "io/models/map.h"
#include "math/mat4.h"

static void check_uvs(io_context *context, const api_object *object, const fr_mesh *mesh) {
    if (object->override && object->override->values.maps[FR_SLOT_COLOR].texture &&
        !fr_mesh_describe(mesh)->has_uvs)
        io_warn(context, "the object with id %u has a `texture` but no UVs to place it by; give its mesh `uvs`",
                object->id);
}

static bool place_mesh(io_context *context, const api_object *object, fr_world_node *node) {
    node->mesh = object->mesh;
    const fr_mesh_info *info = fr_mesh_describe(object->mesh);
    if (!object->override && !info->has_colors)
        return true;
    fr_appearance *material = io_alloc(context, 1, sizeof *material);
    if (!material)
        return false;
    *material = fr_default_appearance;
    if (info->has_colors)
        material->color = (fr_color){1, 1, 1, 1};
    if (info->translucent)
        material->alpha_mode = FR_ALPHA_BLEND;
    if (object->override)
        api_material_override_apply(object->override, material);
    node->appearance = material;
    check_uvs(context, object, object->mesh);
    return true;
}

/* `overridden` holds the copies made so far, by the address of the original. */
static bool apply_override(io_context *context, const api_material_override *override, io_map *overridden,
                           fr_placed *instance) {
    const fr_appearance *own = instance->material;
    uintptr_t address = (uintptr_t)own;
    io_bytes key = {(const char *)&address, sizeof address};
    void **copy = io_map_slot(overridden, &context->arena, &context->job, key);
    if (copy && !*copy && (*copy = io_alloc(context, 1, sizeof *own)))
        api_material_override_apply(override, memcpy(*copy, own, sizeof *own));
    instance->material = copy ? *copy : NULL;
    return instance->material != NULL;
}

/* The node shares the model's instances, unless the object changes them. */
static bool place_model(io_context *context, const api_object *object, fr_world_node *node) {
    const io_model *model = object->model;
    node->model = io_model_drawn(model);
    if (!object->override)
        return true;
    fr_placed *instances = io_alloc(context, model->instance_count, sizeof *instances);
    node->model.instances = instances;
    io_map overridden = {0};
    for (size_t i = 0; instances && i < model->instance_count; i++) {
        instances[i] = model->instances[i];
        if (!fr_job_check_at(&context->job, i) ||
            !apply_override(context, object->override, &overridden, &instances[i]))
            return false;
        check_uvs(context, object, instances[i].mesh);
    }
    return instances != NULL;
}

bool api_place_objects(io_context *context, const api_object *objects, size_t count, api_scene *scene) {
    scene->setting.z_up = count == 1 && !objects->mesh && objects->model->z_up;
    for (size_t i = 0; i < count; i++)
        if (!fr_job_check_at(&context->job, i) ||
            !(objects[i].mesh ? place_mesh : place_model)(context, &objects[i],
                                                          fr_world_node_at(scene->world, objects[i].node)))
            return false;
    if (!fr_world_commit(&context->job, scene->world))
        return false;
    api_show_world(scene->world, &scene->drawn);
    return true;
}
