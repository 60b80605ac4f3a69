/* Puts libpng's memory under a job's budget and its errors in the job. */
#ifndef IO_IMAGES_LIBPNG_HOOKS_H
#define IO_IMAGES_LIBPNG_HOOKS_H

#include <png.h>

#include "io/context.h"

/* Start with `io_libpng hooks = {job}`. An error jumps to png_jmpbuf with the job's error set. */
typedef struct io_libpng {
    fr_job *job;
    bool failed; /* the job's error is set, and names the cause better than libpng would */
} io_libpng;

/* NULL with the job's error set. */
png_structp io_libpng_reader(io_libpng *hooks);
png_structp io_libpng_writer(io_libpng *hooks);

#endif
