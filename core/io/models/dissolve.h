/* MTL's `map_d`. A material has no opacity map, so it becomes the alpha of the colour texture. */
#ifndef IO_MODELS_DISSOLVE_H
#define IO_MODELS_DISSOLVE_H

#include "io/models/reader.h"

/* A texture statement of an MTL file. */
typedef struct api_mtl_map {
    api_bytes name; /* empty for none */
    double scale[3], offset[3];
    double range[2]; /* -mm: base and gain */
    char channel;    /* -imfchan, or 0 */
    bool clamp;
} api_mtl_map;

/* Whether two maps lie alike on a surface. If not, the merged texture covers the UVs from 0 to 1. */
bool api_mtl_maps_align(const api_mtl_map *a, const api_mtl_map *b);

/* The image of `color`, or white if it has no name, with its alpha multiplied by `mask`. The texture is NULL
 * where the colour's own will do: the mask adds nothing, or either image is missing or unreadable. */
bool api_dissolve_texture(api_reader *reader, api_bytes referrer, const api_mtl_map *color,
                          const api_mtl_map *mask, const fr_texture **texture);

#endif
