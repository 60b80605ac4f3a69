#include "io/images/orientation.h"

#include "pool/pool.h"

enum { BLOCK = 32 };

typedef struct turn {
    const uint8_t *corner;    /* the stored pixel that becomes the top-left one */
    ptrdiff_t step_x, step_y; /* through the stored pixels, for one step in the result */
    size_t pixel_bytes;
    fr_image result;
} turn;

/* In square blocks, so that walking down the stored columns stays in cache. */
FR_INLINE void turn_blocks(const turn *how, ptrdiff_t top, ptrdiff_t bytes) {
    ptrdiff_t width = how->result.width, bottom = FR_MIN(top + BLOCK, how->result.height);
    ptrdiff_t step_x = how->step_x, step_y = how->step_y;
    const uint8_t *corner = how->corner;
    uint8_t *result = how->result.pixels;
    for (ptrdiff_t left = 0; left < width; left += BLOCK)
        for (ptrdiff_t y = top; y < bottom; y++)
            for (ptrdiff_t x = left; x < FR_MIN(left + BLOCK, width); x++)
                memcpy(result + (y * width + x) * bytes, corner + (x * step_x + y * step_y) * bytes,
                       (size_t)bytes);
}

static bool turn_band(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)job;
    (void)scratch;
    const turn *how = user;
    if (how->pixel_bytes == 4)
        turn_blocks(how, (ptrdiff_t)index * BLOCK, 4);
    else
        turn_blocks(how, (ptrdiff_t)index * BLOCK, 1);
    return true;
}

bool io_image_turn_upright(fr_job *job, io_exif exif, size_t pixel_bytes, fr_image *image) {
    /* The stored corner that is seen at the top left, and whether the stored rows are seen as columns. */
    static const struct {
        bool right, bottom, transposed;
    } orientations[] = {[2] = {1, 0, 0}, [3] = {1, 1, 0}, [4] = {0, 1, 0}, [5] = {0, 0, 1},
                        [6] = {0, 1, 1}, [7] = {1, 1, 1}, [8] = {1, 0, 1}};
    uint32_t value = exif.orientation;
    if (value == IO_EXIF_AS_STORED)
        return true;
    bool right = orientations[value].right, bottom = orientations[value].bottom;
    ptrdiff_t width = image->width, height = image->height;
    const uint8_t *corner = image->pixels + ((right ? width - 1 : 0) + (bottom ? (height - 1) * width : 0)) *
                                                (ptrdiff_t)pixel_bytes;
    ptrdiff_t along = right ? -1 : 1, across = bottom ? -width : width;
    uint8_t *pixels = fr_alloc(job, (size_t)(width * height), pixel_bytes);
    turn how = orientations[value].transposed
                   ? (turn){corner, across, along, pixel_bytes, {image->height, image->width, pixels}}
                   : (turn){corner, along, across, pixel_bytes, {image->width, image->height, pixels}};
    if (!pixels || !fr_parallel_for(job, ((size_t)how.result.height + BLOCK - 1) / BLOCK, turn_band, &how)) {
        fr_free(pixels);
        return false;
    }
    fr_free(image->pixels);
    *image = how.result;
    return true;
}
