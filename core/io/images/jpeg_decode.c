#include <setjmp.h>
#include <stdio.h> /* jpeglib.h needs FILE */

#include <jerror.h>
#include <jpeglib.h>

#include "io/byte_order.h"
#include "io/images/decoder.h"
#include "vision/edges/grey.h"

/* Encoders write about ten scans. Each costs a pass over the picture, however few bytes it has. */
enum { MAX_SCANS = 256, FIXED_MEMORY = 64 << 10 };

typedef struct decoder {
    struct jpeg_decompress_struct jpeg; /* first, so that libjpeg's callbacks find the rest */
    struct jpeg_error_mgr errors;
    struct jpeg_progress_mgr progress;
    jmp_buf failure;
    io_context *context;
    io_bytes file;
    bool whole;
    fr_image *stored; /* if only the brightness is wanted, for the whole size */
    bool ran_out;     /* of bytes, which does no harm if only the end marker is missing */
    size_t reserved;
} decoder;

static _Noreturn void fail(j_common_ptr common) {
    decoder *self = (decoder *)common;
    char cause[JMSG_LENGTH_MAX];
    self->errors.format_message(common, cause);
    int code = self->errors.msg_code;
    size_t at = self->file.size - (self->jpeg.src ? self->jpeg.src->bytes_in_buffer : 0);
    if (code == JERR_OUT_OF_MEMORY)
        io_fail(self->context, FR_OUT_OF_MEMORY, "there is no memory free to decode the JPEG image");
    else if (code == JERR_BAD_PRECISION || code == JERR_SOF_UNSUPPORTED || code == JERR_CONVERSION_NOTIMPL)
        io_fail(self->context, IO_UNSUPPORTED_FORMAT,
                "this kind of JPEG image is not supported (%s); save it as an ordinary 8-bit JPEG", cause);
    else if (self->ran_out)
        io_image_fail_truncated(self->context, "JPEG", self->file);
    else
        io_fail_at_byte(self->context, IO_UNREADABLE, at, "the JPEG image is damaged (%s); save it again",
                        cause);
    longjmp(self->failure, 1);
}

/* libjpeg only warns of lost pixels, and makes them up. Its other warnings are about oddities that cameras
 * really write, such as stray bytes between segments. */
static void judge_warning(j_common_ptr common, int level) {
    decoder *self = (decoder *)common;
    int code = level < 0 ? self->errors.msg_code : JMSG_NOMESSAGE;
    self->ran_out |= code == JWRN_JPEG_EOF;
    bool loses_scans = self->jpeg.progressive_mode || self->jpeg.arith_code ||
                       self->jpeg.comps_in_scan < self->jpeg.num_components;
    if ((self->ran_out && loses_scans) || code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE ||
        code == JWRN_MUST_RESYNC)
        fail(common);
}

static void watch_progress(j_common_ptr common) {
    decoder *self = (decoder *)common;
    bool within_limit = self->jpeg.input_scan_number <= MAX_SCANS ||
                        io_fail(self->context, FR_LIMIT_EXCEEDED,
                                "the JPEG image has more than %d scans; save it again", MAX_SCANS);
    if (!within_limit || !fr_job_check(&self->context->job))
        longjmp(self->failure, 1);
}

/* libjpeg takes no allocator. It holds a few rows of blocks, and between scans every coefficient. */
static bool reserve_memory(decoder *self) {
    bool holds_coefficients = jpeg_has_multiple_scans(&self->jpeg);
    size_t bytes = FIXED_MEMORY;
    for (int i = 0; i < self->jpeg.num_components; i++) {
        const jpeg_component_info *component = &self->jpeg.comp_info[i];
        size_t rows = (holds_coefficients ? component->height_in_blocks : 0) + (size_t)2 * MAX_SAMP_FACTOR;
        bytes += rows * (component->width_in_blocks + MAX_SAMP_FACTOR) * sizeof(JBLOCK);
    }
    if (!fr_budget_reserve(self->context->job.budget, &self->context->job, bytes))
        return false;
    self->reserved = bytes;
    return true;
}

/* Adobe's programs, which leave their marker, store the light that each ink lets through instead of the ink. */
static void rgba_from_cmyk(uint8_t *pixels, size_t count, bool inverted) {
    unsigned flip = inverted ? 0 : 255;
    for (uint8_t *pixel = pixels; pixel < pixels + 4 * count; pixel += 4) {
        for (int channel = 0; channel < 3; channel++)
            pixel[channel] = (uint8_t)(((pixel[channel] ^ flip) * (pixel[3] ^ flip) + 127) / 255);
        pixel[3] = 255;
    }
}

static bool read_grey_rows(decoder *self, fr_image *grey) {
    struct jpeg_decompress_struct *jpeg = &self->jpeg;
    *self->stored = (fr_image){(int)jpeg->image_width, (int)jpeg->image_height, NULL};
    if (jpeg->out_color_space == JCS_CMYK)
        return true;
    jpeg->out_color_space = JCS_GRAYSCALE;
    jpeg->scale_num = 1;
    jpeg->scale_denom = (unsigned)FR_MIN(fr_grey_shrink(self->stored->width, self->stored->height), 8);
    jpeg_start_decompress(jpeg);
    *grey = (fr_image){(int)jpeg->output_width, (int)jpeg->output_height,
                       fr_alloc(&self->context->job, jpeg->output_width, jpeg->output_height)};
    while (grey->pixels && jpeg->output_scanline < jpeg->output_height) {
        uint8_t *row = grey->pixels + (size_t)jpeg->output_scanline * jpeg->output_width;
        jpeg_read_scanlines(jpeg, &row, 1);
    }
    return grey->pixels != NULL;
}

static bool read_rows(decoder *self, fr_image *image) {
    struct jpeg_decompress_struct *jpeg = &self->jpeg;
    jpeg_create_decompress(jpeg);
    jpeg->progress = &self->progress;
    jpeg_mem_src(jpeg, (const unsigned char *)self->file.data, self->file.size);
    jpeg_read_header(jpeg, TRUE);
    size_t width = jpeg->image_width, height = jpeg->image_height;
    if (!io_image_check_size(self->context, "JPEG", jpeg->image_width, jpeg->image_height))
        return false;
    if (!jpeg->arith_code && width * height / DCTSIZE2 / 8 > self->file.size) /* a block takes at least a bit */
        return io_image_fail_truncated(self->context, "JPEG", self->file);
    if (!reserve_memory(self))
        return false;
    if (self->stored)
        return read_grey_rows(self, image);
    if (!io_image_allocate(self->context, jpeg->image_width, self->whole ? jpeg->image_height : 1, image))
        return false;

    bool inks = jpeg->out_color_space == JCS_CMYK;
    if (!inks)
        jpeg->out_color_space = JCS_EXT_RGBA;
    jpeg_start_decompress(jpeg);
    while (jpeg->output_scanline < height) {
        uint8_t *row = image->pixels + (self->whole ? jpeg->output_scanline * width * 4 : 0);
        if (jpeg_read_scanlines(jpeg, &row, 1) == 1 && inks)
            rgba_from_cmyk(row, width, jpeg->saw_Adobe_marker);
    }
    return true;
}

static bool read_guarded(decoder *self, fr_image *image) {
    if (setjmp(self->failure))
        return false;
    return read_rows(self, image);
}

static bool decode(io_context *context, io_bytes file, bool whole, fr_image *stored, fr_image *image) {
    decoder self = {.context = context,
                    .file = file,
                    .whole = whole,
                    .stored = stored,
                    .progress.progress_monitor = watch_progress};
    self.jpeg.err = jpeg_std_error(&self.errors);
    self.errors.error_exit = fail;
    self.errors.emit_message = judge_warning;
    bool done = read_guarded(&self, image);
    jpeg_destroy_decompress(&self.jpeg);
    fr_budget_release(context->job.budget, self.reserved);
    return done;
}

bool io_jpeg_decode(io_context *context, io_bytes file, bool whole, fr_image *image) {
    return decode(context, file, whole, NULL, image);
}

bool io_jpeg_decode_grey(io_context *context, io_bytes file, fr_image *stored, fr_image *grey) {
    return decode(context, file, true, stored, grey);
}

io_bytes io_jpeg_exif(io_bytes file) {
    enum { APP1 = 0xe1, START_OF_SCAN = 0xda };
    for (size_t at = 2; at + 4 <= file.size;) {
        uint8_t marker = (uint8_t)file.data[at + 1];
        if ((uint8_t)file.data[at] != 0xff || marker == 0xff || marker == 0) { /* fill, or stray bytes */
            at++;
            continue;
        }
        size_t size = io_get_big(file.data + at + 2, 2);
        if (marker == START_OF_SCAN || size < 2 || size > file.size - at - 2)
            break;
        io_bytes segment = {file.data + at + 4, size - 2};
        if (marker == APP1 && io_bytes_start_with(segment, "Exif"))
            return segment;
        at += 2 + size;
    }
    return (io_bytes){0};
}
