/* Geometry as OBJ, PLY and 3MF have it: polygons of any size and material, whose corners index positions, UVs,
 * normals and colours separately. It becomes one mesh for each material and kind of primitive. */
#ifndef IO_MODELS_MESH_BUILDER_H
#define IO_MODELS_MESH_BUILDER_H

#include "io/models/reader.h"

#define IO_BUILDER_NONE UINT32_MAX

/* Rows of 3 doubles, 2 floats, 3 floats, and an fr_color. */
enum { IO_POSITION, IO_UV, IO_NORMAL, IO_COLOR, IO_ATTRIBUTES };

typedef struct io_corner {
    uint32_t rows[IO_ATTRIBUTES]; /* IO_BUILDER_NONE for none */
} io_corner;

static inline io_corner io_corner_at(uint32_t position) {
    return (io_corner){{position, IO_BUILDER_NONE, IO_BUILDER_NONE, IO_BUILDER_NONE}};
}

typedef enum io_builder_kind {
    IO_BUILDER_FACES,         /* smoothed where they are round */
    IO_BUILDER_GROUPED_FACES, /* smoothed by the builder's smoothing group */
    IO_BUILDER_SHADED_FACES,  /* what either becomes when its corners have normals */
    IO_BUILDER_LINES,         /* a path through the corners */
    IO_BUILDER_POINTS,
    IO_BUILDER_KINDS
} io_builder_kind;

typedef struct io_builder_batch {
    fr_buffer words;     /* see mesh_builder_words.h */
    size_t count;        /* of triangles, lines or points */
    unsigned attributes; /* a bit for each that any corner has */
} io_builder_batch;

/* All that is drawn with one material, which may be set at any time before the builder is built. */
typedef struct io_builder_part {
    struct io_builder_part *next;
    fr_appearance material;
    bool own_color;
    io_builder_batch batches[IO_BUILDER_KINDS];
} io_builder_part;

typedef struct io_mesh_builder {
    io_reader *reader;
    fr_buffer pools[IO_ATTRIBUTES];
    bool by_position[IO_ATTRIBUTES]; /* each position has a row, for corners without one of their own */
    uint32_t smoothing_group;
    uint32_t face_count, line_count, point_count; /* so far, which numbers the next */
    io_builder_part *parts, *last_part;
    fr_buffer corners; /* of the primitive that is being read */
} io_mesh_builder;

/* It ends with the reader's scratch arena. */
io_mesh_builder *io_builder_create(io_reader *reader);

static inline size_t io_builder_row_size(int attribute) {
    static const size_t sizes[] = {sizeof(double[3]), sizeof(float[2]), sizeof(float[3]), sizeof(fr_color)};
    return sizes[attribute];
}

static inline size_t io_builder_rows(const io_mesh_builder *builder, int attribute) {
    return builder->pools[attribute].size / io_builder_row_size(attribute);
}

/* The new row, to be filled in. */
static inline void *io_builder_add_row(io_mesh_builder *builder, int attribute) {
    return fr_buffer_extend(&builder->pools[attribute], &builder->reader->context->job,
                            io_builder_row_size(attribute));
}

/* Rows of positions, as an io_run's `take` whose user is the builder. */
bool io_builder_take_positions(void *builder, const void *rows, size_t count);

/* From a format whose v runs up. */
bool io_builder_add_uv(io_mesh_builder *builder, double u, double v);

/* Makes the colours linear, from sRGB values that run up to `full_scale`; for 0, up to 1 or to 255, as they
 * suggest. Those that are not finite become the default grey, with a warning. */
bool io_builder_decode_colors(io_mesh_builder *builder, float full_scale);

/* A new part with the default material. */
io_builder_part *io_builder_add_part(io_mesh_builder *builder);

/* The new corners, to be filled in. */
static inline io_corner *io_builder_add_corners(io_mesh_builder *builder, size_t count) {
    return fr_buffer_extend(&builder->corners, &builder->reader->context->job, count * sizeof(io_corner));
}

static inline size_t io_builder_corner_count(const io_mesh_builder *builder) {
    return builder->corners.size / sizeof(io_corner);
}

/* Makes a primitive of the corners added since the last, and gives it to io_count. With too few corners, it is
 * left out with a warning. The reader sees to it that each position exists by the time of building. */
bool io_builder_add_primitive(io_mesh_builder *builder, io_builder_part *part, io_builder_kind kind);

/* The same, but quicker, for `count` of the usual faces: three corners with nothing but positions. They are
 * built with no check of the deadline between them, so `count` is at most some thousands. */
bool io_builder_add_triangles(io_mesh_builder *builder, io_builder_part *part, io_builder_kind kind,
                              const uint32_t *positions, size_t count);

/* Appends an fr_placed for each mesh, numbered through the faces, then the lines, then the points. Another
 * attribute that does not exist is a warning. Afterwards the builder has no parts and no positions. */
bool io_builder_build(io_mesh_builder *builder, fr_buffer *instances);

/* Instead, adds a point to the model for each position, with each attribute that has as many rows. */
bool io_builder_build_cloud(io_mesh_builder *builder, const io_builder_part *part);

#endif
