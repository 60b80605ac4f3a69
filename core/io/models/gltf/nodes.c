#include "io/models/gltf/nodes.h"

#include "math/mat4.h"

#define NO_PARENT SIZE_MAX

typedef struct tree_node {
    size_t parent;
    bool placed, in_scene;
    bool hidden;    /* once `placed` */
    uint32_t order; /* likewise: how many nodes were placed before it */
} tree_node;

typedef struct io_gltf_tree {
    tree_node *nodes;
    uint32_t placed_count;
    fr_rig_node *rig_nodes;   /* by `order` */
    fr_mat4 *model_from_node; /* likewise */
    size_t *path; /* a stack with room for every node, since a chain of them may be too deep to recurse */
} io_gltf_tree;

/* ---- Transforms --------------------------------------------------------------------------------------- */

fr_mat4 io_gltf_from_columns(const double columns[16]) {
    fr_mat4 matrix = fr_mat4_identity();
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            matrix.m[row][column] = columns[4 * column + row];
    return matrix;
}

static bool read_transform(io_field node, fr_rig_node *read) {
    fr_trs *rest = &read->rest;
    *rest = (fr_trs){.rotation = {0, 0, 0, 1}, .scale = {1, 1, 1}};
    if (io_has(&node, "matrix")) {
        double columns[16];
        if (!io_read_numbers(io_member(&node, "matrix"), 16, columns))
            return false;
        read->parent_from_node = io_gltf_from_columns(columns);
        return true;
    }
    if (!io_read_vec3(io_member(&node, "translation"), &rest->translation) ||
        !io_read_vec4(io_member(&node, "rotation"), &rest->rotation) ||
        !io_read_vec3(io_member(&node, "scale"), &rest->scale))
        return false;
    read->parent_from_node = fr_trs_matrix(rest);
    return true;
}

static bool read_visibility(io_field node, bool *hidden) {
    io_field extensions;
    io_field visibility = io_gltf_extension(&node, "KHR_node_visibility", &extensions);
    bool visible = true;
    bool ok = io_read_bool(io_member(&visibility, "visible"), &visible);
    *hidden = !visible;
    return ok;
}

/* Its parent has been placed. */
static bool place_one(io_gltf *gltf, size_t index) {
    io_gltf_tree *tree = gltf->tree;
    tree_node *each = &tree->nodes[index];
    io_field item = io_gltf_item(gltf, IO_GLTF_NODES, index);
    fr_rig_node read = {.parent = FR_NO_PARENT};
    if (!fr_job_check_at(gltf->job, index) || !read_transform(item, &read) ||
        !read_visibility(item, &each->hidden))
        return false;
    each->placed = true;
    each->order = tree->placed_count++;
    fr_mat4 *model_from_node = &tree->model_from_node[each->order];
    *model_from_node = read.parent_from_node;
    if (each->parent != NO_PARENT) {
        each->hidden |= tree->nodes[each->parent].hidden;
        read.parent = tree->nodes[each->parent].order;
        *model_from_node = fr_mat4_multiply(&tree->model_from_node[read.parent], model_from_node);
    }
    if (gltf->rig)
        tree->rig_nodes[gltf->rig->node_count++] = read;
    return true;
}

const fr_mat4 *io_gltf_place(io_gltf *gltf, io_field node) {
    io_gltf_tree *tree = gltf->tree;
    size_t depth = 0;
    for (size_t at = node.index; at != NO_PARENT && !tree->nodes[at].placed; at = tree->nodes[at].parent)
        tree->path[depth++] = at;
    while (depth-- > 0)
        if (!place_one(gltf, tree->path[depth]))
            return NULL;
    return &tree->model_from_node[tree->nodes[node.index].order];
}

uint32_t io_gltf_rig_index(const io_gltf *gltf, io_field node) {
    return gltf->tree->nodes[node.index].placed ? gltf->tree->nodes[node.index].order : FR_NO_PARENT;
}

const fr_mat4 *io_gltf_placed_matrices(const io_gltf *gltf) {
    return gltf->tree->model_from_node;
}

bool io_gltf_is_hidden(const io_gltf *gltf, io_field node) {
    return gltf->tree->nodes[node.index].hidden;
}

/* ---- The tree ----------------------------------------------------------------------------------------- */

static bool link_children(io_gltf *gltf, io_gltf_tree *tree, size_t parent) {
    io_field node = io_gltf_item(gltf, IO_GLTF_NODES, parent);
    io_field children = io_member(&node, "children");
    size_t count;
    if (!fr_job_check_at(gltf->job, parent) || !io_read_array(children, &count))
        return false;
    for (size_t i = 0; i < count; i++) {
        io_field child;
        if (!io_gltf_follow(gltf, io_item(&children, i), IO_GLTF_NODES, &child))
            return false;
        size_t other = tree->nodes[child.index].parent;
        if (other != NO_PARENT)
            return io_invalid(
                io_item(&children, i),
                "node %zu is a child of node %zu already, and nodes must form a tree, with no cycle "
                "or sharing; give each use a node of its own",
                child.index, other);
        tree->nodes[child.index].parent = parent;
    }
    return true;
}

/* Climbs from each node in turn, until a root or the trail of an earlier climb. */
static bool check_for_cycles(io_gltf *gltf, const io_gltf_tree *tree, size_t count) {
    size_t *trails = tree->path; /* 1 + the node whose climb came by; they start as zeros */
    for (size_t start = 0; start < count; start++) {
        size_t at = start;
        for (; at != NO_PARENT && !trails[at]; at = tree->nodes[at].parent)
            trails[at] = 1 + start;
        if (at != NO_PARENT && trails[at] == 1 + start)
            return io_invalid(io_gltf_item(gltf, IO_GLTF_NODES, at),
                              "node %zu is its own ancestor; remove the cycle from the nodes' `children`", at);
    }
    return true;
}

/* Some exporters list every node in the scene, not only the roots, so a node may be met again. */
static void add_subtree(const io_gltf *gltf, io_gltf_scene *scene, size_t root) {
    io_gltf_tree *tree = gltf->tree;
    size_t depth = 0;
    tree->path[depth++] = root;
    while (depth > 0) {
        size_t index = tree->path[--depth];
        if (tree->nodes[index].in_scene)
            continue;
        tree->nodes[index].in_scene = true;
        scene->nodes[scene->count++] = index;
        const json_t *children = json_object_get(io_gltf_item(gltf, IO_GLTF_NODES, index).json, "children");
        for (size_t i = json_array_size(children); i-- > 0;)
            tree->path[depth++] = (size_t)json_number_value(json_array_get(children, i));
    }
}

/* The file's `scene`, else its first one, else all of its nodes. */
static bool gather_scene(io_gltf *gltf, io_gltf_scene *scene) {
    if (io_gltf_count(gltf, IO_GLTF_SCENES) == 0) {
        for (size_t i = 0; i < io_gltf_count(gltf, IO_GLTF_NODES); i++)
            if (gltf->tree->nodes[i].parent == NO_PARENT)
                add_subtree(gltf, scene, i);
        return true;
    }
    io_field shown = io_gltf_item(gltf, IO_GLTF_SCENES, 0);
    io_field chosen = io_member(&gltf->root, "scene");
    if (chosen.json && !io_gltf_follow(gltf, chosen, IO_GLTF_SCENES, &shown))
        return false;
    io_field roots = io_member(&shown, "nodes");
    size_t count;
    if (!io_read_array(roots, &count))
        return false;
    for (size_t i = 0; i < count; i++) {
        io_field root;
        if (!fr_job_check_at(gltf->job, i) || !io_gltf_follow(gltf, io_item(&roots, i), IO_GLTF_NODES, &root))
            return false;
        add_subtree(gltf, scene, root.index);
    }
    return true;
}

static bool begin_rig(io_gltf *gltf, size_t node_count) {
    if (node_count == 0 || io_gltf_count(gltf, IO_GLTF_ANIMATIONS) == 0)
        return true;
    io_context *context = gltf->reader->context;
    if (!(gltf->reader->model->rig = gltf->rig = io_zeroed(context, 1, sizeof *gltf->rig)))
        return false;
    gltf->rig->nodes = gltf->tree->rig_nodes = io_alloc(context, node_count, sizeof(fr_rig_node));
    return gltf->rig->nodes != NULL;
}

bool io_gltf_read_tree(io_gltf *gltf, io_gltf_scene *scene) {
    io_reader *reader = gltf->reader;
    size_t count;
    if (!io_read_array(gltf->lists[IO_GLTF_NODES], &count) || !io_count(reader->context, count))
        return false;
    io_gltf_tree *tree = gltf->tree = io_reader_alloc(reader, 1, sizeof *tree);
    if (!tree)
        return false;
    tree->nodes = io_reader_alloc(reader, count, sizeof *tree->nodes);
    tree->path = io_reader_alloc(reader, count, sizeof *tree->path);
    *scene = (io_gltf_scene){io_reader_alloc(reader, count, sizeof *scene->nodes), 0};
    tree->model_from_node = io_reader_alloc(reader, count, sizeof *tree->model_from_node);
    if (!tree->nodes || !tree->path || !tree->model_from_node || !scene->nodes || !begin_rig(gltf, count))
        return false;
    for (size_t i = 0; i < count; i++)
        tree->nodes[i].parent = NO_PARENT;
    for (size_t i = 0; i < count; i++)
        if (!link_children(gltf, tree, i))
            return false;
    return check_for_cycles(gltf, tree, count) && gather_scene(gltf, scene);
}
