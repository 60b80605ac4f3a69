/* A table of points in text, as scanners and spreadsheets save it: finding its separator, its header and its
 * first row, and cutting its lines into cells. */
#ifndef IO_MODELS_CLOUDS_TABLE_H
#define IO_MODELS_CLOUDS_TABLE_H

#include "io/context.h"

enum { IO_TABLE_MAX_COLUMNS = 48 };

typedef enum io_table_role {
    IO_TABLE_X,
    IO_TABLE_RED = IO_TABLE_X + 3,
    IO_TABLE_NX = IO_TABLE_RED + 3,
    IO_TABLE_ROLES = IO_TABLE_NX + 3
} io_table_role;

typedef struct io_table_row {
    size_t count;                         /* one more than the cells can hold, if the line has more */
    io_bytes cells[IO_TABLE_MAX_COLUMNS]; /* without blanks and quotes around them */
} io_table_row;

typedef struct io_table {
    char separator; /* a space stands for any run of blanks */
    const char *first_row;
    size_t width;                /* the cells of a usual row */
    bool plain;                  /* they are all numbers */
    io_bytes header;             /* the line that names the columns; empty if none does */
    int columns[IO_TABLE_ROLES]; /* or -1; only a header gives colours and normals */
    bool mostly_points;          /* few other lines were seen */
} io_table;

/* Looks at the first lines. False if none has three numbers. */
bool io_table_survey(io_bytes text, io_table *table);

/* `line` has no line end. */
void io_table_split(io_bytes line, char separator, io_table_row *row);

bool io_table_is_comment(io_bytes line);

#endif
