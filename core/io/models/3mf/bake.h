/* Baking a stack of layers into texels, since a material has only one colour map. */
#ifndef IO_MODELS_3MF_BAKE_H
#define IO_MODELS_3MF_BAKE_H

#include "io/models/3mf/layers.h"

/* The texels that a package may bake, beyond which patches lose detail. */
enum { IO_3MF_BAKED_TEXELS = 1 << 25 };

/* A rectangle of an image. */
typedef struct io_3mf_region {
    int x, y, width, height;
    fr_vec2 corners[3]; /* where the triangle lies, in texels from (x, y); not in a line */
} io_3mf_region;

/* Fills the whole region, also around the triangle. Sets `translucent` if a texel is. */
bool io_3mf_bake(fr_job *job, const io_3mf_stack *stack, const io_3mf_region *region, const fr_image *image,
                 bool *translucent);

/* A sheet is the blend of whole textures that lie on one another texel for texel, and of plain colours. It is
 * drawn with the file's own UVs, and serves every triangle with the same colours. */
typedef struct io_3mf_sheet {
    int width, height;
    size_t lead; /* the first layer with a texture, whose UVs and sampling are the sheet's */
    fr_map map;
    bool translucent;
} io_3mf_sheet;

/* Whether a sheet can draw this triangle. If so, sets all but its texture. */
bool io_3mf_plan_sheet(const io_3mf_stack *stack, io_3mf_sheet *sheet);
bool io_3mf_bake_sheet(io_reader *reader, const io_3mf_stack *stack, io_3mf_sheet *sheet);

#endif
