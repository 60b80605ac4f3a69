/* Writing WebP, still and animated. Pixels are RGBA with straight alpha, in rows from the top with
 * no padding. */
#ifndef IO_IMAGES_WEBP_H
#define IO_IMAGES_WEBP_H

#include "io/buffer_list.h"

enum { IO_WEBP_MAX_SIDE = 16383 };

typedef struct io_webp_options {
    int width, height;  /* 1 to IO_WEBP_MAX_SIDE */
    size_t frame_count; /* more than one make an animation that loops for ever */
    double fps;
    bool lossless;
    int quality; /* 1 to 100, of lossy colours; alpha is always exact */
    bool small;  /* it takes longer, for fewer bytes */
} io_webp_options;

/* It lives in the context's arena. */
typedef struct io_webp io_webp;

io_webp *io_webp_begin(io_context *context, const io_webp_options *options);
/* Compresses one frame. Frames may come in any order, from several threads at once, each with its job. */
bool io_webp_add(fr_job *job, io_webp *webp, size_t index, const uint8_t *pixels);
/* Adds the file to `out`, once every frame is in. */
bool io_webp_finish(io_context *context, const io_webp *webp, io_buffer_list *out);

/* Another version of libwebp may give other lossy pixels. */
int io_webp_encoder_version(void);

#endif
