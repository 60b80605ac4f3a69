/* The pixels of a reply, with what io_image_read leaves out: later frames, and all 16 bits of a depth or an
 * id. */
#ifndef CLI_GOLDEN_FRAMES_H
#define CLI_GOLDEN_FRAMES_H

#include "io/context.h"

typedef struct cli_stills {
    io_bytes *files;
    size_t count;
} cli_stills;

/* Makes a file of each frame of an APNG or a WebP, whose frames must each fill it, as Frusta's do. Any other
 * file is its own only frame. The memory is the context's. */
bool cli_split_frames(io_context *context, io_bytes file, cli_stills *stills);

/* It has one of the two arrays. */
typedef struct cli_frame {
    int width, height;
    uint8_t *rgba;
    uint16_t *grey;
} cli_frame;

/* `frame` starts zeroed, and is freed also after a failure. */
bool cli_decode_frame(io_context *context, io_bytes file, cli_frame *frame);
void cli_frame_free(cli_frame *frame);

#endif
