#include "io/images/orientation.h"

#include "io/byte_order.h"
#include "pool/pool.h"

enum { ORIENTATION_TAG = 274, TYPE_LONG = 4, ENTRY_BYTES = 12, AS_STORED = 1, BLOCK = 32 };

/* 1 to 8, from the first directory of the TIFF structure that EXIF data is. */
static uint32_t find_orientation(io_bytes exif) {
    /* JPEG's prefix, which some PNGs and WebPs keep. */
    if (exif.size >= 6 && io_bytes_start_with(exif, "Exif"))
        exif = (io_bytes){exif.data + 6, exif.size - 6};
    bool little = io_bytes_start_with(exif, "II");
    if (exif.size < 8 || !(little || io_bytes_start_with(exif, "MM")))
        return AS_STORED;
    uint32_t (*get)(const char *, size_t) = little ? io_get_little : io_get_big;
    size_t directory = get(exif.data + 4, 4);
    if (directory > exif.size - 2)
        return AS_STORED;
    size_t count = FR_MIN(get(exif.data + directory, 2), (exif.size - directory - 2) / ENTRY_BYTES);
    for (const char *entry = exif.data + directory + 2; count > 0; count--, entry += ENTRY_BYTES)
        if (get(entry, 2) == ORIENTATION_TAG) {
            uint32_t value = get(entry + 8, get(entry + 2, 2) == TYPE_LONG ? 4 : 2);
            return value >= 1 && value <= 8 ? value : AS_STORED;
        }
    return AS_STORED;
}

typedef struct turn {
    const uint32_t *corner;   /* the stored pixel that becomes the top-left one */
    ptrdiff_t step_x, step_y; /* through the stored pixels, for one step in the result */
    fr_image result;
} turn;

/* In square blocks, so that walking down the stored columns stays in cache. */
static bool turn_band(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)job;
    (void)scratch;
    const turn *how = user;
    ptrdiff_t width = how->result.width, top = (ptrdiff_t)index * BLOCK;
    ptrdiff_t bottom = FR_MIN(top + BLOCK, how->result.height);
    uint32_t *result = (uint32_t *)how->result.pixels;
    for (ptrdiff_t left = 0; left < width; left += BLOCK)
        for (ptrdiff_t y = top; y < bottom; y++)
            for (ptrdiff_t x = left; x < FR_MIN(left + BLOCK, width); x++)
                result[y * width + x] = how->corner[x * how->step_x + y * how->step_y];
    return true;
}

bool io_image_turn_upright(fr_job *job, io_bytes exif, fr_image *image) {
    /* The stored corner that is seen at the top left, and whether the stored rows are seen as columns. */
    static const struct {
        bool right, bottom, transposed;
    } orientations[] = {[2] = {1, 0, 0}, [3] = {1, 1, 0}, [4] = {0, 1, 0}, [5] = {0, 0, 1},
                        [6] = {0, 1, 1}, [7] = {1, 1, 1}, [8] = {1, 0, 1}};
    uint32_t value = find_orientation(exif);
    if (value == AS_STORED)
        return true;
    bool right = orientations[value].right, bottom = orientations[value].bottom;
    ptrdiff_t width = image->width, height = image->height;
    const uint32_t *corner =
        (const uint32_t *)image->pixels + (right ? width - 1 : 0) + (bottom ? (height - 1) * width : 0);
    ptrdiff_t along = right ? -1 : 1, across = bottom ? -width : width;
    uint8_t *pixels = fr_alloc(job, (size_t)(width * height), 4);
    turn how = orientations[value].transposed
                   ? (turn){corner, across, along, {image->height, image->width, pixels}}
                   : (turn){corner, along, across, {image->width, image->height, pixels}};
    if (!pixels || !fr_parallel_for(job, ((size_t)how.result.height + BLOCK - 1) / BLOCK, turn_band, &how)) {
        fr_free(pixels);
        return false;
    }
    fr_free(image->pixels);
    *image = how.result;
    return true;
}
