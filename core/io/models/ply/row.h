/* Reading the rows of a PLY file, as text or in either byte order. */
#ifndef IO_MODELS_PLY_ROW_H
#define IO_MODELS_PLY_ROW_H

#include "io/models/ply/header.h"

typedef struct io_ply_rows {
    io_context *context;
    io_ply_header *header;
    io_bytes file;
    size_t at, row_at; /* bytes of a binary file: the next, and the first of the current row */
    /* The current row, by role. Values that a text row lacks, other than its geometry, are NaN. */
    double values[IO_PLY_ROLES];
    fr_buffer indices, corner_uvs; /* doubles */
    size_t incomplete, overfull;   /* text rows so far */
} io_ply_rows;

io_ply_rows io_ply_rows_begin(io_reader *reader, io_ply_header *header);
void io_ply_rows_end(io_ply_rows *rows);

/* Fails if the rest of the file is too short for the element's rows, and else resets the values. */
bool io_ply_begin_element(io_ply_rows *rows, const io_ply_element *element);

bool io_ply_read_row(io_ply_rows *rows, const io_ply_element *element);

/* A quick way through the usual binary rows of an element whose only property is `list`: three indices
 * below `vertex_count`. Takes up to `most`, stops before any other row, and returns how many. */
size_t io_ply_take_triangles(io_ply_rows *rows, const io_ply_property *list, uint32_t vertex_count,
                             uint32_t *indices, size_t most);

/* Fails if a text file goes on after its last row, and warns of rows that had too few or too many values. */
bool io_ply_finish_rows(io_ply_rows *rows);

/* Fails as IO_UNREADABLE at the current row's line or byte. */
#define io_ply_fail(rows, ...)                                                                                 \
    (io_ply_mark_row(rows), io_fail((rows)->context, IO_UNREADABLE, "PLY: " __VA_ARGS__))
void io_ply_mark_row(io_ply_rows *rows);

#endif
