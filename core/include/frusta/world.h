/* A world is a tree of nodes that hold meshes and models, with its lights. Build it, commit it, and then draw
 * it from any number of threads. A change shows after the next commit, which costs only what changed. No thread
 * may draw a world while another changes or commits it.
 *
 * A world refers to its meshes, models and appearances, which must outlive it. So a change to an appearance
 * shows at once, and must not be made while a world that has it is drawn. Since 1.1. */
#ifndef FRUSTA_WORLD_H
#define FRUSTA_WORLD_H

#include <frusta/draw.h>
#include <frusta/material.h>
#include <frusta/mesh.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct fr_world fr_world;

/* A model file's content, from frusta/io.h: meshes with their materials, and the nodes that move them. */
typedef struct fr_model fr_model;

/* A node's number in its world. The root cannot be changed, and no other node is 0. */
typedef uint32_t fr_node;
enum { FR_ROOT = 0 };

/* The world's memory counts in job->budget, which must outlive it. */
FR_API fr_world *fr_world_create(fr_job *job);
FR_API void fr_world_destroy(fr_world *world);

/* Each adds a child to `parent`, and returns it, or 0 after a failure. Where surfaces coincide, the node that
 * was added later shows. `appearance` may be NULL for the default. */
FR_API fr_node fr_world_add_group(fr_job *job, fr_world *world, fr_node parent);
FR_API fr_node fr_world_add_mesh(fr_job *job, fr_world *world, fr_node parent, const fr_mesh *mesh,
                                 const fr_appearance *appearance);
FR_API fr_node fr_world_add_model(fr_job *job, fr_world *world, fr_node parent, const fr_model *model);

/* The matrix is affine, and starts as the identity. A mirror keeps faces facing outward. */
FR_API void fr_world_set_transform(fr_world *world, fr_node node, const fr_mat4 *parent_from_node);
/* Makes the node an object, whose id is that of all under it that has none of its own. The root's children
 * start as the objects 1, 2, 3 and so on. An id of 0 brings back what the node started with. */
FR_API void fr_world_set_id(fr_world *world, fr_node node, uint32_t id);
/* Hiding a node hides all that is under it. */
FR_API void fr_world_set_visible(fr_world *world, fr_node node, bool visible);
/* Replaces the material of the node's mesh, or all those of its model. NULL is the default for a mesh, and
 * brings back a model's own. It does not reach the node's children. */
FR_API void fr_world_set_appearance(fr_world *world, fr_node node, const fr_appearance *appearance);

/* Poses the node's model at `time` seconds into one of its animations. A NULL `name` means the first. */
FR_API bool fr_world_set_animation(fr_job *job, fr_world *world, fr_node node, const char *name, double time);
/* The same by the animation's index from 0, since names may be missing or repeated. FR_AT_REST plays none. */
FR_API bool fr_world_set_animation_index(fr_job *job, fr_world *world, fr_node node, int index, double time);
enum { FR_AT_REST = -1 };
/* Turns or slides a joint of the node's robot, in radians or metres. */
FR_API bool fr_world_set_joint(fr_job *job, fr_world *world, fr_node node, const char *name, double value);

/* Copies the lights. NULL, with which a world starts, is a neutral rig that follows the camera. */
FR_API bool fr_world_set_lights(fr_job *job, fr_world *world, const fr_light *lights, size_t count);
/* Only what is inside every plane is drawn. There may be up to FR_MAX_CLIP_PLANES. */
FR_API bool fr_world_set_clip_planes(fr_job *job, fr_world *world, const fr_vec4 *planes, size_t count);

/* After a failure the world must be committed again before it is used. */
FR_API bool fr_world_commit(fr_job *job, fr_world *world);

/* ---- A committed world ---------------------------------------------------------------------------------- */

/* The exact bounds of every vertex that is drawn. Clip planes are ignored. */
FR_API fr_box fr_world_bounds(const fr_world *world);

/* The ids of the objects that hold a mesh or a model, visible or not, in rising order. */
FR_API const uint32_t *fr_world_objects(const fr_world *world, size_t *count);

/* Chooses whatever the camera leaves open. An error's field is the path in a request's camera, such as
 * "/projection/near". */
FR_API bool fr_world_view(fr_job *job, const fr_world *world, const fr_camera *camera, fr_rect viewport,
                          fr_view *view);

/* Fills `count` views that circle the target, or else the world's centre, in azimuth steps of 360 / count. They
 * share one framing and one projection, which suit them all. */
FR_API bool fr_world_turntable(fr_job *job, const fr_world *world, const fr_camera *camera, fr_rect viewport,
                               size_t count, fr_view *views);

/* Writes every pixel that is in both the viewport and the target, and no other. `options` may be NULL. After a
 * failure those pixels are undefined. */
FR_API bool fr_world_draw(fr_job *job, const fr_world *world, const fr_view *view,
                          const fr_draw_options *options, const fr_target *target);

#ifdef __cplusplus
}
#endif

#endif
