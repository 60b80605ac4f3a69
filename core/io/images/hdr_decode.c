/* Radiance pictures: lines of text, and then pixels of three mantissas and one exponent, as "The RADIANCE File
 * Formats" describes them. */
#include <math.h>

#include "io/images/decoder.h"
#include "io/images/radiance.h"

#define FORMAT "Radiance HDR"

typedef struct axis {
    char name;    /* X or Y */
    bool flipped; /* against the way of our rows and columns */
    int64_t size;
} axis;

typedef struct hdr_reader {
    io_context *context;
    io_bytes file;
    size_t at;
    bool xyz;
    axis slow, fast; /* across the scanlines, and along each */
} hdr_reader;

static bool fail_damaged(hdr_reader *r, const char *cause) {
    return io_fail_at_byte(r->context, IO_UNREADABLE, r->at,
                           "the " FORMAT " image is damaged: %s; export it again", cause);
}

static bool read_line(hdr_reader *r, io_bytes *line) {
    const char *start = r->file.data + r->at;
    const char *end = memchr(start, '\n', r->file.size - r->at);
    if (!end) {
        io_image_fail_truncated(r->context, FORMAT, r->file);
        return false;
    }
    r->at += (size_t)(end - start) + 1;
    *line = (io_bytes){start, (size_t)(end - start) - (end > start && end[-1] == '\r')};
    return true;
}

static void skip_spaces(const char **at, const char *end) {
    while (*at < end && (**at == ' ' || **at == '\t'))
        ++*at;
}

/* Such as "-Y 512". Y points up the picture. */
static bool read_axis(const char **at, const char *end, axis *out) {
    skip_spaces(at, end);
    const char *text = *at;
    if (end - text < 3 || (text[0] != '+' && text[0] != '-') || (text[1] != 'X' && text[1] != 'Y'))
        return false;
    *out = (axis){.name = text[1], .flipped = (text[0] == '-') == (text[1] == 'X')};
    *at += 2;
    skip_spaces(at, end);
    const char *digits = *at;
    for (; *at < end && **at >= '0' && **at <= '9'; ++*at)
        out->size = FR_MIN(out->size * 10 + (**at - '0'), UINT32_MAX);
    return *at > digits;
}

/* EXPOSURE is left alone, as other viewers do: it says how the values came about, and they are what is shown.
 */
static bool read_header(hdr_reader *r) {
    io_bytes line;
    do {
        if (!read_line(r, &line))
            return false;
        r->xyz |= io_bytes_start_with(line, "FORMAT=32-bit_rle_xyze");
    } while (line.size);
    if (!read_line(r, &line))
        return false;
    const char *at = line.data;
    const char *end = at + line.size;
    return (read_axis(&at, end, &r->slow) && read_axis(&at, end, &r->fast) && r->slow.name != r->fast.name) ||
           fail_damaged(r, "no size such as \"-Y 512 +X 1024\" follows its header");
}

static const uint8_t *take(hdr_reader *r, size_t count) {
    if (r->file.size - r->at < count) {
        io_image_fail_truncated(r->context, FORMAT, r->file);
        return NULL;
    }
    r->at += count;
    return (const uint8_t *)r->file.data + r->at - count;
}

/* Each of the four bytes has its own runs. */
static bool read_runs(hdr_reader *r, uint8_t *pixels, size_t length) {
    for (size_t channel = 0; channel < 4; channel++)
        for (size_t x = 0; x < length;) {
            const uint8_t *code = take(r, 1);
            if (!code)
                return false;
            bool repeats = *code > 128;
            size_t count = repeats ? *code - 128U : *code;
            if (count == 0 || count > length - x)
                return fail_damaged(r, "a run of pixels does not fit its row");
            const uint8_t *values = take(r, repeats ? 1 : count);
            if (!values)
                return false;
            for (size_t i = 0; i < count; i++)
                pixels[4 * x++ + channel] = values[repeats ? 0 : i];
        }
    return true;
}

/* Whole pixels. Mantissas of 1, 1, 1 repeat the pixel before, and each such pixel is one more byte of the
 * count. */
static bool read_flat(hdr_reader *r, uint8_t *pixels, size_t length) {
    for (size_t x = 0, shift = 0; x < length;) {
        const uint8_t *pixel = take(r, 4);
        if (!pixel)
            return false;
        if (x == 0 || memcmp(pixel, "\1\1\1", 3) != 0) {
            memcpy(pixels + 4 * x++, pixel, 4);
            shift = 0;
            continue;
        }
        if (shift > 16 || (size_t)pixel[3] << shift > length - x)
            return fail_damaged(r, "a run of pixels does not fit its row");
        for (size_t end = x + ((size_t)pixel[3] << shift); x < end; x++)
            memcpy(pixels + 4 * x, pixels + 4 * (x - 1), 4);
        shift += 8;
    }
    return true;
}

static bool read_scanline(hdr_reader *r, uint8_t *pixels, size_t length) {
    const uint8_t *start = (const uint8_t *)r->file.data + r->at;
    if (length < 8 || r->file.size - r->at < 4 || start[0] != 2 || start[1] != 2 || start[2] & 128)
        return read_flat(r, pixels, length);
    if ((size_t)(start[2] << 8 | start[3]) != length)
        return fail_damaged(r, "a row is not as long as the header says");
    r->at += 4;
    return read_runs(r, pixels, length);
}

/* Radiance adds a half to each mantissa. Other programs do not, and so a value such as 1 stays exact. */
static void store_pixel(const hdr_reader *r, const uint8_t *pixel, const float *scales, float *rgb) {
    static const float rgb_from_xyz[3][3] = {
        {3.2406F, -1.5372F, -0.4986F}, {-0.9689F, 1.8758F, 0.0415F}, {0.0557F, -0.2040F, 1.0570F}};
    for (int i = 0; i < 3; i++) {
        const float *row = rgb_from_xyz[i];
        float value = r->xyz ? row[0] * (float)pixel[0] + row[1] * (float)pixel[1] + row[2] * (float)pixel[2]
                             : (float)pixel[i];
        rgb[i] = FR_MAX(value, 0) * scales[pixel[3]];
    }
}

static bool read_pixels(hdr_reader *r, uint8_t *pixels, const io_radiance *picture) {
    float scales[256] = {0};
    for (int exponent = 20; exponent < 256; exponent++) /* the rest would be denormal */
        scales[exponent] = ldexpf(1, exponent - 136);
    int64_t slow_step = r->slow.name == 'Y' ? picture->width : 1;
    int64_t fast_step = r->slow.name == 'Y' ? 1 : picture->width;
    for (int64_t line = 0; line < r->slow.size; line++) {
        if (!fr_job_check(&r->context->job) || !read_scanline(r, pixels, (size_t)r->fast.size))
            return false;
        float *first = picture->rgb + 3 * slow_step * (r->slow.flipped ? r->slow.size - 1 - line : line);
        for (int64_t i = 0; i < r->fast.size; i++)
            store_pixel(r, pixels + 4 * i, scales,
                        first + 3 * fast_step * (r->fast.flipped ? r->fast.size - 1 - i : i));
    }
    return true;
}

bool io_hdr_decode(io_context *context, io_bytes file, io_radiance *picture) {
    hdr_reader r = {.context = context, .file = file};
    if (!read_header(&r))
        return false;
    bool rows = r.slow.name == 'Y';
    if (!io_radiance_allocate(context, FORMAT, (rows ? r.fast : r.slow).size, (rows ? r.slow : r.fast).size,
                              picture))
        return false;
    uint8_t *pixels = fr_alloc(&context->job, (size_t)r.fast.size, 4);
    bool ok = pixels && read_pixels(&r, pixels, picture);
    fr_free(pixels);
    return ok;
}
