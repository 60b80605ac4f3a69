/* The fast PNG stream. Strips of rows become deflate blocks apart, on the pool. */
#include <zlib.h>

#include "io/byte_order.h"
#include "io/images/png_stream.h"
#include "io/images/png_strip.h"
#include "pool/kernels.h"
#include "pool/pool.h"

/* More strips share the work out more evenly, but each pays for a Huffman code, in time and in bytes. */
enum { WANTED_STRIPS = 16, LEAST_STRIP_BYTES = 128 << 10, MOST_STRIP_BYTES = 512 << 10 };

typedef struct picture {
    io_png_strip whole;
    size_t strip_rows;
    fr_buffer *blocks;   /* of each strip */
    uint32_t *checksums; /* likewise */
} picture;

/* A match is too short to gain from AVX-512. */
static io_png_tokenizer *tokenizer_for(fr_simd simd) {
    return FR_KERNEL_FOR(simd, io_png_tokenize_baseline, io_png_tokenize_avx2, io_png_tokenize_avx2);
}

static size_t rows_in_a_strip(size_t height, size_t row_bytes) {
    return FR_MIN(FR_MAX(height * row_bytes / WANTED_STRIPS, LEAST_STRIP_BYTES), MOST_STRIP_BYTES) / row_bytes;
}

static io_png_strip strip_at(const picture *source, size_t index) {
    io_png_strip strip = source->whole;
    strip.first_row = index * source->strip_rows;
    strip.end_row = FR_MIN(strip.first_row + source->strip_rows, strip.end_row);
    return strip;
}

static bool deflate_strip(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    const picture *source = user;
    io_png_strip strip = strip_at(source, index);
    io_png_tokens tokens;
    if (!tokenizer_for(job->simd)(job, scratch, &strip, &tokens))
        return false;
    source->checksums[index] = tokens.checksum;
    bool last = strip.end_row == source->whole.end_row;
    return io_deflate_block(job, tokens.items, tokens.count, last, &source->blocks[index]);
}

static bool append_checksum(fr_job *job, const picture *source, size_t strip_count, fr_buffer *end) {
    uLong checksum = 1;
    for (size_t i = 0; i < strip_count; i++) {
        io_png_strip strip = strip_at(source, i);
        checksum = adler32_combine(checksum, source->checksums[i],
                                   (z_off_t)((strip.end_row - strip.first_row) * (strip.row_bytes + 1)));
    }
    uint8_t bytes[4];
    io_put_big(bytes, sizeof bytes, checksum);
    return fr_buffer_append(end, job, bytes, sizeof bytes);
}

bool io_png_deflate_fast(fr_job *job, const io_png_options *options, const void *pixels,
                         io_png_stream *stream) {
    static const uint8_t zlib_header[] = {0x78, 0x01}; /* RFC 1950: deflate with a 32 KiB window */
    io_png_layout layout = io_png_layout_of(options->pixels);
    size_t height = (size_t)options->height, row_bytes = (size_t)options->width * layout.pixel_bytes;
    picture source = {.whole = {pixels, row_bytes, 0, height, layout.bit_depth == 16},
                      .strip_rows = rows_in_a_strip(height, row_bytes)};
    size_t count = (height + source.strip_rows - 1) / source.strip_rows;
    stream->parts = fr_alloc_zeroed(job, count + 2, sizeof *stream->parts);
    if (!stream->parts)
        return false;
    stream->count = count + 2;
    source.blocks = stream->parts + 1;
    source.checksums = fr_alloc(job, count, sizeof *source.checksums);
    bool done = source.checksums && fr_buffer_append(stream->parts, job, zlib_header, sizeof zlib_header) &&
                fr_parallel_for(job, count, deflate_strip, &source) &&
                append_checksum(job, &source, count, &source.blocks[count]);
    fr_free(source.checksums);
    return done;
}
