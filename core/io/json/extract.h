/* A mesh written as JSON numbers is nearly all of its request, and jansson spends about 40 bytes and several
 * calls on each number. So those arrays are extracted from the text and read straight into doubles, and jansson
 * gets what is left. An array with anything amiss stays in, for jansson or the readers to name the fault.
 *
 * A long list of `poses` is extracted in the same way. A long list of `frames` is left as text, and its cameras
 * are parsed one at a time. */
#ifndef IO_JSON_EXTRACT_H
#define IO_JSON_EXTRACT_H

#include "io/json/field.h"
#include "io/json/trail.h"

typedef struct io_extracted_array {
    const double *numbers; /* finite, and in the context's arena */
    size_t count;
    size_t columns; /* of each row; 0 for flat numbers */
} io_extracted_array;

/* Start with `io_extractor extractor = {.context = context, .copied = text.data}`, and free both buffers after.
 */
typedef struct io_extractor {
    io_context *context;
    const char *copied; /* the text before this is in `remainder` */
    fr_buffer remainder;
    fr_buffer arrays; /* of io_extracted_array */
    const io_bytes *cameras;
} io_extractor;

/* If the trail has just entered such an array, extracts it and takes the trail to its end. False
 * only for a lack of time or memory. */
bool io_extract_array(io_extractor *extractor, io_trail *trail);

/* Completes the remainder from the text, and gives the arrays to the root of the tree that it will become. */
bool io_extract_finish(io_extractor *extractor, io_bytes text, io_field *root);

/* The array that the field stands for, or NULL. */
const io_extracted_array *io_find_extracted(io_field field);

/* For an item of the request's `frames`: whether it is still text, and if so that and the whole request's. */
bool io_find_postponed(io_field item, io_bytes *own_text, io_bytes *whole_text);

#endif
