#include "io/models/gltf/mesh.h"

#include "io/models/gltf/nodes.h"
#include "io/models/gltf/topology.h"
#include "io/models/gltf/variants.h"
#include "mesh/mesh.h"

typedef struct io_gltf_primitive {
    size_t index; /* in `primitives` */
    io_gltf_topology topology;
} drawn_primitive;

static bool make_mesh(io_gltf *gltf, io_field item, void *made) {
    io_gltf_mesh *mesh = made;
    io_field primitives = io_member(&item, "primitives");
    size_t count;
    if (!io_read_array(primitives, &count))
        return false;
    mesh->index = item.index;
    mesh->primitives = io_reader_alloc(gltf->reader, count, sizeof *mesh->primitives);
    if (!mesh->primitives)
        return false;
    for (size_t i = 0; i < count; i++) {
        io_gltf_topology topology;
        if (!fr_job_check_at(gltf->job, i) || !io_gltf_read_topology(gltf, io_item(&primitives, i), &topology))
            return false;
        if (topology.count > 0)
            mesh->primitives[mesh->part_count++] = (drawn_primitive){i, topology};
        mesh->cost += topology.count;
    }
    return true;
}

io_gltf_mesh *io_gltf_survey_mesh(io_gltf *gltf, io_field item) {
    return io_gltf_once(gltf, item, sizeof(io_gltf_mesh), make_mesh);
}

/* Tangents serve only a normal map, and count only beside normals. */
static bool read_surface(io_gltf *gltf, const io_gltf_vertices *vertices, bool needs_tangents,
                         fr_mesh_desc *desc) {
    float *positions, *normals, *tangents = NULL;
    if (!io_gltf_read_attribute(gltf, vertices, IO_GLTF_POSITION, 0, &positions) ||
        !io_gltf_read_attribute(gltf, vertices, IO_GLTF_NORMAL, 0, &normals) ||
        (normals && needs_tangents && !io_gltf_read_attribute(gltf, vertices, IO_GLTF_TANGENT, 0, &tangents)))
        return false;
    desc->positions = positions;
    desc->normals = normals;
    desc->tangents = tangents;
    return true;
}

static bool read_paint(io_gltf *gltf, io_gltf_vertices *vertices, const io_gltf_material *material,
                       fr_mesh_desc *desc) {
    float *values;
    if (!io_gltf_read_attribute(gltf, vertices, IO_GLTF_COLOR, 0, &values))
        return false;
    desc->colors = (const fr_color *)values;
    for (int i = 0; i < material->uv_set_count; i++) {
        vertices->uv_set = i;
        if (!io_gltf_read_attribute(gltf, vertices, IO_GLTF_TEXCOORD, material->uv_sets[i], &values))
            return false;
        desc->uvs[i] = values;
    }
    return true;
}

/* Describes the primitive at rest. If an animation could deform it, the part keeps what it was made from. */
static bool pose_at_rest(io_gltf *gltf, const io_gltf_vertices *vertices, const io_gltf_pose *pose,
                         fr_mesh_desc *desc, io_gltf_part *part) {
    const fr_skin *skin = pose->skin && io_gltf_has_joints(vertices->primitive) ? pose->skin : NULL;
    if (!skin && !vertices->target_count)
        return true;
    fr_deformable *mesh = fr_arena_alloc(&gltf->work, gltf->job, 1, sizeof *mesh);
    if (!mesh)
        return false;
    *mesh = (fr_deformable){*desc, .targets = vertices->targets, .target_count = vertices->target_count};
    part->deformer = (fr_deformer){gltf->rig ? mesh : NULL, skin, .weights = vertices->weights};
    fr_deformation by = {vertices->weights, skin, io_gltf_placed_matrices(gltf), pose->mirrored};
    return (!skin || io_gltf_read_influences(gltf, vertices, skin, mesh)) &&
           (!gltf->rig || io_gltf_keep_work(gltf)) && fr_deform(gltf->job, &gltf->work, mesh, &by, desc);
}

static bool build_part(io_gltf *gltf, io_field primitive, const io_gltf_topology *topology,
                       const io_gltf_pose *pose, io_gltf_part *part) {
    fr_mesh_desc desc = {.smooth_angle = gltf->reader->converted ? IO_MODEL_SMOOTH_ANGLE : 0};
    io_gltf_vertices vertices = {.primitive = primitive, .count = topology->vertex_count};
    io_gltf_material_choices choices;
    if (gltf->rig) /* so that what is kept of the work arena holds no spare room */
        fr_arena_free(&gltf->work);
    if (!io_gltf_assemble(gltf, primitive, topology, &desc, &vertices.rows) ||
        !io_gltf_read_choices(gltf, primitive, &choices) ||
        !io_gltf_read_weights(gltf, pose->weights, &vertices) ||
        !read_surface(gltf, &vertices, choices.needs_tangents, &desc) ||
        !read_paint(gltf, &vertices, &choices.sets, &desc) ||
        !pose_at_rest(gltf, &vertices, pose, &desc, part) ||
        !io_gltf_assign_materials(gltf, &choices, &desc, &part->instance))
        return false;
    fr_mesh *mesh = (fr_mesh *)io_reader_add_mesh(gltf->reader, desc, NULL); /* not yet shared */
    if (!mesh)
        return false;
    const float *emissive = part->instance.material->emissive;
    mesh->always_emits = desc.triangles.count == 0 && emissive[0] + emissive[1] + emissive[2] > 0;
    part->instance.mesh = mesh;
    return true;
}

static io_gltf_part *build_parts(io_gltf *gltf, const io_gltf_mesh *mesh, io_gltf_pose pose) {
    io_field item = io_gltf_item(gltf, IO_GLTF_MESHES, mesh->index);
    io_field primitives = io_member(&item, "primitives");
    if (!pose.weights.json)
        pose.weights = io_member(&item, "weights");
    io_gltf_part *parts = io_reader_alloc(gltf->reader, mesh->part_count, sizeof *parts);
    if (!parts)
        return NULL;
    uint32_t first = 0;
    for (size_t i = 0; i < mesh->part_count; i++) {
        const drawn_primitive *each = &mesh->primitives[i];
        if (!build_part(gltf, io_item(&primitives, each->index), &each->topology, &pose, &parts[i]))
            return NULL;
        io_gltf_end_work(gltf);
        parts[i].instance.first_primitive = first;
        first += (uint32_t)each->topology.count;
    }
    return parts;
}

const io_gltf_part *io_gltf_build_mesh(io_gltf *gltf, io_gltf_mesh *mesh, const io_gltf_pose *pose) {
    const uintptr_t key[] = {(uintptr_t)pose->skin, (uintptr_t)pose->weights.json,
                             pose->skin && pose->mirrored};
    void **parts =
        io_map_slot(&mesh->poses, &gltf->reader->scratch, gltf->job, (io_bytes){(const char *)key, sizeof key});
    if (parts && !*parts)
        *parts = build_parts(gltf, mesh, *pose);
    return parts ? *parts : NULL;
}
