/* MTL's `map_d`. A material has no opacity map, so it becomes the alpha of the colour texture. */
#ifndef IO_MODELS_DISSOLVE_H
#define IO_MODELS_DISSOLVE_H

#include "io/models/reader.h"

/* A texture statement of an MTL file. */
typedef struct io_mtl_map {
    io_bytes name; /* empty for none */
    double scale[3], offset[3];
    double range[2]; /* -mm: base and gain */
    char channel;    /* -imfchan, or 0 */
    bool clamp;
} io_mtl_map;

/* Whether two maps lie alike on a surface. If not, the merged texture covers the UVs from 0 to 1. */
bool io_mtl_maps_align(const io_mtl_map *a, const io_mtl_map *b);

/* The image of `color`, or white if it has no name, with its alpha multiplied by `mask`. The texture is NULL
 * where the colour's own will do: the mask adds nothing, or either image is missing or unreadable. */
bool io_dissolve_texture(io_reader *reader, io_bytes referrer, const io_mtl_map *color, const io_mtl_map *mask,
                         const fr_texture **texture);

#endif
