/* Geometry as OBJ, PLY and 3MF have it: polygons of any size and material, whose corners index positions, UVs,
 * normals and colours separately. It becomes one mesh for each material and kind of primitive. */
#ifndef IO_MODELS_SOUP_H
#define IO_MODELS_SOUP_H

#include "io/models/reader.h"

#define API_SOUP_NONE UINT32_MAX

/* Rows of 3 doubles, 2 floats, 3 floats, and an fr_color. */
enum { API_POSITION, API_UV, API_NORMAL, API_COLOR, API_ATTRIBUTES };

typedef struct api_corner {
    uint32_t rows[API_ATTRIBUTES]; /* API_SOUP_NONE for none */
} api_corner;

static inline api_corner api_corner_at(uint32_t position) {
    return (api_corner){{position, API_SOUP_NONE, API_SOUP_NONE, API_SOUP_NONE}};
}

typedef enum api_soup_kind {
    API_SOUP_FACES,         /* smoothed where they are round */
    API_SOUP_GROUPED_FACES, /* smoothed by the soup's smoothing group */
    API_SOUP_SHADED_FACES,  /* what either becomes when its corners have normals */
    API_SOUP_LINES,         /* a path through the corners */
    API_SOUP_POINTS,
    API_SOUP_KINDS
} api_soup_kind;

typedef struct api_soup_batch {
    fr_buffer words;     /* see soup_words.h */
    size_t count;        /* of triangles, lines or points */
    unsigned attributes; /* a bit for each that any corner has */
} api_soup_batch;

/* All that is drawn with one material, which may be set at any time before the soup is built. */
typedef struct api_soup_part {
    struct api_soup_part *next;
    fr_material material;
    bool own_color;
    api_soup_batch batches[API_SOUP_KINDS];
} api_soup_part;

typedef struct api_soup {
    api_reader *reader;
    fr_buffer pools[API_ATTRIBUTES];
    bool by_position[API_ATTRIBUTES]; /* each position has a row, for corners without one of their own */
    uint32_t smoothing_group;
    uint32_t face_count, line_count, point_count; /* so far, which numbers the next */
    api_soup_part *parts, *last_part;
    fr_buffer corners; /* of the primitive that is being read */
} api_soup;

/* It ends with the reader's scratch arena. */
api_soup *api_soup_create(api_reader *reader);

static inline size_t api_soup_row_size(int attribute) {
    static const size_t sizes[] = {sizeof(double[3]), sizeof(float[2]), sizeof(float[3]), sizeof(fr_color)};
    return sizes[attribute];
}

static inline size_t api_soup_rows(const api_soup *soup, int attribute) {
    return soup->pools[attribute].size / api_soup_row_size(attribute);
}

/* The new row, to be filled in. */
static inline void *api_soup_add_row(api_soup *soup, int attribute) {
    return fr_buffer_extend(&soup->pools[attribute], &soup->reader->context->job, api_soup_row_size(attribute));
}

/* From a format whose v runs up. */
bool api_soup_add_uv(api_soup *soup, double u, double v);

/* Makes the colours linear, from sRGB values that run up to `full_scale`; for 0, up to 1 or to 255, as they
 * suggest. Those that are not finite become the default grey, with a warning. */
bool api_soup_decode_colors(api_soup *soup, float full_scale);

/* A new part with the default material. */
api_soup_part *api_soup_add_part(api_soup *soup);

/* The new corners, to be filled in. */
static inline api_corner *api_soup_add_corners(api_soup *soup, size_t count) {
    return fr_buffer_extend(&soup->corners, &soup->reader->context->job, count * sizeof(api_corner));
}

static inline size_t api_soup_corner_count(const api_soup *soup) {
    return soup->corners.size / sizeof(api_corner);
}

/* Makes a primitive of the corners added since the last, and gives it to api_count. With too few corners, it is
 * left out with a warning. The reader sees to it that each position exists by the time of building. */
bool api_soup_add_primitive(api_soup *soup, api_soup_part *part, api_soup_kind kind);

/* The same, but quicker, for `count` of the usual faces: three corners with nothing but positions. They are
 * built with no check of the deadline between them, so `count` is at most some thousands. */
bool api_soup_add_triangles(api_soup *soup, api_soup_part *part, api_soup_kind kind, const uint32_t *positions,
                            size_t count);

/* Appends an fr_instance for each mesh, numbered through the faces, then the lines, then the points. Another
 * attribute that does not exist is a warning. Afterwards the soup has no parts and no positions. */
bool api_soup_build(api_soup *soup, fr_buffer *instances);

/* Instead, makes a point of each position, with each attribute that has as many rows. */
bool api_soup_build_cloud(api_soup *soup, const api_soup_part *part, fr_buffer *instances);

#endif
