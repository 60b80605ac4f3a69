/* llvmpipe for tests/bench/in_process.py, which composes the passes of a labelled frame from these calls. */
#include "math/mat4.h"
#include "peer/llvmpipe.h"

enum { MOST_MESHES = 64 };

static peer_mesh meshes[MOST_MESHES];

/* With `lit`, the colour is shaded and has four samples; else it is the id. It replaces any earlier context. */
FR_API void passes_begin(int width, int height, bool lit);
FR_API void passes_upload(int slot, const float *positions, const float *normals, size_t vertices,
                          const uint32_t *triangles, size_t count);
/* Draws the meshes of `count` slots from `first`, and reads back whichever of the two is not NULL. */
FR_API void passes_draw(int first, int count, const fr_mat4 *clip_from_view, const fr_mat4 *view_from_models,
                        void *colors, float *depths);

void passes_begin(int width, int height, bool lit) {
    peer_begin(&(peer_options){width, height, lit ? 4 : 1, .shading = lit ? PEER_LIT : PEER_ID,
                               .toward_light = {0, 0, 1}});
}

void passes_upload(int slot, const float *positions, const float *normals, size_t vertices,
                   const uint32_t *triangles, size_t count) {
    meshes[slot] = peer_upload(&(fr_mesh_desc){.positions = positions,
                                               .normals = normals,
                                               .vertex_count = vertices,
                                               .triangles = {.count = count, .indices = triangles}});
}

void passes_draw(int first, int count, const fr_mat4 *clip_from_view, const fr_mat4 *view_from_models,
                 void *colors, float *depths) {
    fr_view view = {.view_from_world = fr_mat4_identity(), .clip_from_view = *clip_from_view};
    peer_clear();
    for (int slot = first; slot < first + count; slot++)
        peer_draw(&meshes[slot], &view, &view_from_models[slot], (uint32_t)slot + 1);
    peer_finish();
    if (colors)
        peer_read_color(colors);
    if (depths)
        peer_read_depth(depths);
}
