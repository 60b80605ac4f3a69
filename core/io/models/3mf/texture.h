/* A texture2d of the Materials Extension (chapter 6). Its image is decoded only once something uses it. */
#ifndef IO_MODELS_3MF_TEXTURE_H
#define IO_MODELS_3MF_TEXTURE_H

#include "io/models/reader.h"

typedef struct io_3mf_texture {
    io_bytes referrer, path;
    fr_map map;      /* its `texture` is set by io_3mf_prepare_texture */
    bool bounded[2]; /* in u and v: the tile style is `none` */
    fr_image image;  /* set by io_3mf_decode_texture, with `opaque` */
    bool opaque;
    bool prepared, decoded;
} io_3mf_texture;

/* From the attributes of an element in the file named `referrer`, into the scratch arena. */
io_3mf_texture *io_3mf_read_texture(io_reader *reader, io_bytes referrer, const char **attributes);

/* For drawing it as it is, and for sampling it. An image that is missing or damaged stays NULL, with a warning.
 */
bool io_3mf_prepare_texture(io_reader *reader, io_3mf_texture *texture);
bool io_3mf_decode_texture(io_reader *reader, io_3mf_texture *texture);

/* Whether there is any of the texture at this place. */
static inline bool io_3mf_texture_covers(const io_3mf_texture *texture, fr_vec2 uv) {
    return (!texture->bounded[0] || (uv.x >= 0 && uv.x <= 1)) &&
           (!texture->bounded[1] || (uv.y >= 0 && uv.y <= 1));
}

/* Linear, with straight alpha. v runs down. */
fr_color io_3mf_sample(const io_3mf_texture *texture, fr_vec2 uv);

#endif
