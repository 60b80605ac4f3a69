/* The fields that say what a render sends back: its size, frames, outputs and format. */
#ifndef API_SCHEMA_PRODUCT_H
#define API_SCHEMA_PRODUCT_H

#include "drawing/formats.h"
#include "io/json/field.h"

/* Reads whichever of `width`, `height`, `frames`, `turntable`, `outputs`, `format`, `compression`, `quality`,
 * `depth_scale` and `fps` the object has. The caller checks its keys. */
bool api_read_product(io_field root, api_product *product);
/* The same with other defaults for `width` and `height`. */
bool api_read_product_of_size(io_field root, int width, int height, api_product *product);

/* Whether there are frames enough to repay a slower, better preparation of the meshes. */
static inline bool api_product_reuses(const api_product *product) {
    return product->frame_count >= 64;
}

#endif
