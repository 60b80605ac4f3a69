/* Reading the rows of a PLY file, as text or in either byte order. */
#ifndef IO_MODELS_PLY_ROW_H
#define IO_MODELS_PLY_ROW_H

#include "io/models/ply/header.h"

typedef struct api_ply_rows {
    api_context *context;
    api_ply_header *header;
    api_bytes file;
    size_t at, row_at; /* bytes of a binary file: the next, and the first of the current row */
    /* The current row, by role. Values that a text row lacks, other than its geometry, are NaN. */
    double values[API_PLY_ROLES];
    fr_buffer indices, corner_uvs; /* doubles */
    size_t incomplete, overfull;   /* text rows so far */
} api_ply_rows;

api_ply_rows api_ply_rows_begin(api_reader *reader, api_ply_header *header);
void api_ply_rows_end(api_ply_rows *rows);

/* Fails if the rest of the file is too short for the element's rows, and else resets the values. */
bool api_ply_begin_element(api_ply_rows *rows, const api_ply_element *element);

bool api_ply_read_row(api_ply_rows *rows, const api_ply_element *element);

/* A quick way through the usual binary rows of an element whose only property is `list`: three indices
 * below `vertex_count`. Takes up to `most`, stops before any other row, and returns how many. */
size_t api_ply_take_triangles(api_ply_rows *rows, const api_ply_property *list, uint32_t vertex_count,
                              uint32_t *indices, size_t most);

/* Fails if a text file goes on after its last row, and warns of rows that had too few or too many values. */
bool api_ply_finish_rows(api_ply_rows *rows);

/* Fails as API_UNREADABLE at the current row's line or byte. */
#define api_ply_fail(rows, ...)                                                                                \
    (api_ply_mark_row(rows), api_fail((rows)->context, API_UNREADABLE, "PLY: " __VA_ARGS__))
void api_ply_mark_row(api_ply_rows *rows);

#endif
