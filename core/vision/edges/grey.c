#include "vision/edges/grey.h"

#include "base/job.h"
#include "base/memory.h"
#include "pool/pool.h"

typedef struct conversion {
    const fr_image *image;
    const fr_grey *grey;
    int shrink;
} conversion;

/* JPEG's luma, times 256. */
static uint32_t luma(const uint8_t *pixel) {
    uint32_t opaque = 77U * pixel[0] + 150U * pixel[1] + 29U * pixel[2];
    return pixel[3] == 255 ? opaque : opaque * pixel[3] / 255 + 256U * (255U - pixel[3]);
}

static bool convert_row(fr_job *job, fr_arena *scratch, void *user, size_t row) {
    (void)job, (void)scratch;
    const conversion *c = user;
    size_t width = (size_t)c->image->width;
    size_t shrink = (size_t)c->shrink;
    size_t rows = FR_MIN(shrink, (size_t)c->image->height - row * shrink);
    const uint8_t *from = c->image->pixels + 4 * width * row * shrink;
    uint8_t *to = c->grey->pixels + row * (size_t)c->grey->width;
    if (shrink == 1) {
        for (size_t x = 0; x < width; x++)
            to[x] = (uint8_t)((luma(from + 4 * x) + 128) >> 8);
        return true;
    }
    for (size_t left = 0; left < width; left += shrink) {
        size_t columns = FR_MIN(shrink, width - left);
        uint32_t sum = 0;
        for (size_t y = 0; y < rows; y++)
            for (size_t x = left; x < left + columns; x++)
                sum += luma(from + 4 * (y * width + x));
        *to++ = (uint8_t)(((double)sum / (double)(rows * columns) + 128) / 256);
    }
    return true;
}

static bool allocate(fr_job *job, int width, int height, fr_grey *grey) {
    *grey = (fr_grey){width, height, fr_alloc(job, (size_t)width, (size_t)height)};
    return grey->pixels != NULL;
}

bool fr_grey_from_image(fr_job *job, const fr_image *image, fr_grey *grey) {
    int shrink = fr_grey_shrink(image->width, image->height);
    return allocate(job, (image->width + shrink - 1) / shrink, (image->height + shrink - 1) / shrink, grey) &&
           fr_parallel_for(job, (size_t)grey->height, convert_row, &(conversion){image, grey, shrink});
}

bool fr_grey_halve(fr_job *job, const fr_grey *whole, fr_grey *half) {
    if (!allocate(job, whole->width / 2, whole->height / 2, half))
        return false;
    size_t width = (size_t)half->width;
    for (size_t y = 0; y < (size_t)half->height; y++) {
        const uint8_t *upper = whole->pixels + 2 * y * (size_t)whole->width;
        const uint8_t *lower = upper + whole->width;
        uint8_t *to = half->pixels + y * width;
        for (size_t x = 0; x < width; x++)
            to[x] = (uint8_t)((upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1] + 2) / 4);
    }
    return true;
}
