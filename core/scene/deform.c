#include "scene/deform.h"

#include <string.h>

#include "base/job.h"
#include "math/mat4.h"

typedef struct deformer {
    fr_job *job;
    fr_arena *arena;
    const fr_deformable *mesh;
    const fr_deformation *by;
} deformer;

static float *copy_of(const deformer *d, const float *values, size_t width) {
    size_t rows = d->mesh->desc.vertex_count;
    float *copy = fr_arena_alloc(d->arena, d->job, rows, width * sizeof *copy);
    return copy ? memcpy(copy, values, rows * width * sizeof *copy) : NULL;
}

static bool morph(const deformer *d, int attribute, size_t width, const float **values) {
    size_t count = d->mesh->desc.vertex_count * width;
    float *morphed = NULL;
    for (size_t target = 0; *values && target < d->mesh->target_count; target++) {
        const float *deltas = d->mesh->targets[target].deltas[attribute];
        float weight = d->by->weights[target];
        if (!deltas || weight == 0)
            continue;
        if (!fr_job_check(d->job) || (!morphed && !(*values = morphed = copy_of(d, *values, width))))
            return false;
        for (size_t i = 0; i < count; i++)
            morphed[i] += weight * deltas[i];
    }
    for (size_t i = 0; morphed && attribute == FR_ATTRIBUTE_COLOR && i < count; i++)
        morphed[i] = (float)fr_clamp(morphed[i], 0, 1);
    return true;
}

static bool morph_all(const deformer *d, fr_mesh_desc *desc) {
    const float *colors = (const float *)desc->colors;
    bool ok = morph(d, FR_ATTRIBUTE_POSITION, 3, &desc->positions) &&
              morph(d, FR_ATTRIBUTE_NORMAL, 3, &desc->normals) &&
              morph(d, FR_ATTRIBUTE_TANGENT, 4, &desc->tangents) && morph(d, FR_ATTRIBUTE_COLOR, 4, &colors);
    desc->colors = (const fr_color *)colors;
    for (int set = 0; ok && set < FR_UV_SETS; set++)
        ok = morph(d, FR_ATTRIBUTE_UV + set, 2, &desc->uvs[set]);
    return ok;
}

/* The weighted mean of a vertex's joints, or the identity if none has weight. */
static fr_mat4 blend(const fr_deformable *mesh, const fr_mat4 *model_from_mesh, size_t vertex) {
    double sum[3][4] = {{0}};
    double total = 0;
    for (int i = 0; i < 4 * mesh->set_count; i++) {
        double weight = mesh->weights[i / 4][4 * vertex + i % 4];
        if (!(weight > 0))
            continue;
        const fr_mat4 *joint = &model_from_mesh[(size_t)mesh->joints[i / 4][4 * vertex + i % 4]];
        total += weight;
        for (int k = 0; k < 12; k++)
            sum[k / 4][k % 4] += weight * joint->m[k / 4][k % 4];
    }
    fr_mat4 mean = fr_mat4_identity();
    for (int k = 0; k < 12 && total > 0; k++)
        mean.m[k / 4][k % 4] = sum[k / 4][k % 4] / total;
    return mean;
}

static void turn(const fr_mat4 *matrix, double sign, float direction[3]) {
    fr_vec3_store(direction, fr_scale(fr_unit(fr_mat4_direction(matrix, fr_vec3_of(direction))), sign));
}

/* `tangent` may be NULL. */
static void turn_directions(const fr_mat4 *matrix, float normal[3], float tangent[4]) {
    double sign = fr_mat4_determinant3(matrix) < 0 ? -1 : 1;
    fr_mat4 cofactors = fr_mat4_cofactors3(matrix);
    turn(&cofactors, sign, normal);
    if (tangent) {
        turn(matrix, 1, tangent);
        tangent[3] *= (float)sign;
    }
}

fr_mat4 fr_skin_mirror(bool mirrored) {
    return fr_mat4_scaling((fr_vec3){mirrored ? -1 : 1, 1, 1});
}

static bool skin_all(const deformer *d, fr_mesh_desc *desc) {
    const fr_skin *skin = d->by->skin;
    fr_mat4 *model_from_mesh = fr_arena_alloc(d->arena, d->job, skin->joint_count, sizeof *model_from_mesh);
    fr_vec3 *positions = fr_arena_alloc(d->arena, d->job, desc->vertex_count, sizeof *positions);
    float *normals = NULL;
    float *tangents = NULL;
    if (!model_from_mesh || !positions || (desc->normals && !(normals = copy_of(d, desc->normals, 3))) ||
        (desc->tangents && !(tangents = copy_of(d, desc->tangents, 4))))
        return false;
    for (size_t i = 0; i < skin->joint_count; i++)
        model_from_mesh[i] =
            fr_mat4_multiply(&d->by->model_from_node[skin->nodes[i]], &skin->node_from_mesh[i]);
    fr_mat4 mirror = fr_skin_mirror(d->by->mirrored);
    for (size_t i = 0; i < desc->vertex_count; i++) {
        if (!fr_job_check_at(d->job, i))
            return false;
        fr_mat4 matrix = blend(d->mesh, model_from_mesh, i);
        matrix = fr_mat4_multiply(&mirror, &matrix);
        positions[i] = fr_mat4_point(&matrix, fr_vec3_of(desc->positions + 3 * i));
        if (normals)
            turn_directions(&matrix, normals + 3 * i, tangents ? tangents + 4 * i : NULL);
    }
    desc->positions = NULL;
    desc->precise_positions = (const double *)positions;
    desc->normals = normals;
    desc->tangents = tangents;
    return true;
}

bool fr_deform(fr_job *job, fr_arena *arena, const fr_deformable *mesh, const fr_deformation *by,
               fr_mesh_desc *desc) {
    deformer d = {job, arena, mesh, by};
    *desc = mesh->desc;
    return morph_all(&d, desc) && (!by->skin || skin_all(&d, desc));
}
