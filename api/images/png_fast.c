/* The fast PNG stream. Each row is written as its difference from the one above, in which a plain background is
 * zeros that cost almost nothing. Strips of rows become deflate blocks apart, on the pool. */
#include <isa-l/igzip_lib.h>
#include <zlib.h>

#include "images/endian.h"
#include "images/matcher.h"
#include "images/png_stream.h"
#include "math/simd.h"
#include "pool/pool.h"

enum {
    STRIP_BYTES = 256 << 10,
    FILTER_UP = 2,
    ADLER_MODULUS = 65521,
    CACHE_LINE = 64,
    COMPARED_BYTES = CACHE_LINE
};

typedef uint8_t vbyte __attribute__((vector_size(sizeof(vint))));

typedef struct picture {
    const uint8_t *pixels;
    size_t height, row_bytes, strip_rows;
    bool wide_samples;
    fr_buffer *strips;
    uint32_t *checksums; /* the Adler-32 of each strip's filtered bytes */
} picture;

/* The bytes of a row outside which it is the same as the one above. `first` is a multiple of four. */
typedef struct span {
    size_t first, end;
} span;

FR_INLINE bool block_is_same(const uint8_t *row, const uint8_t *above) {
    vint same = vi_splat(-1);
    FR_UNROLL
    for (size_t i = 0; i < COMPARED_BYTES; i += sizeof(vint))
        same &= vi_load(row + i) == vi_load(above + i);
    return vi_all(same);
}

static span find_changes(const uint8_t *row, const uint8_t *above, size_t size) {
    size_t first = 0, end = size;
    while (first + COMPARED_BYTES <= end && block_is_same(row + first, above + first))
        first += COMPARED_BYTES;
    while (first + COMPARED_BYTES <= end &&
           block_is_same(row + end - COMPARED_BYTES, above + end - COMPARED_BYTES))
        end -= COMPARED_BYTES;
    while (first + 4 <= end && memcmp(row + first, above + first, 4) == 0)
        first += 4;
    while (first + 4 <= end && memcmp(row + end - 4, above + end - 4, 4) == 0)
        end -= 4;
    return (span){first, end};
}

static void subtract(uint8_t *out, const uint8_t *row, const uint8_t *above, span changes) {
    size_t i = changes.first;
    for (; i + sizeof(vbyte) <= changes.end; i += sizeof(vbyte))
        vi_store(out + i, (vint)((vbyte)vi_load(row + i) - (vbyte)vi_load(above + i)));
    for (; i < changes.end; i++)
        out[i] = (uint8_t)(row[i] - above[i]);
}

static void make_big_endian(uint8_t *samples, span changes) {
    size_t i = changes.first;
    for (; i + sizeof(vuint) <= changes.end; i += sizeof(vuint)) {
        vuint pairs = (vuint)vi_load(samples + i);
        vi_store(samples + i, (vint)((pairs & 0x00ff00ff) << 8 | (pairs >> 8 & 0x00ff00ff)));
    }
    for (; i < changes.end; i += 2)
        api_put_big(samples + i, 2, (uint64_t)samples[i + 1] << 8 | samples[i]);
}

/* Also zeroes what the matcher reads past the row. */
static span filter_row(const picture *source, size_t y, uint8_t *out) {
    size_t size = source->row_bytes;
    const uint8_t *row = source->pixels + y * size;
    for (size_t i = 0; i < size && y + 1 < source->height; i += CACHE_LINE)
        __builtin_prefetch(row + size + i); /* the CPU does not foresee a search from both ends */
    span changes = y > 0 ? find_changes(row, row - size, size) : (span){0, size};
    memset(out, 0, changes.first);
    if (y > 0)
        subtract(out, row, row - size, changes);
    else
        memcpy(out, row, size);
    memset(out + changes.end, 0, size - changes.end + API_MATCHER_OVERREAD);
    if (source->wide_samples)
        make_big_endian(out, changes);
    return changes;
}

/* A zero adds nothing to Adler-32's first sum, and the first sum to its second (RFC 1950). */
static uint32_t checksum_zeros(uint32_t checksum, size_t count) {
    uint32_t sum = checksum & 0xffff;
    return (uint32_t)(((checksum >> 16) + count * sum) % ADLER_MODULUS) << 16 | sum;
}

static uint32_t checksum_row(uint32_t checksum, const uint8_t *row, size_t size, span changes) {
    checksum = checksum_zeros(isal_adler32(checksum, row - 1, 1), changes.first);
    checksum = isal_adler32(checksum, row + changes.first, changes.end - changes.first);
    return checksum_zeros(checksum, size - changes.end);
}

static void match_row(api_matcher *matcher, size_t size, span changes) {
    uint32_t start = matcher->at + 1;
    api_match_literals(matcher, start);
    if (changes.first < changes.end) {
        api_match_zeros(matcher, start + (uint32_t)changes.first);
        api_match_words(matcher, start + (uint32_t)changes.end);
    }
    api_match_zeros(matcher, start + (uint32_t)size);
}

static size_t rows_in_strip(const picture *source, size_t index) {
    return FR_MIN(source->strip_rows, source->height - index * source->strip_rows);
}

static bool deflate_strip(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    const picture *source = user;
    size_t first = index * source->strip_rows, rows = rows_in_strip(source, index), size = source->row_bytes;
    uint8_t *filtered = fr_arena_alloc(scratch, job, rows * (1 + size) + API_MATCHER_OVERREAD, 1);
    api_deflate_token *tokens =
        filtered ? fr_arena_alloc(scratch, job, rows * (size / 2 + 4), sizeof *tokens) : NULL;
    if (!tokens)
        return false;
    api_matcher matcher = {.bytes = filtered, .next = tokens};
    uint32_t checksum = 1;
    for (size_t y = first; y < first + rows; y++) {
        uint8_t *row = filtered + matcher.at + 1;
        row[-1] = FILTER_UP;
        span changes = filter_row(source, y, row);
        checksum = checksum_row(checksum, row, size, changes);
        match_row(&matcher, size, changes);
    }
    source->checksums[index] = checksum;
    bool last = first + rows == source->height;
    return api_deflate_block(job, tokens, (size_t)(matcher.next - tokens), last, &source->strips[index]);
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
