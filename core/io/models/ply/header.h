/* The header of a PLY file: its elements and their properties. */
#ifndef IO_MODELS_PLY_HEADER_H
#define IO_MODELS_PLY_HEADER_H

#include "io/models/reader.h"
#include "io/models/scanner.h"

typedef enum io_ply_type {
    IO_PLY_INT8,
    IO_PLY_UINT8,
    IO_PLY_INT16,
    IO_PLY_UINT16,
    IO_PLY_INT32,
    IO_PLY_UINT32,
    IO_PLY_FLOAT32,
    IO_PLY_FLOAT64,
    IO_PLY_INT64,
    IO_PLY_UINT64
} io_ply_type;

static inline size_t io_ply_size(io_ply_type type) {
    static const uint8_t sizes[] = {1, 1, 2, 2, 4, 4, 4, 8, 8, 8};
    return sizes[type];
}

/* What a property means. Those before IO_PLY_UNUSED are geometry, which no row may lack. */
typedef enum io_ply_role {
    IO_PLY_X,
    IO_PLY_Y,
    IO_PLY_Z,
    IO_PLY_FROM, /* the ends of an edge */
    IO_PLY_TO,
    IO_PLY_INDICES, /* a list */
    IO_PLY_UNUSED,
    IO_PLY_CORNER_UVS, /* a list */
    IO_PLY_NX,
    IO_PLY_NY,
    IO_PLY_NZ,
    IO_PLY_U,
    IO_PLY_V,
    IO_PLY_RED,
    IO_PLY_GREEN,
    IO_PLY_BLUE,
    IO_PLY_ALPHA,
    IO_PLY_TEXTURE,
    IO_PLY_ROLES
} io_ply_role;

typedef struct io_ply_property {
    struct io_ply_property *next;
    io_ply_role role;
    io_ply_type type, count_type;
    bool is_list;
} io_ply_property;

typedef enum io_ply_kind { IO_PLY_OTHER, IO_PLY_VERTEX, IO_PLY_FACE, IO_PLY_STRIP, IO_PLY_EDGE } io_ply_kind;

typedef struct io_ply_element {
    struct io_ply_element *next;
    io_bytes name;
    io_ply_kind kind;
    uint64_t count;
    io_ply_property *properties, *last;
    uint32_t roles;    /* a bit for each that a property has */
    float color_scale; /* for io_builder_decode_colors */
    bool splat_colors; /* the constant term of a Gaussian splat's spherical harmonics */
} io_ply_element;

static inline bool io_ply_has(const io_ply_element *element, io_ply_role role) {
    return element->roles >> role & 1;
}

enum { IO_PLY_MAX_TEXTURES = 256 };

typedef struct io_ply_header {
    bool binary, big_endian;
    io_ply_element *elements, *last;
    const io_ply_element *vertices; /* or NULL */
    io_bytes textures[IO_PLY_MAX_TEXTURES];
    size_t texture_count;
    io_scanner scanner; /* at the end of the header's last line, with the rows of a text file after it */
    size_t body;        /* the first byte of a binary file's rows */
} io_ply_header;

/* Of the reader's file. The header starts zeroed, and ends with the scratch arena. */
bool io_ply_read_header(io_reader *reader, io_ply_header *header);

#endif
