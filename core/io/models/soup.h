/* Geometry as OBJ, PLY and 3MF have it: polygons of any size and material, whose corners index positions, UVs,
 * normals and colours separately. It becomes one mesh for each material and kind of primitive. */
#ifndef IO_MODELS_SOUP_H
#define IO_MODELS_SOUP_H

#include "io/models/reader.h"

#define IO_SOUP_NONE UINT32_MAX

/* Rows of 3 doubles, 2 floats, 3 floats, and an fr_color. */
enum { IO_POSITION, IO_UV, IO_NORMAL, IO_COLOR, IO_ATTRIBUTES };

typedef struct io_corner {
    uint32_t rows[IO_ATTRIBUTES]; /* IO_SOUP_NONE for none */
} io_corner;

static inline io_corner io_corner_at(uint32_t position) {
    return (io_corner){{position, IO_SOUP_NONE, IO_SOUP_NONE, IO_SOUP_NONE}};
}

typedef enum io_soup_kind {
    IO_SOUP_FACES,         /* smoothed where they are round */
    IO_SOUP_GROUPED_FACES, /* smoothed by the soup's smoothing group */
    IO_SOUP_SHADED_FACES,  /* what either becomes when its corners have normals */
    IO_SOUP_LINES,         /* a path through the corners */
    IO_SOUP_POINTS,
    IO_SOUP_KINDS
} io_soup_kind;

typedef struct io_soup_batch {
    fr_buffer words;     /* see soup_words.h */
    size_t count;        /* of triangles, lines or points */
    unsigned attributes; /* a bit for each that any corner has */
} io_soup_batch;

/* All that is drawn with one material, which may be set at any time before the soup is built. */
typedef struct io_soup_part {
    struct io_soup_part *next;
    fr_material material;
    bool own_color;
    io_soup_batch batches[IO_SOUP_KINDS];
} io_soup_part;

typedef struct io_soup {
    io_reader *reader;
    fr_buffer pools[IO_ATTRIBUTES];
    bool by_position[IO_ATTRIBUTES]; /* each position has a row, for corners without one of their own */
    uint32_t smoothing_group;
    uint32_t face_count, line_count, point_count; /* so far, which numbers the next */
    io_soup_part *parts, *last_part;
    fr_buffer corners; /* of the primitive that is being read */
} io_soup;

/* It ends with the reader's scratch arena. */
io_soup *io_soup_create(io_reader *reader);

static inline size_t io_soup_row_size(int attribute) {
    static const size_t sizes[] = {sizeof(double[3]), sizeof(float[2]), sizeof(float[3]), sizeof(fr_color)};
    return sizes[attribute];
}

static inline size_t io_soup_rows(const io_soup *soup, int attribute) {
    return soup->pools[attribute].size / io_soup_row_size(attribute);
}

/* The new row, to be filled in. */
static inline void *io_soup_add_row(io_soup *soup, int attribute) {
    return fr_buffer_extend(&soup->pools[attribute], &soup->reader->context->job, io_soup_row_size(attribute));
}

/* From a format whose v runs up. */
bool io_soup_add_uv(io_soup *soup, double u, double v);

/* Makes the colours linear, from sRGB values that run up to `full_scale`; for 0, up to 1 or to 255, as they
 * suggest. Those that are not finite become the default grey, with a warning. */
bool io_soup_decode_colors(io_soup *soup, float full_scale);

/* A new part with the default material. */
io_soup_part *io_soup_add_part(io_soup *soup);

/* The new corners, to be filled in. */
static inline io_corner *io_soup_add_corners(io_soup *soup, size_t count) {
    return fr_buffer_extend(&soup->corners, &soup->reader->context->job, count * sizeof(io_corner));
}

static inline size_t io_soup_corner_count(const io_soup *soup) {
    return soup->corners.size / sizeof(io_corner);
}

/* Makes a primitive of the corners added since the last, and gives it to io_count. With too few corners, it is
 * left out with a warning. The reader sees to it that each position exists by the time of building. */
bool io_soup_add_primitive(io_soup *soup, io_soup_part *part, io_soup_kind kind);

/* The same, but quicker, for `count` of the usual faces: three corners with nothing but positions. They are
 * built with no check of the deadline between them, so `count` is at most some thousands. */
bool io_soup_add_triangles(io_soup *soup, io_soup_part *part, io_soup_kind kind, const uint32_t *positions,
                           size_t count);

/* Appends an fr_instance for each mesh, numbered through the faces, then the lines, then the points. Another
 * attribute that does not exist is a warning. Afterwards the soup has no parts and no positions. */
bool io_soup_build(io_soup *soup, fr_buffer *instances);

/* Instead, makes a point of each position, with each attribute that has as many rows. */
bool io_soup_build_cloud(io_soup *soup, const io_soup_part *part, fr_buffer *instances);

#endif
