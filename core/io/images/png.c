/* The chunks of PNG and APNG (W3C, Portable Network Graphics, third edition). A still picture is written as an
 * animation of one frame without the animation's chunks. */
#include "io/images/png.h"

#include <assert.h>
#include <isa-l/crc.h>
#include <math.h>

#include "io/byte_order.h"
#include "io/images/png_stream.h"

typedef struct frame {
    io_png_stream stream;
    uint32_t size, crc; /* of its chunk; the largest picture's is under the limit of 2^31 bytes */
} frame;

struct io_apng {
    io_png_options options;
    bool animated;
    uint32_t delay_numerator, delay_denominator; /* seconds */
    size_t frame_count;
    frame frames[];
};

/* Room for the most that stands between two streams: the signature, IHDR, acTL, fcTL and the start of IDAT. */
enum { SEAM_BYTES = 128 };

static void end_frames(void *object) {
    io_apng *apng = object;
    for (size_t i = 0; i < apng->frame_count; i++) {
        io_png_stream *stream = &apng->frames[i].stream;
        for (size_t part = 0; part < stream->count; part++)
            fr_free(stream->parts[part].data);
        fr_free(stream->parts);
    }
}

static io_apng *begin(io_context *context, const io_png_options *options, size_t frame_count) {
    io_apng *apng = io_zeroed(context, 1, sizeof *apng + frame_count * sizeof(frame));
    if (!apng)
        return NULL;
    apng->options = *options;
    apng->frame_count = frame_count;
    return fr_arena_defer(&context->arena, &context->job, end_frames, apng) ? apng : NULL;
}

io_apng *io_apng_begin(io_context *context, const io_png_options *options, size_t frame_count, double fps) {
    assert(frame_count > 0 && frame_count <= INT32_MAX / 2 && fps > 0);
    io_apng *apng = begin(context, options, frame_count);
    if (!apng)
        return NULL;
    double numerator = fps == floor(fps) ? 1 : fmin(fmax(floor(UINT16_MAX / fps), 1), UINT16_MAX);
    apng->animated = true;
    apng->delay_numerator = (uint32_t)numerator;
    apng->delay_denominator = (uint32_t)fmin(fmax(round(numerator * fps), 1), UINT16_MAX);
    return apng;
}

static uint8_t *put_type(uint8_t *at, const char *type) {
    return io_put_big(at, 4, io_get_big(type, 4));
}

/* The first frame is the default image. Each later one has two numbered chunks: its fcTL and this fdAT. */
static uint8_t *put_data_type(uint8_t *at, size_t index) {
    return index == 0 ? put_type(at, "IDAT") : io_put_big(put_type(at, "fdAT"), 4, 2 * index);
}

bool io_apng_add(fr_job *job, io_apng *apng, size_t index, const void *pixels) {
    assert(index < apng->frame_count);
    frame *added = &apng->frames[index];
    bool fast = apng->options.compression == IO_PNG_FAST;
    if (!(fast ? io_png_deflate_fast : io_png_deflate_small)(job, &apng->options, pixels, &added->stream))
        return false;
    uint8_t start[8];
    size_t start_size = (size_t)(put_data_type(start, index) - start);
    added->crc = crc32_gzip_refl(0, start, start_size);
    added->size = (uint32_t)start_size - 4;
    for (size_t i = 0; i < added->stream.count; i++) {
        const fr_buffer *part = &added->stream.parts[i];
        added->crc = crc32_gzip_refl(added->crc, part->data, part->size);
        added->size += (uint32_t)part->size;
    }
    return true;
}

/* Completes the chunk at `start`, whose data ends at `end`, with its length and its CRC. */
static uint8_t *close_chunk(uint8_t *start, uint8_t *end) {
    size_t size = (size_t)(end - start) - 8;
    io_put_big(start, 4, size);
    return io_put_big(end, 4, crc32_gzip_refl(0, start + 4, size + 4));
}

static uint8_t *put_size(uint8_t *at, const io_png_options *options) {
    return io_put_big(io_put_big(at, 4, (uint32_t)options->width), 4, (uint32_t)options->height);
}

static uint8_t *put_file_header(uint8_t *at, const io_apng *apng) {
    io_png_layout layout = io_png_layout_of(apng->options.pixels);
    uint8_t *header = put_type(put_type(at, "\x89PNG"), "\r\n\x1a\n");
    at = put_size(put_type(header + 4, "IHDR"), &apng->options);
    *at++ = (uint8_t)layout.bit_depth;
    *at++ = (uint8_t)layout.color_type;
    at = close_chunk(header, io_put_big(at, 3, 0)); /* deflate, the five filters, no interlace */
    if (!apng->animated)
        return at;
    uint8_t *plays = io_put_big(put_type(at + 4, "acTL"), 4, apng->frame_count);
    return close_chunk(at, io_put_big(plays, 4, 0));
}

static uint8_t *put_frame_control(uint8_t *start, const io_apng *apng, size_t index) {
    uint8_t *at = io_put_big(put_type(start + 4, "fcTL"), 4, index ? 2 * index - 1 : 0);
    at = io_put_big(put_size(at, &apng->options), 8, 0); /* no offset */
    at = io_put_big(io_put_big(at, 2, apng->delay_numerator), 2, apng->delay_denominator);
    return close_chunk(start, io_put_big(at, 2, 0)); /* it replaces the frame before, alpha included */
}

bool io_apng_finish(io_context *context, const io_apng *apng, io_buffer_list *out) {
    uint8_t seam[SEAM_BYTES];
    uint8_t *at = put_file_header(seam, apng);
    for (size_t i = 0; i < apng->frame_count; i++) {
        const frame *each = &apng->frames[i];
        assert(each->size > 0);
        if (apng->animated)
            at = put_frame_control(at, apng, i);
        at = put_data_type(io_put_big(at, 4, each->size), i);
        if (!fr_job_check_at(&context->job, i) ||
            !io_buffer_list_add_copy(context, out, seam, (size_t)(at - seam)))
            return false;
        for (size_t part = 0; part < each->stream.count; part++)
            if (!io_buffer_list_add(context, out, each->stream.parts[part].data, each->stream.parts[part].size))
                return false;
        at = io_put_big(seam, 4, each->crc);
    }
    at = close_chunk(at, put_type(at + 4, "IEND"));
    return io_buffer_list_add_copy(context, out, seam, (size_t)(at - seam));
}

bool io_png_write(io_context *context, const io_png_options *options, const void *pixels, io_buffer_list *out) {
    io_apng *still = begin(context, options, 1);
    return still && io_apng_add(&context->job, still, 0, pixels) && io_apng_finish(context, still, out);
}
