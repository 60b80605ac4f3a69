#include "schema/actor.h"

#include "io/json/suggest.h"
#include "schema/bulk.h"

enum { MOST_SUGGESTED = 256 };

bool api_note_frame_list(io_field field, size_t length, api_frame_lists *lists) {
    if (length == 0)
        return io_invalid(field, "%s is empty; give one entry for each frame", io_field_name(field).text);
    if (!lists->length) {
        *lists = (api_frame_lists){length, io_field_pointer(field)};
        return lists->pointer != NULL;
    }
    const char *pointer = length == lists->length ? NULL : io_field_pointer(field);
    return length == lists->length ||
           (pointer &&
            io_invalid(
                field,
                "%.160s is for %zu frames, but %.160s is for %zu; give every list one entry for each frame",
                pointer, length, lists->pointer, lists->length));
}

bool api_read_frame_numbers(io_field field, api_frame_lists *lists, const double **numbers) {
    api_bulk bulk;
    return api_read_bulk(field, 1, &bulk) && api_note_frame_list(field, bulk.count, lists) &&
           (*numbers = api_bulk_doubles(&bulk));
}

static bool fail_for_clip(io_field field, const fr_rig *rig, io_bytes name) {
    const char *names[MOST_SUGGESTED] = {0};
    size_t count = 0;
    for (size_t i = 0; i < rig->clip_count && count + 1 < MOST_SUGGESTED; i++)
        if (rig->clips[i].name[0])
            names[count++] = rig->clips[i].name;
    return io_invalid(field, "the model has no animation named `%.*s`; %s", IO_SHOWN(name),
                      count ? io_suggest(name.data, names).text
                            : "its animations have no names, so give an index from 0");
}

static bool choose_clip(io_field field, const fr_rig *rig, const fr_clip **clip) {
    size_t count = rig ? rig->clip_count : 0;
    *clip = count ? rig->clips : NULL;
    if (!field.json)
        return true;
    io_bytes name = {0};
    int64_t index = 0;
    if (json_is_string(field.json) ? !io_read_string(field, &name)
                                   : !io_read_integer(field, 0, UINT32_MAX, &index))
        return io_expected(field, "the name of an animation, or its index from 0");
    if (count == 0)
        return name.data
                   ? io_invalid(field,
                                "there is no animation `%.*s`, as the object has none; leave `animation` out",
                                IO_SHOWN(name))
                   : io_invalid(field,
                                "there is no animation %u, as the object has none; leave `animation` out",
                                (unsigned)index);
    while (name.data && (size_t)index < count && !io_bytes_are(name, rig->clips[index].name))
        index++;
    if ((size_t)index >= count)
        return name.data ? fail_for_clip(field, rig, name)
                         : io_invalid(field, "there is no animation %u; the model has %zu, counted from 0",
                                      (unsigned)index, count);
    *clip = &rig->clips[index];
    return !(*clip)->fault ||
           io_fail_field(field, IO_UNREADABLE, "the animation is damaged %s", (*clip)->fault);
}

static bool find_joint(io_field field, const fr_rig *rig, size_t *index) {
    size_t count = rig ? rig->value_count : 0;
    for (*index = 0; *index < count; ++*index)
        if (strcmp(field.key, rig->value_names[*index]) == 0)
            return true;
    const char *names[MOST_SUGGESTED] = {0};
    for (size_t i = 0; i < FR_MIN(count, MOST_SUGGESTED - 1); i++)
        names[i] = rig->value_names[i];
    return io_invalid(field, "the object has no joint `%.80s` that can be set; %s", field.key,
                      count ? io_suggest(field.key, names).text : "only a URDF robot has joints that move");
}

static bool read_joints(io_field field, const fr_rig *rig, api_scene *scene, fr_rig_pose *pose,
                        api_actor *actor) {
    if (!field.json || !io_read_object(field, NULL))
        return !field.json;
    size_t count = rig ? rig->value_count : 0;
    double *values = io_alloc(field.context, count, sizeof *values);
    const double **lists = io_zeroed(field.context, count, sizeof(const double *));
    if (!values || !lists)
        return false;
    for (size_t i = 0; i < count; i++)
        values[i] = rig->rest_values[i];
    pose->values = count ? values : NULL;
    const char *name;
    json_t *json;
    json_object_foreach(field.json, name, json) {
        io_field joint = io_child(&field, json, name, 0);
        bool is_list = json_is_array(json) || json_is_object(json);
        size_t index;
        if (!fr_job_check(&field.context->job) || !find_joint(joint, rig, &index) ||
            !(is_list ? api_read_frame_numbers(joint, &scene->joint_lists, &lists[index])
                      : io_read_number(joint, &values[index])))
            return false;
        actor->joint_lists = is_list ? lists : actor->joint_lists;
    }
    return true;
}

bool api_read_actor(const io_field *field, const api_object *object, api_scene *scene, api_actor *actor) {
    const fr_rig *rig = object->model ? object->model->rig : NULL;
    *actor = (api_actor){.node = object->node};
    fr_rig_pose pose = {0};
    if (!choose_clip(io_member(field, "animation"), rig, &actor->clip) ||
        !read_joints(io_member(field, "joints"), rig, scene, &pose, actor))
        return false;
    pose.clip = io_has(field, "animation") ? actor->clip : NULL;
    fr_world_set_pose(scene->world, object->node, pose);
    return true;
}
