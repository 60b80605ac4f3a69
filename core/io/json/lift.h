/* A mesh written as JSON numbers is nearly all of its request, and jansson spends about 40 bytes and several
 * calls on each number. So those arrays are lifted out of the text and read straight into doubles, and jansson
 * gets what is left. An array with anything amiss stays in, for jansson or the readers to name the fault. */
#ifndef IO_JSON_LIFT_H
#define IO_JSON_LIFT_H

#include "io/json/field.h"
#include "io/json/trail.h"

typedef struct io_lifted_array {
    const double *numbers; /* finite, and in the context's arena */
    size_t count;
    size_t columns; /* of each row; 0 for flat numbers */
} io_lifted_array;

/* Start with `io_lifter lifter = {.context = context, .copied = text.data}`, and free both buffers after. */
typedef struct io_lifter {
    io_context *context;
    const char *copied; /* the text before this is in `remainder` */
    fr_buffer remainder;
    fr_buffer arrays; /* of io_lifted_array */
} io_lifter;

/* If the trail has just entered one of a mesh's bulk arrays, lifts it and takes the trail to its end. False
 * only for a lack of time or memory. */
bool io_lift(io_lifter *lifter, io_trail *trail);

/* Completes the remainder from the text, and gives the arrays to the root of the tree that it will become. */
bool io_lift_finish(io_lifter *lifter, io_bytes text, io_field *root);

/* The array that the field stands for, or NULL. */
const io_lifted_array *io_find_lifted(io_field field);

#endif
