/* libwebp makes a still file of each frame, and an animation is put together from their chunks (RFC 9649, 2.7).
 * The library's own animation encoder takes the frames one after another, and encodes each several times. */
#include "io/images/webp.h"

#include <math.h>
#include <webp/encode.h>

#include "io/byte_order.h"
#include "io/images/webp_alpha.h"

enum { RIFF_HEADER = 12, CHUNK_HEADER = 8, VP8X_SIZE = 10, ANIM_SIZE = 6, ANMF_SIZE = 16 };
enum { HAS_ANIMATION = 0x02, HAS_ALPHA = 0x10, DO_NOT_BLEND = 0x02, LONGEST_DURATION = (1 << 24) - 1 };

struct io_webp {
    io_webp_options options;
    fr_buffer files[];
};

static void end_files(void *object) {
    io_webp *webp = object;
    for (size_t i = 0; i < webp->options.frame_count; i++)
        fr_free(webp->files[i].data);
}

io_webp *io_webp_begin(io_context *context, const io_webp_options *options) {
    io_webp *webp = io_zeroed(context, 1, sizeof *webp + options->frame_count * sizeof(fr_buffer));
    if (!webp)
        return NULL;
    webp->options = *options;
    return fr_arena_defer(&context->arena, &context->job, end_files, webp) ? webp : NULL;
}

int io_webp_encoder_version(void) {
    return WebPGetEncoderVersion();
}

/* ---- One frame ------------------------------------------------------------------------------------------ */

typedef struct encoding {
    fr_job *job;
    fr_buffer *file;
    bool failed; /* with the job's error set */
} encoding;

static int append(const uint8_t *bytes, size_t size, const WebPPicture *picture) {
    encoding *work = picture->custom_ptr;
    work->failed |= size && !fr_buffer_append(work->file, work->job, bytes, size);
    return !work->failed;
}

static int goes_on(int percent, const WebPPicture *picture) {
    (void)percent;
    encoding *work = picture->custom_ptr;
    work->failed |= !fr_job_check(work->job);
    return !work->failed;
}

/* Method 2 takes twice the time of method 0 and saves a third of the bytes, which counts in an animation. */
static void configure(const io_webp_options *options, WebPConfig *config) {
    if (options->lossless) {
        config->lossless = 1;
        config->exact = 1; /* even the colour under an alpha of 0 */
        config->method = options->small ? 4 : 0;
        config->quality = options->small ? 75 : 0; /* the effort */
    } else {
        config->method = options->small ? 4 : options->frame_count > 1 ? 2 : 0;
        config->quality = (float)options->quality;
        config->alpha_compression = config->method > 0; /* or else compress_alpha does it */
        config->alpha_filtering = 0; /* trying filters takes half as long again, and saves little */
    }
}

/* libwebp takes no allocator. Its lossless coder, which also packs the alpha of a lossy picture, needs most. */
static size_t working_memory(const io_webp_options *options) {
    size_t bytes = options->small ? 40 : 24; /* a pixel, as measured on noise */
    return (size_t)options->width * (size_t)options->height * bytes + (1 << 20);
}

static bool fail(fr_job *job, WebPEncodingError error) {
    if (error == VP8_ENC_ERROR_OUT_OF_MEMORY || error == VP8_ENC_ERROR_BITSTREAM_OUT_OF_MEMORY)
        return fr_fail(job, FR_OUT_OF_MEMORY, NULL, "there is no memory free to encode the WebP image");
    return fr_fail(
        job, FR_LIMIT_EXCEEDED, "/format",
        "the picture has more detail than a WebP file can hold; lower its size or `quality`, or use png");
}

/* A picture that has any transparency comes from libwebp as the chunks VP8X, ALPH and VP8. */
static bool compress_alpha(fr_job *job, const io_webp_options *options, fr_buffer *file) {
    enum { ALPH_AT = RIFF_HEADER + CHUNK_HEADER + VP8X_SIZE, DATA_AT = ALPH_AT + CHUNK_HEADER };
    uint8_t *bytes = file->data;
    if (memcmp(bytes + RIFF_HEADER, "VP8X", 4) != 0)
        return true;
    size_t size = io_get_little((const char *)bytes + ALPH_AT + 4, 4);
    size_t colors_at = DATA_AT + size + size % 2;
    if (!io_webp_compress_alpha(job, bytes + DATA_AT, (size_t)options->width, (size_t)options->height, &size))
        return false;
    uint8_t *end = io_put_little(bytes + DATA_AT + size, size % 2, 0);
    memmove(end, bytes + colors_at, file->size - colors_at);
    file->size = (size_t)(end - bytes) + file->size - colors_at;
    io_put_little(bytes + ALPH_AT + 4, 4, size);
    io_put_little(bytes + 4, 4, file->size - CHUNK_HEADER);
    return true;
}

bool io_webp_add(fr_job *job, io_webp *webp, size_t index, const uint8_t *pixels) {
    const io_webp_options *options = &webp->options;
    encoding work = {job, &webp->files[index], false};
    WebPConfig config;
    WebPPicture picture;
    if (!WebPConfigInit(&config) || !WebPPictureInit(&picture))
        return fr_fail(job, IO_UNSUPPORTED_FORMAT, "/format",
                       "the installed libwebp is not of the kind that Frusta was built with; build it again");
    configure(options, &config);
    picture.width = options->width;
    picture.height = options->height;
    picture.use_argb = options->lossless;
    picture.writer = append;
    picture.progress_hook = goes_on;
    picture.custom_ptr = &work;
    if (!fr_budget_reserve(job->budget, job, working_memory(options)))
        return false;
    bool done = WebPPictureImportRGBA(&picture, pixels, 4 * options->width) && WebPEncode(&config, &picture);
    WebPEncodingError error = picture.error_code;
    WebPPictureFree(&picture);
    fr_budget_release(job->budget, working_memory(options));
    if (work.failed || !(done || fail(job, error)))
        return false;
    return config.alpha_compression || compress_alpha(job, options, work.file);
}

/* ---- The animation -------------------------------------------------------------------------------------- */

/* A still file's ALPH and VP8 chunks, or its VP8L: all that follows any VP8X. */
static io_bytes frame_chunks(const fr_buffer *file) {
    const char *start = (const char *)file->data + RIFF_HEADER;
    if (memcmp(start, "VP8X", 4) == 0)
        start += CHUNK_HEADER + VP8X_SIZE;
    return (io_bytes){start, file->size - (size_t)(start - (const char *)file->data)};
}

static uint8_t *put_type(uint8_t *at, const char *type) {
    return io_put_big(at, 4, io_get_big(type, 4));
}

static uint8_t *put_chunk_header(uint8_t *at, const char *type, size_t size) {
    return io_put_little(put_type(at, type), 4, size);
}

static uint8_t *put_size(uint8_t *at, const io_webp_options *options) {
    return io_put_little(io_put_little(at, 3, (uint32_t)options->width - 1), 3, (uint32_t)options->height - 1);
}

/* In whole milliseconds. The roundings make up for each other, so that 30 frames at 30 a second take one. */
static uint32_t duration(const io_webp_options *options, size_t index) {
    double period = 1000 / options->fps;
    double whole = round((double)(index + 1) * period) - round((double)index * period);
    return (uint32_t)fmin(fmax(whole, 1), LONGEST_DURATION);
}

static bool add_animation_header(io_context *context, const io_webp *webp, io_buffer_list *out) {
    uint8_t header[RIFF_HEADER + 2 * CHUNK_HEADER + VP8X_SIZE + ANIM_SIZE];
    uint64_t size = sizeof header;
    for (size_t i = 0; i < webp->options.frame_count; i++)
        size += CHUNK_HEADER + ANMF_SIZE + frame_chunks(&webp->files[i]).size;
    if (size > UINT32_MAX - 1)
        return fr_fail(&context->job, FR_LIMIT_EXCEEDED, "/format",
                       "the frames come to more than the 4 GB of a WebP file; ask for fewer");
    uint8_t *at = put_type(put_chunk_header(header, "RIFF", size - CHUNK_HEADER), "WEBP");
    at = io_put_little(put_chunk_header(at, "VP8X", VP8X_SIZE), 4, HAS_ANIMATION | HAS_ALPHA);
    at = put_chunk_header(put_size(at, &webp->options), "ANIM", ANIM_SIZE);
    io_put_little(at, ANIM_SIZE, 0); /* a transparent background, and no end to the loops */
    return io_buffer_list_add_copy(context, out, header, sizeof header);
}

bool io_webp_finish(io_context *context, const io_webp *webp, io_buffer_list *out) {
    const io_webp_options *options = &webp->options;
    if (options->frame_count == 1)
        return io_buffer_list_add(context, out, webp->files[0].data, webp->files[0].size);
    if (!add_animation_header(context, webp, out))
        return false;
    for (size_t i = 0; i < options->frame_count; i++) {
        io_bytes chunks = frame_chunks(&webp->files[i]);
        uint8_t header[CHUNK_HEADER + ANMF_SIZE];
        uint8_t *at =
            io_put_little(put_chunk_header(header, "ANMF", ANMF_SIZE + chunks.size), 6, 0); /* no offset */
        *io_put_little(put_size(at, options), 3, duration(options, i)) = DO_NOT_BLEND;
        if (!fr_job_check_at(&context->job, i) ||
            !io_buffer_list_add_copy(context, out, header, sizeof header) ||
            !io_buffer_list_add(context, out, chunks.data, chunks.size))
            return false;
    }
    return true;
}
