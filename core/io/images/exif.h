/* The two things that a camera's EXIF data says of a picture's geometry. Data that is empty or damaged says
 * nothing, as in a viewer. */
#ifndef IO_IMAGES_EXIF_H
#define IO_IMAGES_EXIF_H

#include "io/context.h"

enum { IO_EXIF_AS_STORED = 1 };

typedef struct io_exif {
    uint32_t orientation; /* 1 to 8 */
    /* In diagonals of the picture, so that it still holds when that was resized or turned. 0 if it is unknown.
     */
    double focal_length;
} io_exif;

io_exif io_exif_read(io_bytes data);

#endif
