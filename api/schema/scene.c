#include "schema/scene.h"

#include "io/json/suggest.h"
#include "io/models/map.h"
#include "math/mat4.h"
#include "schema/actor.h"
#include "schema/light.h"
#include "schema/mesh.h"
#include "schema/placement.h"
#include "schema/plate.h"
#include "schema/variant.h"

#define API_CONTENT_KEYS "mesh", "model", "shape", "children"

static const char *const scene_keys[] = {"objects",     "meshes", "lights", "clip_planes",
                                         "environment", "ground", "up",     NULL};
static const char *const object_keys[] = {API_CONTENT_KEYS,   "id",    "name",      "visible", "material",
                                          "opacity",          "plate", "animation", "joints",  "variant",
                                          API_PLACEMENT_KEYS, NULL};
static const char *const contents[] = {API_CONTENT_KEYS, NULL};
enum { MESH, MODEL, SHAPE, CHILDREN };

static const char *const shape_names[] = {"box",   "sphere", "cylinder", "cone", "torus",
                                          "plane", "grid",   "axes",     NULL};

typedef struct scene_reader {
    api_call *call;
    api_scene *scene;
    bool reused;
    json_t *mesh_list;
    io_map meshes;
    /* Of api_object. Models are expanded only after all are counted, so that a blow-up costs nothing. */
    fr_buffer objects;
    fr_buffer actors; /* of api_actor */
} scene_reader;

static bool read_named_meshes(scene_reader *reader, io_field field) {
    if (!io_read_object(field, NULL))
        return false;
    reader->mesh_list = field.json;
    const char *name;
    json_t *json;
    json_object_foreach(field.json, name, json) {
        if (json_is_null(json))
            continue;
        void **slot =
            io_map_slot(&reader->meshes, &field.context->arena, &field.context->job, io_bytes_of(name));
        if (!slot ||
            !(*slot = (void *)api_read_mesh(reader->call, io_child(&field, json, name, 0), reader->reused)))
            return false;
    }
    return true;
}

static bool fail_for_name(const scene_reader *reader, io_field field, io_bytes name) {
    const char *names[256] = {0};
    size_t count = 0;
    const char *key;
    json_t *json;
    json_object_foreach(reader->mesh_list, key, json) {
        if (count + 1 < FR_COUNT(names) && !json_is_null(json))
            names[count++] = key;
    }
    return io_invalid(field, "`meshes` has no mesh named `%.*s`; %s", IO_SHOWN(name),
                      count ? io_suggest(name.data, names).text : "define it there, or use `shape` or `model`");
}

static bool find_mesh(scene_reader *reader, io_field field, const fr_mesh **mesh) {
    if (json_is_object(field.json))
        return (*mesh = api_read_mesh(reader->call, field, reader->reused)) != NULL;
    io_bytes name = {0};
    if (!io_read_string(field, &name))
        return io_expected(field, "an object, or the name of one in `meshes`");
    *mesh = io_map_find(&reader->meshes, name);
    return *mesh || fail_for_name(reader, field, name);
}

static bool find_shape(scene_reader *reader, io_field field, const fr_mesh **mesh) {
    int shape = 0;
    return io_read_enum(field, shape_names, &shape) &&
           (*mesh = api_service_shape(reader->call->service, &field.context->job, shape));
}

static bool find_model(scene_reader *reader, io_field field, api_object *object) {
    io_bytes source = {0};
    if (!io_read_string(field, &source))
        return false;
    object->model = api_source_model(field.context, &reader->call->sources, source);
    if (!object->model)
        return io_blame(field);
    if (!reader->scene->setting.model && strncmp(object->model->format, "gl", 2) == 0) {
        reader->scene->setting.model = object->model;
        reader->scene->setting.world_from_model = object->world_from_object;
    }
    return true;
}

static uint64_t cost_of(const api_object *object) {
    if (object->model)
        return object->model->counted;
    const fr_mesh_info *info = fr_mesh_describe(object->mesh);
    return info->triangles + info->lines + info->points;
}

static bool add_actor(scene_reader *reader, const io_field *field, const api_object *object, bool visible) {
    api_actor actor;
    return api_read_actor(field, object, reader->scene, &actor) &&
           (!visible || !(actor.clip || actor.joint_lists) ||
            fr_buffer_append(&reader->actors, &field->context->job, &actor, sizeof actor));
}

static bool add_object(scene_reader *reader, io_field field, int content, api_object object, bool visible) {
    fr_world_node_at(reader->scene->world, object.node)->is_object = true;
    bool found = content == MESH    ? find_mesh(reader, field, &object.mesh)
                 : content == SHAPE ? find_shape(reader, field, &object.mesh)
                                    : find_model(reader, field, &object);
    found = found && api_read_plate(io_member(field.parent, "plate"), false, &object.model) &&
            api_read_variant(io_member(field.parent, "variant"), &object.model);
    if (!found || !add_actor(reader, field.parent, &object, visible))
        return false;
    if (!visible)
        return true;
    if (!io_count(field.context, cost_of(&object)))
        return io_blame(field);
    return fr_buffer_append(&reader->objects, &field.context->job, &object, sizeof object);
}

static bool read_override(api_call *call, io_field field, api_object *object) {
    io_field material = io_member(&field, "material");
    io_field opacity = io_member(&field, "opacity");
    if (!material.json && !opacity.json)
        return true;
    api_material_override *override = io_alloc(field.context, 1, sizeof *override);
    if (!override)
        return false;
    *override = object->override ? *object->override : (api_material_override){0};
    object->override = override;
    return api_read_material(call, material, override) && api_read_object_opacity(opacity, override);
}

/* Lays the object's own id, material and placement over those that it inherits. */
static bool read_traits(scene_reader *reader, io_field field, api_object *object) {
    int64_t id = object->id;
    io_bytes name; /* only for whoever reads the request */
    fr_mat4 placement = fr_mat4_identity();
    if (!io_read_integer(io_member(&field, "id"), 1, UINT32_MAX, &id) ||
        !io_read_string(io_member(&field, "name"), &name) || !read_override(reader->call, field, object) ||
        !api_read_placement(&field, &placement))
        return false;
    object->id = (uint32_t)id;
    fr_world *world = reader->scene->world;
    if (!(object->node = fr_world_add_group(&field.context->job, world, object->node)))
        return false;
    fr_world_set_transform(world, object->node, &placement);
    if (io_has(&field, "id"))
        fr_world_set_id(world, object->node, object->id);
    object->world_from_object = fr_mat4_multiply(&object->world_from_object, &placement);
    return fr_mat4_is_finite(&object->world_from_object) ||
           io_invalid(field, "the placement of %s overflows; use smaller numbers", io_field_name(field).text);
}

/* The depth of the JSON bounds the recursion. */
static bool read_object(scene_reader *reader, io_field field, api_object object, bool parent_visible) {
    int content;
    bool visible = true;
    if (!json_is_object(field.json))
        return io_expected(field, "an object");
    if (!fr_job_check(&field.context->job) || !io_count(field.context, 1))
        return io_blame(field);
    if (!io_read_object(field, object_keys) || !io_read_choice(field, contents, &content) ||
        !io_read_bool(io_member(&field, "visible"), &visible) || !read_traits(reader, field, &object))
        return false;
    if (content < 0)
        return io_invalid(field, "%s has nothing to draw; give it `mesh`, `model`, `shape` or `children`",
                          io_field_name(field).text);
    reader->scene->has_hidden |= !visible;
    io_field inside = io_member(&field, contents[content]);
    if (content != CHILDREN)
        return add_object(reader, inside, content, object, visible && parent_visible);
    if (!api_read_plate(io_member(&field, "plate"), false, &object.model) ||
        !api_read_variant(io_member(&field, "variant"), &object.model))
        return false;
    size_t count;
    bool ok = io_read_array(inside, &count) && add_actor(reader, &field, &object, false);
    for (size_t i = 0; ok && i < count; i++)
        ok = read_object(reader, io_item(&inside, i), object, visible && parent_visible);
    return ok;
}

static bool read_objects(scene_reader *reader, io_field field) {
    size_t count;
    bool ok = io_read_array(field, &count);
    for (size_t i = 0; ok && i < count; i++)
        ok = read_object(reader, io_item(&field, i),
                         (api_object){.world_from_object = fr_mat4_identity(), .id = (uint32_t)(i + 1)}, true);
    return ok && api_place_objects(field.context, reader->objects.data,
                                   reader->objects.size / sizeof(api_object), reader->scene);
}

static bool read_clip_planes(io_field field, fr_snapshot *scene) {
    if (!io_read_array(field, &scene->clip_plane_count))
        return false;
    if (scene->clip_plane_count > FR_MAX_CLIP_PLANES)
        return io_invalid(field, "there are %zu `clip_planes`; use at most %d", scene->clip_plane_count,
                          FR_MAX_CLIP_PLANES);
    for (size_t i = 0; i < scene->clip_plane_count; i++) {
        io_field item = io_item(&field, i);
        fr_vec4 *plane = &scene->clip_planes[i];
        if (!io_require(item, "a plane [a, b, c, d]") || !io_read_vec4(item, plane))
            return false;
        if (plane->x == 0 && plane->y == 0 && plane->z == 0)
            return io_invalid(item, "%s is no plane; make one of a, b and c other than 0",
                              io_field_name(item).text);
    }
    return true;
}

bool api_read_scene(api_call *call, io_field field, bool reused, api_scene *scene) {
    fr_job *job = &field.context->job;
    *scene = (api_scene){.world = api_adopt_world(job, &field.context->arena, fr_world_create(job))};
    scene_reader reader = {.call = call, .scene = scene, .reused = reused};
    bool ok = scene->world && io_read_object(field, scene_keys) &&
              api_read_lights(io_member(&field, "lights"), &scene->drawn) &&
              read_clip_planes(io_member(&field, "clip_planes"), &scene->drawn) &&
              read_named_meshes(&reader, io_member(&field, "meshes")) &&
              read_objects(&reader, io_member(&field, "objects")) &&
              api_take_model_lights(io_member(&field, "lights"), reader.objects.data,
                                    reader.objects.size / sizeof(api_object), &scene->drawn);
    fr_free(reader.objects.data);
    scene->actors = reader.actors.data;
    scene->actor_count = reader.actors.size / sizeof(api_actor);
    return io_adopt(field.context, reader.actors.data) && ok;
}

bool api_make_lone_scene(const io_field *field, api_object object, api_scene *scene) {
    io_context *context = field->context;
    api_actor *actor = io_alloc(context, 1, sizeof *actor);
    *scene =
        (api_scene){.world = api_adopt_world(&context->job, &context->arena, fr_world_create(&context->job)),
                    .actors = actor,
                    .actor_count = 1};
    if (!actor || !scene->world || !(object.node = fr_world_add_group(&context->job, scene->world, FR_ROOT)))
        return false;
    fr_world_node_at(scene->world, object.node)->is_object = true;
    return api_read_variant(io_member(field, "variant"), &object.model) &&
           api_take_model_lights(io_member(field, "lights"), &object, 1, &scene->drawn) &&
           api_read_actor(field, &object, scene, actor) && api_place_objects(context, &object, 1, scene);
}
