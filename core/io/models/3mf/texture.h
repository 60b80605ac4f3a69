/* A texture2d of the Materials Extension (chapter 6). Its image is decoded only once something uses it. */
#ifndef IO_MODELS_3MF_TEXTURE_H
#define IO_MODELS_3MF_TEXTURE_H

#include "io/models/reader.h"

typedef struct api_3mf_texture {
    api_bytes referrer, path;
    fr_map map;      /* its `texture` is set by api_3mf_prepare_texture */
    bool bounded[2]; /* in u and v: the tile style is `none` */
    fr_image image;  /* set by api_3mf_decode_texture, with `opaque` */
    bool opaque;
    bool prepared, decoded;
} api_3mf_texture;

/* From the attributes of an element in the file named `referrer`, into the scratch arena. */
api_3mf_texture *api_3mf_read_texture(api_reader *reader, api_bytes referrer, const char **attributes);

/* For drawing it as it is, and for sampling it. An image that is missing or damaged stays NULL, with a warning.
 */
bool api_3mf_prepare_texture(api_reader *reader, api_3mf_texture *texture);
bool api_3mf_decode_texture(api_reader *reader, api_3mf_texture *texture);

/* Whether there is any of the texture at this place. */
static inline bool api_3mf_texture_covers(const api_3mf_texture *texture, fr_vec2 uv) {
    return (!texture->bounded[0] || (uv.x >= 0 && uv.x <= 1)) &&
           (!texture->bounded[1] || (uv.y >= 0 && uv.y <= 1));
}

/* Linear, with straight alpha. v runs down. */
fr_color api_3mf_sample(const api_3mf_texture *texture, fr_vec2 uv);

#endif
