#include "scene/rig.h"

#include "base/job.h"
#include "math/elementary.h"
#include "math/mat4.h"
#include "mesh/mesh.h"

typedef struct poser {
    fr_job *job;
    fr_arena *arena; /* for the result */
    fr_arena scratch;
    const fr_rig *rig;
    const fr_rig_pose *pose;
    fr_mat4 *matrices;                  /* for each node: parent_from_node at first, and then model_from_node */
    const fr_channel **weight_channels; /* for each node, or NULL */
    const fr_mesh **meshes;             /* for each deformer, once it is made */
} poser;

static bool play_clip(poser *p) {
    const fr_clip *clip = p->pose->clip;
    fr_trs **moved = fr_arena_zeroed(&p->scratch, p->job, p->rig->node_count, sizeof(fr_trs *));
    fr_trs *spare = fr_arena_alloc(&p->scratch, p->job, clip->channel_count, sizeof *spare);
    if (!moved || !spare)
        return false;
    for (const fr_channel *channel = clip->channels; channel < clip->channels + clip->channel_count;
         channel++) {
        uint32_t node = channel->node;
        if (channel->path == FR_PATH_WEIGHTS) {
            p->weight_channels[node] = channel;
            continue;
        }
        if (!moved[node])
            *(moved[node] = spare++) = p->rig->nodes[node].rest;
        fr_channel_move(channel, p->pose->time, moved[node]);
    }
    for (size_t node = 0; node < p->rig->node_count; node++)
        if (moved[node])
            p->matrices[node] = fr_trs_matrix(moved[node]);
    return true;
}

static void move_joints(poser *p) {
    const double *values = p->pose->values ? p->pose->values : p->rig->rest_values;
    for (size_t i = 0; i < p->rig->joint_count; i++) {
        const fr_joint *joint = &p->rig->joints[i];
        double amount = joint->multiplier * values[joint->value] + joint->offset;
        fr_mat4 motion = joint->slides ? fr_mat4_translation(fr_scale(joint->axis, amount))
                                       : fr_mat4_rotation(joint->axis, amount * (180 / FR_PI));
        p->matrices[joint->node] = fr_mat4_multiply(&p->matrices[joint->node], &motion);
    }
}

static bool pose_nodes(poser *p) {
    const fr_rig *rig = p->rig;
    p->matrices = fr_arena_alloc(&p->scratch, p->job, rig->node_count, sizeof *p->matrices);
    p->weight_channels = fr_arena_zeroed(&p->scratch, p->job, rig->node_count, sizeof(const fr_channel *));
    if (!p->matrices || !p->weight_channels)
        return false;
    for (size_t i = 0; i < rig->node_count; i++)
        p->matrices[i] = rig->nodes[i].parent_from_node;
    if (p->pose->clip && !play_clip(p))
        return false;
    move_joints(p);
    for (size_t i = 0; i < rig->node_count; i++)
        if (rig->nodes[i].parent != FR_NO_PARENT)
            p->matrices[i] = fr_mat4_multiply(&p->matrices[rig->nodes[i].parent], &p->matrices[i]);
    return fr_job_check(p->job);
}

static const float *weights_of(poser *p, fr_arena *work, const fr_binding *binding) {
    const fr_channel *channel = p->weight_channels[binding->node];
    size_t count = binding->deformer->mesh->target_count;
    float *weights = fr_arena_alloc(work, p->job, count, sizeof *weights);
    for (size_t i = 0; weights && i < count; i++)
        weights[i] = binding->deformer->weights[i];
    if (weights && channel)
        fr_channel_weigh(channel, p->pose->time, weights, count);
    return weights;
}

static void destroy_mesh(void *mesh) {
    fr_mesh_destroy(mesh);
}

static const fr_mesh *deform(poser *p, const fr_placed *rest) {
    const fr_binding *binding = rest->binding;
    fr_arena work = {.budget = p->job->budget};
    fr_deformation by = {weights_of(p, &work, binding), binding->deformer->skin, p->matrices,
                         fr_mat4_determinant3(&p->matrices[binding->node]) < 0};
    fr_mesh_desc desc;
    fr_mesh *mesh = by.weights && fr_deform(p->job, &work, binding->deformer->mesh, &by, &desc)
                        ? fr_mesh_create(p->job, &desc)
                        : NULL;
    fr_arena_free(&work);
    if (!mesh || !fr_arena_defer(p->arena, p->job, destroy_mesh, mesh))
        return NULL;
    mesh->always_emits = rest->mesh->always_emits;
    return mesh;
}

fr_mat4 fr_binding_matrix(const fr_binding *binding, const fr_mat4 *model_from_node) {
    if (!binding->deformer || !binding->deformer->skin)
        return fr_mat4_multiply(model_from_node, &binding->node_from_mesh);
    fr_mat4 mirror = fr_skin_mirror(fr_mat4_determinant3(model_from_node) < 0);
    return fr_mat4_multiply(&binding->node_from_mesh, &mirror);
}

static bool pose_instance(poser *p, fr_placed *instance) {
    const fr_binding *binding = instance->binding;
    if (!binding)
        return true;
    instance->world_from_model = fr_binding_matrix(binding, &p->matrices[binding->node]);
    if (!fr_mat4_is_finite(&instance->world_from_model))
        return fr_fail(p->job, FR_INVALID_VALUE, NULL,
                       "the pose gives a node a transform that is not finite; use smaller numbers");
    const fr_deformer *deformer = binding->deformer;
    if (!deformer || (!deformer->skin && !p->weight_channels[binding->node]))
        return true;
    if (!p->meshes[deformer->index])
        p->meshes[deformer->index] = deform(p, instance);
    instance->mesh = p->meshes[deformer->index];
    return instance->mesh != NULL;
}

const fr_placed *fr_pose_model(fr_job *job, fr_arena *arena, const fr_model *model, const fr_rig_pose *pose) {
    poser p = {job, arena, {.budget = job->budget}, .rig = model->rig, .pose = pose};
    fr_placed *instances = fr_arena_alloc(arena, job, model->instance_count, sizeof *instances);
    p.meshes = fr_arena_zeroed(&p.scratch, job, p.rig->deformer_count, sizeof(const fr_mesh *));
    bool ok = instances && p.meshes && pose_nodes(&p);
    for (size_t i = 0; ok && i < model->instance_count; i++) {
        instances[i] = model->instances[i];
        ok = fr_job_check_at(job, i) && pose_instance(&p, &instances[i]);
    }
    fr_arena_free(&p.scratch);
    return ok ? instances : NULL;
}
