#include "io/models/gltf/skin.h"

#include "io/models/gltf/nodes.h"
#include "math/mat4.h"

static fr_mat4 inverse_bind(const float *columns) {
    double precise[16];
    for (int i = 0; i < 16; i++)
        precise[i] = columns[i];
    return io_gltf_from_columns(precise);
}

static bool read_inverse_binds(io_gltf *gltf, io_field reference, size_t count, const float **matrices) {
    const io_gltf_accessor *accessor = io_gltf_accessor_at(gltf, reference, IO_GLTF_MAT4, IO_GLTF_MAT4, count);
    *matrices = accessor ? io_gltf_read_floats(gltf, accessor, (io_gltf_rows){count, NULL}, 16, 0) : NULL;
    return *matrices;
}

static bool make_skin(io_gltf *gltf, io_field item, void *made) {
    fr_skin *skin = *(fr_skin **)made = io_gltf_rig_alloc(gltf, 1, sizeof *skin);
    io_field joints = io_member(&item, "joints");
    io_field binds = io_member(&item, "inverseBindMatrices");
    const float *matrices = NULL;
    if (!skin || !io_read_array(joints, &skin->joint_count) ||
        (binds.json && !read_inverse_binds(gltf, binds, skin->joint_count, &matrices)))
        return false;
    skin->nodes = io_gltf_rig_alloc(gltf, skin->joint_count, sizeof *skin->nodes);
    skin->node_from_mesh = io_gltf_rig_alloc(gltf, skin->joint_count, sizeof *skin->node_from_mesh);
    if (!skin->nodes || !skin->node_from_mesh)
        return false;
    for (size_t i = 0; i < skin->joint_count; i++) {
        io_field joint;
        if (!fr_job_check_at(gltf->job, i) ||
            !io_gltf_follow(gltf, io_item(&joints, i), IO_GLTF_NODES, &joint) || !io_gltf_place(gltf, joint))
            return false;
        skin->nodes[i] = io_gltf_rig_index(gltf, joint);
        skin->node_from_mesh[i] = matrices ? inverse_bind(matrices + 16 * i) : fr_mat4_identity();
    }
    return true;
}

const fr_skin *io_gltf_skin_at(io_gltf *gltf, io_field reference) {
    fr_skin **skin = io_gltf_resolve(gltf, reference, IO_GLTF_SKINS, sizeof(fr_skin *), make_skin);
    return skin ? *skin : NULL;
}

bool io_gltf_has_joints(io_field primitive) {
    io_field attributes = io_member(&primitive, "attributes");
    return io_has(&attributes, "JOINTS_0") && io_has(&attributes, "WEIGHTS_0");
}

bool io_gltf_read_influences(io_gltf *gltf, const io_gltf_vertices *vertices, const fr_skin *skin,
                             fr_deformable *mesh) {
    for (int set = 0; set < FR_MAX_JOINT_SETS; set++) {
        float *joints, *weights;
        if (!io_gltf_read_attribute(gltf, vertices, IO_GLTF_JOINTS, set, &joints) ||
            !io_gltf_read_attribute(gltf, vertices, IO_GLTF_WEIGHTS, set, &weights))
            return false;
        if (!joints || !weights)
            break;
        for (size_t i = 0; i < 4 * vertices->rows.count; i++)
            if (weights[i] > 0 && !(joints[i] >= 0 && joints[i] < (double)skin->joint_count))
                return io_invalid(io_member(&vertices->primitive, "attributes"),
                                  "a vertex names a joint beyond the %zu of its skin; export the file again",
                                  skin->joint_count);
        mesh->joints[set] = joints;
        mesh->weights[set] = weights;
        mesh->set_count++;
    }
    return true;
}
