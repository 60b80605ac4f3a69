#include "io/models/gltf/instances.h"

#include <stdio.h>

#include "io/models/gltf/copies.h"
#include "io/models/gltf/mesh.h"
#include "io/models/gltf/topology.h"
#include "math/mat4.h"

/* A mesh in the scene. */
typedef struct use {
    io_field node; /* absent in a file without nodes */
    io_gltf_mesh *mesh;
    io_gltf_copies copies;
} use;

typedef struct use_list {
    use *items;
    size_t count;
    size_t hidden; /* left out of the list */
} use_list;

static bool add_use(io_gltf *gltf, io_field node, io_field mesh, use_list *uses) {
    if (node.json && !io_gltf_place(gltf, node))
        return false;
    if (node.json && io_gltf_is_hidden(gltf, node)) {
        uses->hidden++;
        return true;
    }
    use added = {.node = node, .mesh = io_gltf_survey_mesh(gltf, mesh)};
    if (!added.mesh || !io_gltf_count_copies(gltf, node, &added.copies))
        return false;
    if (added.mesh->cost == 0 || added.copies.count == 0)
        return true;
    /* Each copy counts as a node, and the node itself has been counted. */
    uint64_t cost;
    if (__builtin_mul_overflow(added.mesh->cost + 1, added.copies.count, &cost))
        cost = UINT64_MAX;
    uses->items[uses->count++] = added;
    return io_count(gltf->reader->context, cost - 1);
}

static bool list_uses(io_gltf *gltf, const io_gltf_scene *scene, use_list *uses) {
    bool library = io_gltf_count(gltf, IO_GLTF_NODES) == 0;
    size_t count = library ? io_gltf_count(gltf, IO_GLTF_MESHES) : scene->count;
    *uses = (use_list){.items = io_reader_alloc(gltf->reader, count, sizeof(use))};
    if (!uses->items)
        return false;
    for (size_t i = 0; i < count; i++) {
        io_field node = io_gltf_item(gltf, IO_GLTF_NODES, library ? 0 : scene->nodes[i]);
        io_field mesh = io_gltf_item(gltf, IO_GLTF_MESHES, i);
        if (!library && !io_has(&node, "mesh"))
            continue;
        if (!fr_job_check_at(gltf->job, i) ||
            (!library && !io_gltf_follow(gltf, io_member(&node, "mesh"), IO_GLTF_MESHES, &mesh)) ||
            !add_use(gltf, node, mesh, uses))
            return false;
    }
    return true;
}

/* The number of each mesh's first triangle, line or point, counted through the file, drawn or not. */
static const uint32_t *number_meshes(io_gltf *gltf) {
    size_t count = io_gltf_count(gltf, IO_GLTF_MESHES);
    uint32_t *firsts = io_reader_alloc(gltf->reader, count, sizeof *firsts);
    for (size_t i = 1; firsts && i < count; i++) {
        io_field mesh = io_gltf_item(gltf, IO_GLTF_MESHES, i - 1);
        io_field primitives = io_member(&mesh, "primitives");
        firsts[i] = firsts[i - 1];
        for (size_t k = 0; k < json_array_size(primitives.json); k++)
            firsts[i] += (uint32_t)io_gltf_stated_count(gltf, io_item(&primitives, k));
    }
    return firsts;
}

/* A node's use of its mesh, on the way to instances. */
typedef struct placing {
    const fr_mat4 *model_from_node;
    uint32_t rig_node, part, first_primitive;
    const io_gltf_part *parts;
    fr_deformer *deformers; /* for each of them */
} placing;

static bool add_copy(io_gltf *gltf, const placing *node, size_t index, const fr_mat4 *node_from_copy) {
    const fr_deformer *deformer = &node->deformers[index];
    fr_binding binding = {node->rig_node, *node_from_copy, deformer->mesh || deformer->skin ? deformer : NULL};
    fr_placed instance = node->parts[index].instance;
    instance.first_primitive += node->first_primitive;
    instance.part = node->part;
    instance.world_from_model = fr_binding_matrix(&binding, node->model_from_node);
    if (gltf->rig) {
        fr_binding *kept = io_alloc(gltf->reader->context, 1, sizeof *kept);
        if (!(instance.binding = kept))
            return false;
        *kept = binding;
    }
    if (fr_mat4_is_finite(&instance.world_from_model))
        return io_reader_add_instance(gltf->reader, &instance);
    io_warn(gltf->reader->context, "glTF: dropped a mesh whose transform is not finite");
    return true;
}

/* After its node, or else its mesh, or else its number. */
static bool name_part(io_gltf *gltf, const use *each, uint32_t *part) {
    io_field mesh = io_gltf_item(gltf, IO_GLTF_MESHES, each->mesh->index);
    const char *name = json_string_value(io_member(&each->node, "name").json);
    char number[40];
    snprintf(number, sizeof number, each->node.json ? "node %zu" : "mesh %zu",
             each->node.json ? each->node.index : mesh.index);
    if (!name || !name[0])
        name = json_string_value(io_member(&mesh, "name").json);
    return io_reader_add_part(gltf->reader, io_bytes_of(name && name[0] ? name : number), part);
}

/* Each node has deformers of its own, as an animation may give each its own weights. */
static bool make_deformers(io_gltf *gltf, placing *node, size_t count) {
    node->deformers = gltf->rig ? io_gltf_rig_alloc(gltf, count, sizeof(fr_deformer))
                                : fr_arena_alloc(&gltf->work, gltf->job, count, sizeof(fr_deformer));
    for (size_t i = 0; node->deformers && i < count; i++) {
        node->deformers[i] = node->parts[i].deformer;
        if (gltf->rig && node->deformers[i].mesh)
            node->deformers[i].index = (uint32_t)gltf->rig->deformer_count++;
    }
    return node->deformers != NULL;
}

static bool add_copies(io_gltf *gltf, use *each, uint32_t first_primitive) {
    const fr_mat4 identity = fr_mat4_identity();
    const fr_mat4 *model_from_node = each->node.json ? io_gltf_place(gltf, each->node) : &identity;
    if (!model_from_node)
        return false;
    io_gltf_pose pose = {.weights = io_member(&each->node, "weights"),
                         .mirrored = fr_mat4_determinant3(model_from_node) < 0};
    if (io_has(&each->node, "skin")) {
        pose.skin = io_gltf_skin_at(gltf, io_member(&each->node, "skin"));
        if (!pose.skin)
            return false;
    }
    placing node = {model_from_node, each->node.json ? io_gltf_rig_index(gltf, each->node) : FR_NO_PARENT,
                    .first_primitive = first_primitive, .parts = io_gltf_build_mesh(gltf, each->mesh, &pose)};
    if (!node.parts || !name_part(gltf, each, &node.part) ||
        !make_deformers(gltf, &node, each->mesh->part_count) || !io_gltf_load_copies(gltf, &each->copies))
        return false;
    for (size_t i = 0, step = 0; i < each->copies.count; i++) {
        fr_mat4 node_from_copy = io_gltf_node_from_copy(&each->copies, i);
        for (size_t k = 0; k < each->mesh->part_count; k++)
            if (!fr_job_check_at(gltf->job, step++) || !add_copy(gltf, &node, k, &node_from_copy))
                return false;
    }
    io_gltf_end_work(gltf);
    return true;
}

bool io_gltf_add_instances(io_gltf *gltf, const io_gltf_scene *scene) {
    use_list uses;
    if (!list_uses(gltf, scene, &uses))
        return false;
    if (uses.hidden > 0 && uses.count == 0)
        gltf->reader->why_empty = "KHR_node_visibility hides every mesh; make a node visible";
    const uint32_t *firsts = number_meshes(gltf);
    if (!firsts)
        return false;
    for (size_t i = 0; i < uses.count; i++)
        if (!add_copies(gltf, &uses.items[i], firsts[uses.items[i].mesh->index]))
            return false;
    return true;
}
