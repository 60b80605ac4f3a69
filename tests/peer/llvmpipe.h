/* Mesa's llvmpipe, as the renderer that Frusta is checked against and timed beside. Meshes stay
 * in buffer objects, and frames go to a framebuffer object. One context a process; any failure ends the
 * process. */
#ifndef PEER_LLVMPIPE_H
#define PEER_LLVMPIPE_H

#include "frusta/camera.h"
#include "frusta/mesh.h"

enum { PEER_COLOR_MAP, PEER_METALLIC_ROUGHNESS_MAP, PEER_NORMAL_MAP, PEER_EMISSIVE_MAP, PEER_MAPS };

static inline bool peer_map_is_color(int map) {
    return map == PEER_COLOR_MAP || map == PEER_EMISSIVE_MAP;
}

typedef struct peer_options {
    int width, height;
    int samples; /* 1 or 4 */
    bool cull;
    bool blended;   /* in the order of drawing */
    bool instanced; /* every mesh goes through peer_instance */
    enum {
        PEER_LIT,
        PEER_UNLIT,
        PEER_ID
    } shading;                /* lit: Frusta's material model under one light, per pixel */
    fr_image maps[PEER_MAPS]; /* with linear filtering between mipmaps */
    int map_count;            /* none, the first, or all */
    fr_vec3 toward_light;     /* in the world */
} peer_options;

typedef struct peer_mesh {
    unsigned vertex_array, mode;
    int index_count, instance_count;
} peer_mesh;

/* LP_NUM_THREADS must be set before this. */
void peer_begin(const peer_options *options);

/* Such as "Mesa 22.3.6". */
const char *peer_version(void);

/* The material's colour from here on. It starts as Frusta's default. */
void peer_set_color(fr_color color);

/* Takes the positions, the normals, the first UVs, the tangents, and the one list of primitives that is not
 * empty. */
peer_mesh peer_upload(const fr_mesh_desc *desc);

/* Has the mesh drawn `count` times in one call. peer_place then moves those of the mesh that came here last. */
void peer_instance(peer_mesh *mesh, int count);
void peer_place(int instance, const fr_mat4 *placement);

void peer_clear(void);
void peer_draw(const peer_mesh *mesh, const fr_view *view, const fr_mat4 *world_from_model, uint32_t id);
/* Resolves the samples and waits until the frame is drawn. */
void peer_finish(void);

/* Rows run from the bottom. The colour is RGBA, or with PEER_ID the id; the depth is window z. */
void peer_read_color(void *pixels);
void peer_read_depth(float *depths);

#endif
