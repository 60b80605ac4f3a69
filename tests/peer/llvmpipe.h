/* Mesa's llvmpipe through OSMesa, as the renderer that Frusta is checked against and timed beside. Meshes stay
 * in buffer objects, and frames go to a framebuffer object. One context a process; any failure ends the
 * process. */
#ifndef PEER_LLVMPIPE_H
#define PEER_LLVMPIPE_H

#include "frusta/camera.h"
#include "frusta/mesh.h"

typedef struct peer_options {
    int width, height;
    int samples; /* 1 or 4 */
    bool cull;
    enum {
        PEER_LIT,
        PEER_UNLIT,
        PEER_ID
    } shading;               /* lit: Frusta's material model under one light, per pixel */
    const fr_image *texture; /* sRGB, with linear filtering between mipmaps */
    fr_vec3 toward_light;    /* in the world */
} peer_options;

typedef struct peer_mesh {
    unsigned vertex_array, mode;
    int index_count;
} peer_mesh;

/* LP_NUM_THREADS must be set before this. */
void peer_begin(const peer_options *options);

/* Takes the positions, the normals, the first UVs, and the one list of primitives that is not empty. */
peer_mesh peer_upload(const fr_mesh_desc *desc);

void peer_clear(void);
void peer_draw(const peer_mesh *mesh, const fr_view *view, const fr_mat4 *world_from_model, uint32_t id);
/* Resolves the samples and waits until the frame is drawn. */
void peer_finish(void);

/* Rows run from the bottom. The colour is RGBA, or with PEER_ID the id; the depth is window z. */
void peer_read_color(void *pixels);
void peer_read_depth(float *depths);

#endif
