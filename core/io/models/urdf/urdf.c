/* ROS's Unified Robot Description Format: links that each have shapes or meshes, and the joints between them.
 */
#include "io/models/formats.h"
#include "io/models/urdf/joints.h"
#include "io/prepare.h"
#include "math/mat4.h"

typedef struct assembly {
    io_reader *reader;
    io_urdf robot;
    io_map meshes; /* io_model, by the name of its file */
    const fr_mesh *shapes[FR_SHAPE_CYLINDER + 1];
    uint32_t node, part; /* of the link that is being added */
} assembly;

/* What a visual asks its meshes to look like. */
typedef struct paint {
    const io_urdf_material *material;
    const fr_texture *texture;
} paint;

static bool find_paint(assembly *a, const io_urdf_visual *visual, paint *found) {
    const io_urdf_material *material = &visual->material;
    if (!material->has_color && !material->texture && material->name) {
        const io_urdf_material *named = io_map_find(&a->robot.materials_by_name, io_bytes_of(material->name));
        material = named ? named : material;
    }
    *found = (paint){material, NULL};
    return !material->texture || !*material->texture ||
           io_reader_side_texture(a->reader, a->reader->file.name, io_bytes_of(material->texture),
                                  FR_TEXTURE_COLOR, &found->texture);
}

/* Exporters give a bare mesh a grey of their own, so that does not count as a look. */
static bool has_own_look(const fr_placed *instances, size_t count) {
    for (const fr_placed *each = instances; each < instances + count; each++) {
        fr_color color = each->material->color;
        if (color.r != color.g || color.g != color.b || color.r != instances->material->color.r ||
            each->material->maps[FR_SLOT_COLOR].texture || fr_mesh_describe(each->mesh)->has_colors)
            return true;
    }
    return false;
}

static bool repaint(io_reader *reader, paint wanted, fr_placed *instance) {
    fr_appearance material = fr_default_appearance;
    material.maps[FR_SLOT_COLOR].texture = wanted.texture;
    if (wanted.material->has_color)
        material.color = wanted.material->color;
    return io_reader_paint(reader, material, wanted.material->has_color, instance);
}

static bool attach(assembly *a, const fr_placed *instances, size_t count, fr_mat4 link_from_mesh,
                   paint wanted) {
    bool repaints = (wanted.material->has_color || wanted.texture) && !has_own_look(instances, count);
    fr_binding *bindings = io_alloc(a->reader->context, count, sizeof *bindings);
    for (size_t i = 0; bindings && i < count; i++) {
        const fr_placed *given = &instances[i];
        bindings[i] = (fr_binding){a->node, fr_mat4_multiply(&link_from_mesh, &given->world_from_model), NULL};
        fr_placed instance = {given->mesh, given->material, .first_primitive = given->first_primitive,
                              .part = a->part, .binding = &bindings[i]};
        if (!fr_job_check_at(&a->reader->context->job, i) ||
            (repaints && !repaint(a->reader, wanted, &instance)) ||
            !io_reader_add_instance(a->reader, &instance))
            return false;
    }
    return bindings != NULL;
}

/* The built-in shapes reach to 1 and turn about y, and a robot's turn about z. */
static bool attach_shape(assembly *a, fr_shape shape, const fr_mat4 *origin, fr_vec3 size, double z,
                         paint wanted) {
    io_context *context = a->reader->context;
    if (!a->shapes[shape] &&
        !(a->shapes[shape] = io_mesh_adopt(context, fr_mesh_create_shape(&context->job, shape))))
        return false;
    fr_placed instance = {
        a->shapes[shape], &fr_default_appearance,
        .world_from_model = {
            {{size.x / 2, 0, 0, 0}, {0, 0, -size.y / 2, 0}, {0, size.z / 2, 0, z}, {0, 0, 0, 1}}}};
    return io_count(context, fr_mesh_describe(instance.mesh)->triangles) &&
           attach(a, &instance, 1, *origin, wanted);
}

/* A file is read once, and every use of it counts. */
static bool attach_mesh(assembly *a, const io_urdf_visual *visual, paint wanted) {
    io_reader *reader = a->reader;
    const io_file *file = io_reader_find(reader, reader->file.name, io_bytes_of(visual->filename));
    if (!file || !file->content.size) {
        io_warn(reader->context, "the mesh \"%.160s\" is missing; send it with the model, in a ZIP or a form",
                visual->filename);
        reader->why_empty = "its meshes are missing; send them with it, in a ZIP or a form";
        return true;
    }
    void **slot = io_map_slot(&a->meshes, &reader->scratch, &reader->context->job, file->name);
    const io_model *mesh = slot ? *slot : NULL;
    if (!slot || (mesh && !io_count(reader->context, mesh->counted)))
        return false;
    if (!mesh && !(mesh = io_reader_include(reader, file))) {
        reader->file.name.size = 0; /* the error names the mesh, and its line is not the robot's */
        return false;
    }
    *slot = (void *)mesh;
    fr_mat4 scale = fr_mat4_scaling(visual->size);
    return attach(a, mesh->instances, mesh->instance_count, fr_mat4_multiply(&visual->origin, &scale), wanted);
}

static bool attach_visual(assembly *a, const io_urdf_visual *visual) {
    paint wanted;
    if (!fr_job_check(&a->reader->context->job) || !find_paint(a, visual, &wanted))
        return false;
    const fr_mat4 *origin = &visual->origin;
    fr_vec3 size = visual->size, ball = {size.x, size.x, size.x};
    switch (visual->shape) {
    case IO_URDF_MESH:
        return attach_mesh(a, visual, wanted);
    case IO_URDF_BOX:
        return attach_shape(a, FR_SHAPE_BOX, origin, size, 0, wanted);
    case IO_URDF_SPHERE:
        return attach_shape(a, FR_SHAPE_SPHERE, origin, size, 0, wanted);
    case IO_URDF_CYLINDER:
        return attach_shape(a, FR_SHAPE_CYLINDER, origin, size, 0, wanted);
    case IO_URDF_CAPSULE:
        return attach_shape(a, FR_SHAPE_CYLINDER, origin, size, 0, wanted) &&
               attach_shape(a, FR_SHAPE_SPHERE, origin, ball, size.z / 2, wanted) &&
               attach_shape(a, FR_SHAPE_SPHERE, origin, ball, -size.z / 2, wanted);
    default:
        return true;
    }
}

/* With every joint at 0. */
static bool pose_at_rest(io_reader *reader) {
    fr_model model = {reader->instances.data, reader->instances.size / sizeof(fr_placed), reader->model->rig};
    const fr_placed *posed = fr_pose_model(&reader->context->job, &reader->scratch, &model, &(fr_rig_pose){0});
    if (posed && reader->instances.size)
        memcpy(reader->instances.data, posed, reader->instances.size);
    return posed != NULL;
}

static bool read_urdf(io_reader *reader) {
    if (reader->files.outer)
        return io_fail(reader->context, IO_UNSUPPORTED_FORMAT,
                       "URDF: a mesh is itself a URDF; merge the two robots");
    assembly a = {.reader = reader};
    if (!io_urdf_parse(reader, &a.robot))
        return false;
    uint32_t *nodes = io_reader_alloc(reader, a.robot.link_count, sizeof *nodes);
    if (!nodes || !io_urdf_build_rig(reader, &a.robot, nodes))
        return false;
    reader->why_empty = "no link has a <visual> with any geometry; add one";
    reader->model->units = "meter";
    reader->model->up = "z";
    for (const io_urdf_link *link = a.robot.links; link; link = link->next) {
        a.node = nodes[link->index];
        if (!io_reader_add_part(reader, io_bytes_of(link->name), &a.part))
            return false;
        for (const io_urdf_visual *visual = link->visuals; visual; visual = visual->next)
            if (!attach_visual(&a, visual))
                return false;
    }
    return pose_at_rest(reader);
}

/* A damaged file names what comes before its fault, and leaves that to the reading. */
static bool list_references(io_reader *reader, io_reference_visitor *visit, void *user) {
    io_urdf robot;
    if (!io_urdf_parse(reader, &robot) && reader->context->job.error.code < FR_FIRST_CALLER_CODE)
        return false;
    io_clear_error(reader->context);
    for (const io_urdf_link *link = robot.links; link; link = link->next)
        for (const io_urdf_visual *visual = link->visuals; visual; visual = visual->next) {
            const char *name = visual->material.name;
            const io_urdf_material *named =
                name ? io_map_find(&robot.materials_by_name, io_bytes_of(name)) : NULL;
            const char *files[] = {visual->filename, visual->material.texture, named ? named->texture : NULL};
            for (size_t i = 0; i < FR_COUNT(files); i++)
                if (files[i] && *files[i] && !visit(user, io_bytes_of(files[i])))
                    return false;
        }
    return true;
}

const io_model_format io_urdf_format = {.name = "urdf",
                                        .z_up = true,
                                        .recognise = io_urdf_recognise,
                                        .read = read_urdf,
                                        .references = list_references};
