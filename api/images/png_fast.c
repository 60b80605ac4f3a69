/* The fast PNG stream. Strips of rows are filtered and deflated apart, each while it is in cache. All but the
 * last end on a whole byte without a final block, so together they are one deflate stream (RFC 1951). */
#include <assert.h>
#include <isa-l/igzip_lib.h>
#include <zlib.h>

#include "images/endian.h"
#include "images/png_stream.h"
#include "pool/pool.h"

enum { STRIP_BYTES = 128 << 10, FILTER_UP = 2 };

typedef uint8_t byte_vector __attribute__((vector_size(16), aligned(1), may_alias));

typedef struct picture {
    const uint8_t *pixels;
    size_t height, row_bytes, strip_rows;
    bool wide_samples;
    fr_buffer *strips;
    uint32_t *checksums; /* the Adler-32 of each strip's filtered bytes */
} picture;

static void subtract(uint8_t *out, const uint8_t *row, const uint8_t *above, size_t size) {
    size_t i = 0;
    for (; i + sizeof(byte_vector) <= size; i += sizeof(byte_vector))
        *(byte_vector *)(out + i) = *(const byte_vector *)(row + i) - *(const byte_vector *)(above + i);
    for (; i < size; i++)
        out[i] = (uint8_t)(row[i] - above[i]);
}

static void swap_byte_pairs(uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size; i += 2) {
        uint8_t first = bytes[i];
        bytes[i] = bytes[i + 1];
        bytes[i + 1] = first;
    }
}

static void filter_row(const picture *source, size_t y, uint8_t *out) {
    const uint8_t *row = source->pixels + y * source->row_bytes;
    *out++ = FILTER_UP;
    if (y == 0)
        memcpy(out, row, source->row_bytes);
    else
        subtract(out, row, row - source->row_bytes, source->row_bytes);
    if (source->wide_samples)
        swap_byte_pairs(out, source->row_bytes);
}

static size_t rows_in_strip(const picture *source, size_t index) {
    return FR_MIN(source->strip_rows, source->height - index * source->strip_rows);
}

static bool deflate_strip(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    const picture *source = user;
    size_t first = index * source->strip_rows, rows = rows_in_strip(source, index);
    size_t size = rows * (source->row_bytes + 1), room = size + size / 8 + 1024;
    struct isal_zstream *deflater = fr_arena_alloc(scratch, job, 1, sizeof *deflater);
    uint8_t *tokens = deflater ? fr_arena_alloc(scratch, job, ISAL_DEF_LVL1_DEFAULT, 1) : NULL;
    uint8_t *filtered = tokens ? fr_arena_alloc(scratch, job, size, 1) : NULL;
    uint8_t *deflated = filtered ? fr_arena_alloc(scratch, job, room, 1) : NULL;
    if (!deflated)
        return false;
    for (size_t row = 0; row < rows; row++)
        filter_row(source, first + row, filtered + row * (source->row_bytes + 1));
    source->checksums[index] = isal_adler32(1, filtered, size);

    isal_deflate_stateless_init(deflater);
    deflater->level = 1;
    deflater->level_buf = tokens;
    deflater->level_buf_size = ISAL_DEF_LVL1_DEFAULT;
    deflater->next_in = filtered;
    deflater->avail_in = (uint32_t)size;
    deflater->next_out = deflated;
    deflater->avail_out = (uint32_t)room;
    deflater->flush = FULL_FLUSH;
    deflater->end_of_stream = first + rows == source->height;
    int status = isal_deflate_stateless(deflater);
    assert(status == COMP_OK); /* at worst it stores the bytes, for which there is room */
    return fr_buffer_append(&source->strips[index], job, deflated, deflater->total_out);
}

static bool append_checksum(fr_job *job, const picture *source, size_t strip_count, fr_buffer *end) {
    uLong checksum = 1;
    for (size_t i = 0; i < strip_count; i++)
        checksum = adler32_combine(checksum, source->checksums[i],
                                   (z_off_t)(rows_in_strip(source, i) * (source->row_bytes + 1)));
    uint8_t bytes[4];
    api_put_big(bytes, sizeof bytes, checksum);
    return fr_buffer_append(end, job, bytes, sizeof bytes);
}

bool api_png_deflate_fast(fr_job *job, const api_png_options *options, const void *pixels,
                          api_png_stream *stream) {
    static const uint8_t zlib_header[] = {0x78, 0x01}; /* RFC 1950: deflate with a 32 KiB window */
    api_png_layout layout = api_png_layout_of(options->pixels);
    picture source = {.pixels = pixels,
                      .height = (size_t)options->height,
                      .row_bytes = (size_t)options->width * layout.pixel_bytes,
                      .wide_samples = layout.bit_depth == 16};
    source.strip_rows = STRIP_BYTES / source.row_bytes;
    size_t count = (source.height + source.strip_rows - 1) / source.strip_rows;
    stream->parts = fr_alloc_zeroed(job, count + 2, sizeof *stream->parts);
    if (!stream->parts)
        return false;
    stream->count = count + 2;
    source.strips = stream->parts + 1;
    source.checksums = fr_alloc(job, count, sizeof *source.checksums);
    bool done = source.checksums && fr_buffer_append(stream->parts, job, zlib_header, sizeof zlib_header) &&
                fr_parallel_for(job, count, deflate_strip, &source) &&
                append_checksum(job, &source, count, &source.strips[count]);
    fr_free(source.checksums);
    return done;
}
