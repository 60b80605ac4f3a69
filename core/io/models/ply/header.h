/* The header of a PLY file: its elements and their properties. */
#ifndef IO_MODELS_PLY_HEADER_H
#define IO_MODELS_PLY_HEADER_H

#include "io/models/reader.h"
#include "io/models/scanner.h"

typedef enum api_ply_type {
    API_PLY_INT8,
    API_PLY_UINT8,
    API_PLY_INT16,
    API_PLY_UINT16,
    API_PLY_INT32,
    API_PLY_UINT32,
    API_PLY_FLOAT32,
    API_PLY_FLOAT64,
    API_PLY_INT64,
    API_PLY_UINT64
} api_ply_type;

static inline size_t api_ply_size(api_ply_type type) {
    static const uint8_t sizes[] = {1, 1, 2, 2, 4, 4, 4, 8, 8, 8};
    return sizes[type];
}

/* What a property means. Those before API_PLY_UNUSED are geometry, which no row may lack. */
typedef enum api_ply_role {
    API_PLY_X,
    API_PLY_Y,
    API_PLY_Z,
    API_PLY_FROM, /* the ends of an edge */
    API_PLY_TO,
    API_PLY_INDICES, /* a list */
    API_PLY_UNUSED,
    API_PLY_CORNER_UVS, /* a list */
    API_PLY_NX,
    API_PLY_NY,
    API_PLY_NZ,
    API_PLY_U,
    API_PLY_V,
    API_PLY_RED,
    API_PLY_GREEN,
    API_PLY_BLUE,
    API_PLY_ALPHA,
    API_PLY_TEXTURE,
    API_PLY_ROLES
} api_ply_role;

typedef struct api_ply_property {
    struct api_ply_property *next;
    api_ply_role role;
    api_ply_type type, count_type;
    bool is_list;
} api_ply_property;

typedef enum api_ply_kind {
    API_PLY_OTHER,
    API_PLY_VERTEX,
    API_PLY_FACE,
    API_PLY_STRIP,
    API_PLY_EDGE
} api_ply_kind;

typedef struct api_ply_element {
    struct api_ply_element *next;
    api_bytes name;
    api_ply_kind kind;
    uint64_t count;
    api_ply_property *properties, *last;
    uint32_t roles;    /* a bit for each that a property has */
    float color_scale; /* for api_soup_decode_colors */
    bool splat_colors; /* the constant term of a Gaussian splat's spherical harmonics */
} api_ply_element;

static inline bool api_ply_has(const api_ply_element *element, api_ply_role role) {
    return element->roles >> role & 1;
}

enum { API_PLY_MAX_TEXTURES = 256 };

typedef struct api_ply_header {
    bool binary, big_endian;
    api_ply_element *elements, *last;
    const api_ply_element *vertices; /* or NULL */
    api_bytes textures[API_PLY_MAX_TEXTURES];
    size_t texture_count;
    api_scanner scanner; /* at the end of the header's last line, with the rows of a text file after it */
    size_t body;         /* the first byte of a binary file's rows */
} api_ply_header;

/* Of the reader's file. The header starts zeroed, and ends with the scratch arena. */
bool api_ply_read_header(api_reader *reader, api_ply_header *header);

#endif
