#include "io/models/gltf/skin.h"

#include "io/models/gltf/nodes.h"
#include "math/mat4.h"

/* Of four joints each. The weights of any further sets are shared out among these. */
enum { MOST_SETS = 8 };

typedef struct influences {
    int set_count;
    float *joints[MOST_SETS], *weights[MOST_SETS];
} influences;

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
    io_gltf_skin *skin = made;
    io_field joints = io_member(&item, "joints");
    io_field binds = io_member(&item, "inverseBindMatrices");
    const float *matrices = NULL;
    if (!io_read_array(joints, &skin->joint_count) ||
        (binds.json && !read_inverse_binds(gltf, binds, skin->joint_count, &matrices)))
        return false;
    skin->model_from_mesh = io_reader_alloc(gltf->reader, skin->joint_count, sizeof(fr_mat4));
    if (!skin->model_from_mesh)
        return false;
    for (size_t i = 0; i < skin->joint_count; i++) {
        io_field joint;
        if (!fr_job_check_at(gltf->job, i) || !io_gltf_follow(gltf, io_item(&joints, i), IO_GLTF_NODES, &joint))
            return false;
        const fr_mat4 *model_from_joint = io_gltf_place(gltf, joint);
        if (!model_from_joint)
            return false;
        fr_mat4 joint_from_mesh = matrices ? inverse_bind(matrices + 16 * i) : fr_mat4_identity();
        skin->model_from_mesh[i] = fr_mat4_multiply(model_from_joint, &joint_from_mesh);
    }
    return true;
}

const io_gltf_skin *io_gltf_skin_at(io_gltf *gltf, io_field reference) {
    return io_gltf_resolve(gltf, reference, IO_GLTF_SKINS, sizeof(io_gltf_skin), make_skin);
}

bool io_gltf_has_joints(io_field primitive) {
    io_field attributes = io_member(&primitive, "attributes");
    return io_has(&attributes, "JOINTS_0") && io_has(&attributes, "WEIGHTS_0");
}

static bool read_influences(io_gltf *gltf, const io_gltf_vertices *vertices, influences *sets) {
    for (int set = 0; set < MOST_SETS; set++) {
        if (!io_gltf_read_attribute(gltf, vertices, IO_GLTF_JOINTS, set, &sets->joints[set]) ||
            !io_gltf_read_attribute(gltf, vertices, IO_GLTF_WEIGHTS, set, &sets->weights[set]))
            return false;
        if (!sets->joints[set] || !sets->weights[set])
            break;
        sets->set_count++;
    }
    return true;
}

/* The weighted mean of a vertex's joints, or the identity if none has weight. False if a joint is unknown. */
static bool blend(const io_gltf_skin *skin, const influences *sets, size_t vertex, fr_mat4 *mean) {
    double sum[3][4] = {{0}};
    double total = 0;
    for (int i = 0; i < 4 * sets->set_count; i++) {
        double weight = sets->weights[i / 4][4 * vertex + i % 4];
        double joint = sets->joints[i / 4][4 * vertex + i % 4];
        if (!(weight > 0))
            continue;
        if (!(joint >= 0 && joint < (double)skin->joint_count))
            return false;
        total += weight;
        for (int k = 0; k < 12; k++)
            sum[k / 4][k % 4] += weight * skin->model_from_mesh[(size_t)joint].m[k / 4][k % 4];
    }
    *mean = fr_mat4_identity();
    for (int k = 0; k < 12 && total > 0; k++)
        mean->m[k / 4][k % 4] = sum[k / 4][k % 4] / total;
    return true;
}

static void turn(const fr_mat4 *matrix, double sign, float direction[3]) {
    fr_vec3 unit = fr_unit(fr_mat4_direction(matrix, (fr_vec3){direction[0], direction[1], direction[2]}));
    direction[0] = (float)(sign * unit.x);
    direction[1] = (float)(sign * unit.y);
    direction[2] = (float)(sign * unit.z);
}

static void turn_directions(const fr_mat4 *matrix, const io_gltf_surface *surface, size_t vertex) {
    double sign = fr_mat4_determinant3(matrix) < 0 ? -1 : 1;
    fr_mat4 cofactors = fr_mat4_cofactors3(matrix);
    turn(&cofactors, sign, surface->normals + 3 * vertex);
    if (surface->tangents) {
        turn(matrix, 1, surface->tangents + 4 * vertex);
        surface->tangents[4 * vertex + 3] *= (float)sign;
    }
}

const double *io_gltf_apply_skin(io_gltf *gltf, const io_gltf_skin *skin, const fr_mat4 *after,
                                 const io_gltf_vertices *vertices, const io_gltf_surface *surface) {
    influences sets = {0};
    double *positions = fr_arena_alloc(&gltf->work, gltf->job, vertices->rows.count, 3 * sizeof *positions);
    if (!positions || !read_influences(gltf, vertices, &sets))
        return NULL;
    for (size_t i = 0; i < vertices->rows.count; i++) {
        if (!fr_job_check_at(gltf->job, i))
            return NULL;
        fr_mat4 matrix;
        if (!blend(skin, &sets, i, &matrix)) {
            io_set_field_error(io_member(&vertices->primitive, "attributes"), FR_INVALID_VALUE,
                               "a vertex names a joint beyond the %zu of its skin; export the file again",
                               skin->joint_count);
            return NULL;
        }
        matrix = fr_mat4_multiply(after, &matrix);
        const float *rest = surface->positions + 3 * i;
        fr_vec3 moved = fr_mat4_point(&matrix, (fr_vec3){rest[0], rest[1], rest[2]});
        memcpy(positions + 3 * i, &moved, sizeof moved);
        if (surface->normals)
            turn_directions(&matrix, surface, i);
    }
    return positions;
}
