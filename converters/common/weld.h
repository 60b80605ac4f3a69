/* Joining equal vertices. Many formats give each corner its own, which costs memory and time in every render.
 */
#ifndef CONVERTERS_COMMON_WELD_H
#define CONVERTERS_COMMON_WELD_H

#include "common/converter.h"

/* One attribute of all vertices. Rows are whole 32-bit words. */
typedef struct weld_column {
    const void *values;
    size_t row_size;
} weld_column;

/* Gives each vertex its new number in `numbers`, lists the old number of each that is kept in `kept`, and
 * returns how many those are. */
size_t weld(const weld_column *columns, size_t column_count, size_t vertex_count, uint32_t *numbers,
            uint32_t *kept);

#endif
