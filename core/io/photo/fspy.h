/* Projects of fSpy, the program for matching a camera to a photograph by hand.
 *
 * A file has four little-endian words ("fspy", the version 1, and two sizes), then its state as JSON, and then
 * the picture. Its camera looks down -z with y up. Control points are fractions of the width and height from
 * the top-left corner, and the lens is in halves of the longer side, from the centre with y up. */
#ifndef IO_PHOTO_FSPY_H
#define IO_PHOTO_FSPY_H

#include "frusta/photo.h"
#include "io/buffer_list.h"

#define IO_FSPY_MEDIA_TYPE "application/x-fspy"

enum { IO_FSPY_HEADER_BYTES = 16, IO_FSPY_VERSION = 1 };

typedef struct io_fspy {
    io_bytes picture; /* a part of the file */
    bool solved;      /* without a camera, the rest is empty */
    fr_camera camera;
    fr_photo_marks marks; /* the size, the control lines, and how the lens was found; in the context's arena */
    const char *unit;     /* of its lengths, as fSpy names it; or NULL */
} io_fspy;

static inline bool io_fspy_recognise(io_bytes file) {
    return io_bytes_start_with(file, "fspy");
}

/* Failures are IO_UNREADABLE, but for a later version, and have no field. */
bool io_fspy_read(io_context *context, io_bytes file, io_fspy *project);

/* Adds a project that has the solution's camera, and control points from which fSpy finds that again. */
bool io_fspy_write(io_context *context, const fr_photo_solution *solution, int width, int height,
                   const char *unit, const io_buffer_list *picture, io_buffer_list *out);

#endif
