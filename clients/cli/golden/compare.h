/* Comparing a reply with its golden file. */
#ifndef CLI_GOLDEN_COMPARE_H
#define CLI_GOLDEN_COMPARE_H

#include "io/buffer_list.h"

typedef struct cli_tolerance {
    uint64_t levels; /* by which a channel may differ: of 255, or of 65535 in a 16-bit image */
    double percent;  /* of a frame's pixels that may differ by more */
} cli_tolerance;

/* Images are compared by their pixels, frame by frame, JSON by the values that the golden file has,
 * and other files by their bytes. If they are not alike
 * the error says how, and where pixels differ `difference` gets a PNG that marks them. */
bool cli_compare(io_context *context, io_bytes expected, io_bytes actual, cli_tolerance tolerance,
                 io_buffer_list *difference);

#endif
