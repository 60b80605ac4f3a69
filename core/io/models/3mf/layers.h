/* Blending the layers of multi-properties on one triangle, in linear light (Materials Extension, chapter 5). */
#ifndef IO_MODELS_3MF_LAYERS_H
#define IO_MODELS_3MF_LAYERS_H

#include "io/models/3mf/texture.h"

typedef struct io_3mf_layer {
    const io_3mf_texture *texture; /* decoded; NULL for colours */
    bool multiply;                 /* instead of mix */
    fr_color colors[3];            /* at the corners; these or the UVs */
    fr_vec2 uvs[3];
} io_3mf_layer;

typedef struct io_3mf_stack {
    io_3mf_layer *layers; /* from the bottom up; at least one */
    size_t count;
    bool on_material; /* the first is a base or composite material */
    fr_color bare;    /* where the first is a texture that does not reach */
} io_3mf_stack;

/* A place in the triangle's plane is the barycentric weights of its second and third corners. */
static inline fr_vec2 io_3mf_interpolate(const fr_vec2 corners[3], fr_vec2 place) {
    return (fr_vec2){
        corners[0].x + place.x * (corners[1].x - corners[0].x) + place.y * (corners[2].x - corners[0].x),
        corners[0].y + place.x * (corners[1].y - corners[0].y) + place.y * (corners[2].y - corners[0].y)};
}

/* Opaque, unless it lies on a material that is not. */
fr_color io_3mf_blend(const io_3mf_stack *stack, fr_vec2 place);

/* Whether a layer of colours has the same one all over. */
bool io_3mf_is_uniform(const io_3mf_layer *layer);

/* For a stack without textures: whether interpolating the blends at the corners gives the blend between them.
 */
bool io_3mf_blends_linearly(const io_3mf_stack *stack);

#endif
