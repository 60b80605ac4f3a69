#include "io/images/jpeg.h"

#include <setjmp.h>
#include <stdio.h> /* jpeglib.h needs FILE */

#include <jpeglib.h>

#include "math/srgb.h"

enum { BLOCK_BYTES = 64 << 10, FULL_CHROMA_QUALITY = 90 };

typedef struct encoder {
    struct jpeg_compress_struct jpeg; /* first, so that libjpeg's callbacks find the rest */
    struct jpeg_error_mgr errors;
    struct jpeg_destination_mgr destination;
    jmp_buf failure;
    io_context *context;
    io_buffer_list *out;
    uint8_t *block;
} encoder;

/* With valid settings, memory is all that libjpeg can lack. */
static _Noreturn void fail(j_common_ptr common) {
    encoder *self = (encoder *)common;
    io_fail(self->context, FR_OUT_OF_MEMORY, "there is no memory free to encode the JPEG image");
    longjmp(self->failure, 1);
}

static void start_block(j_compress_ptr jpeg) {
    encoder *self = (encoder *)jpeg;
    self->block = io_alloc(self->context, BLOCK_BYTES, 1);
    if (!self->block)
        longjmp(self->failure, 1);
    self->destination.next_output_byte = self->block;
    self->destination.free_in_buffer = BLOCK_BYTES;
}

static void end_block(j_compress_ptr jpeg) {
    encoder *self = (encoder *)jpeg;
    if (!io_buffer_list_add(self->context, self->out, self->block,
                            BLOCK_BYTES - self->destination.free_in_buffer))
        longjmp(self->failure, 1);
}

/* libjpeg calls this for a full block, without bringing the count up to date. */
static boolean next_block(j_compress_ptr jpeg) {
    jpeg->dest->free_in_buffer = 0;
    end_block(jpeg);
    start_block(jpeg);
    return TRUE;
}

/* The sRGB byte whose linear value is nearest. */
static uint8_t nearest_byte(const float *linear_from_byte, float linear) {
    unsigned byte = 0;
    for (unsigned step = 128; step > 0; step /= 2)
        if (2 * linear >= linear_from_byte[byte + step - 1] + linear_from_byte[byte + step])
            byte += step;
    return (uint8_t)byte;
}

/* In linear light, so that it matches a render on a white background. */
static void composite_on_white(uint8_t *out, const uint8_t *row, size_t width) {
    const float *linear_from_byte = fr_linear_from_byte();
    memcpy(out, row, width * 4);
    for (uint8_t *pixel = out; pixel < out + width * 4; pixel += 4) {
        if (pixel[3] == 0) {
            memset(pixel, 255, 4);
        } else if (pixel[3] < 255) {
            float alpha = (float)pixel[3] / 255;
            for (int i = 0; i < 3; i++)
                pixel[i] = nearest_byte(linear_from_byte, alpha * linear_from_byte[pixel[i]] + (1 - alpha));
        }
    }
}

static bool write_rows(encoder *self, const fr_image *image, int quality, uint8_t *row) {
    if (setjmp(self->failure))
        return false;
    struct jpeg_compress_struct *jpeg = &self->jpeg;
    jpeg_create_compress(jpeg);
    jpeg->dest = &self->destination;
    jpeg->image_width = (JDIMENSION)image->width;
    jpeg->image_height = (JDIMENSION)image->height;
    jpeg->input_components = 4;
    jpeg->in_color_space = JCS_EXT_RGBX;
    jpeg_set_defaults(jpeg);
    jpeg_set_quality(jpeg, quality, TRUE);
    if (quality >= FULL_CHROMA_QUALITY) /* halved chroma smears thin coloured lines */
        jpeg->comp_info[0].h_samp_factor = jpeg->comp_info[0].v_samp_factor = 1;
    jpeg_start_compress(jpeg, TRUE);
    for (size_t y = 0, width = jpeg->image_width; y < jpeg->image_height; y++) {
        if (!fr_job_check(&self->context->job))
            return false;
        composite_on_white(row, image->pixels + y * width * 4, width);
        jpeg_write_scanlines(jpeg, (JSAMPROW[]){row}, 1);
    }
    jpeg_finish_compress(jpeg);
    return true;
}

bool io_jpeg_write(io_context *context, const fr_image *image, int quality, io_buffer_list *out) {
    encoder self = {.context = context,
                    .out = out,
                    .destination = {.init_destination = start_block,
                                    .empty_output_buffer = next_block,
                                    .term_destination = end_block}};
    self.jpeg.err = jpeg_std_error(&self.errors);
    self.errors.error_exit = fail;
    /* libjpeg takes no allocator. It holds its tables and two rows of blocks. */
    size_t reserved = (64 << 10) + (size_t)image->width * 2 * DCTSIZE * 3;
    uint8_t *row = io_alloc(context, (size_t)image->width, 4);
    if (!row || !fr_budget_reserve(context->job.budget, &context->job, reserved))
        return false;
    bool done = write_rows(&self, image, quality, row);
    jpeg_destroy_compress(&self.jpeg);
    fr_budget_release(context->job.budget, reserved);
    return done;
}
