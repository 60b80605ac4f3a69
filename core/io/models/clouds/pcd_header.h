/* The header of a PCD file: where in a point each value that matters is. */
#ifndef IO_MODELS_CLOUDS_PCD_HEADER_H
#define IO_MODELS_CLOUDS_PCD_HEADER_H

#include "io/models/scanner.h"

typedef enum io_pcd_role {
    IO_PCD_X,
    IO_PCD_NX = IO_PCD_X + 3,
    IO_PCD_RGB = IO_PCD_NX + 3, /* three bytes, packed into an integer or a float */
    IO_PCD_ROLES
} io_pcd_role;

typedef struct io_pcd_field {
    char type;     /* 'F', 'I' or 'U'; 0 if the file has no such field */
    size_t size;   /* of one value, in bytes */
    size_t count;  /* of values */
    size_t offset; /* the bytes of the fields before it */
    size_t column; /* their values */
} io_pcd_field;

typedef struct io_pcd_header {
    io_pcd_field fields[IO_PCD_ROLES];
    size_t point_size, columns;
    uint64_t points;
    double viewpoint[3]; /* where the sensor was */
    enum { IO_PCD_ASCII, IO_PCD_BINARY, IO_PCD_COMPRESSED } encoding;
} io_pcd_header;

bool io_pcd_recognise(io_bytes content, io_bytes text);

/* Leaves the scanner at the end of the header's last line. */
bool io_pcd_read_header(io_scanner *scanner, io_pcd_header *header);

#endif
