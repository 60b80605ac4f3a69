/* The built-in shapes. Their faces are quads, so that a wireframe shows no diagonals. */
#include <assert.h>
#include <string.h>

#include "base/job.h"
#include "base/memory.h"
#include "frusta/mesh.h"
#include "math/elementary.h"
#include "math/vec.h"

enum { SEGMENTS = 64, RINGS = 32, MAX_VERTICES = (SEGMENTS + 1) * (RINGS + 1), GRID_CELLS = 10 };

typedef struct surface {
    uint32_t vertex_count, triangle_count, face_count;
    float positions[MAX_VERTICES][3], normals[MAX_VERTICES][3], uvs[MAX_VERTICES][2];
    uint32_t triangles[2 * MAX_VERTICES][3], numbers[2 * MAX_VERTICES];
} surface;

/* A point of the curve that is turned about y, with its normal. The curve runs down the outside. */
typedef struct ring {
    double radius, y;
    double normal_out, normal_y;
    double v;
} ring;

static void add_vertex(surface *s, fr_vec3 position, fr_vec3 normal, double u, double v) {
    uint32_t at = s->vertex_count++;
    fr_vec3_store(s->positions[at], position);
    fr_vec3_store(s->normals[at], normal);
    memcpy(s->uvs[at], (float[2]){(float)u, (float)v}, sizeof *s->uvs);
}

static void add_triangle(surface *s, uint32_t a, uint32_t b, uint32_t c) {
    memcpy(s->triangles[s->triangle_count], (uint32_t[3]){a, b, c}, sizeof *s->triangles);
    s->numbers[s->triangle_count++] = s->face_count;
}

/* Each of `top` and `bottom` is followed by its right-hand neighbour. A side of no length leaves a triangle. */
static void add_face(surface *s, uint32_t top, uint32_t bottom, bool has_top, bool has_bottom) {
    if (has_bottom)
        add_triangle(s, top, bottom, bottom + 1);
    if (has_top)
        add_triangle(s, top, bottom + 1, top + 1);
    s->face_count++;
}

static void add_square(surface *s, fr_vec3 normal, fr_vec3 up, double distance) {
    fr_vec3 right = fr_cross(up, normal);
    for (int v = 0; v < 2; v++)
        for (int u = 0; u < 2; u++) {
            fr_vec3 across = fr_add(fr_scale(right, 2 * u - 1), fr_scale(up, 1 - 2 * v));
            add_vertex(s, fr_add(fr_scale(normal, distance), across), normal, u, v);
        }
    add_face(s, s->vertex_count - 4, s->vertex_count - 2, true, true);
}

static void add_box(surface *s) {
    static const fr_vec3 sides[6][2] = {{{0, 0, 1}, {0, 1, 0}},  {{1, 0, 0}, {0, 1, 0}},
                                        {{0, 0, -1}, {0, 1, 0}}, {{-1, 0, 0}, {0, 1, 0}},
                                        {{0, 1, 0}, {0, 0, -1}}, {{0, -1, 0}, {0, 0, 1}}};
    for (size_t i = 0; i < FR_COUNT(sides); i++)
        add_square(s, sides[i][0], sides[i][1], 1);
}

/* The seam is at the back, so that the middle of a texture faces +z. A flat cap is textured from above or
 * below. */
static void add_turned(surface *s, const ring *rings, uint32_t count) {
    bool cap = count == 2 && rings[0].y == rings[1].y;
    uint32_t first = s->vertex_count;
    for (const ring *r = rings; r < rings + count; r++)
        for (int i = 0; i <= SEGMENTS; i++) {
            double u = (double)i / SEGMENTS;
            fr_vec3 out = {fr_sin(360 * u - 180), 0, fr_cos(360 * u - 180)};
            fr_vec3 p = {r->radius * out.x, r->y, r->radius * out.z};
            add_vertex(s, p, (fr_vec3){r->normal_out * out.x, r->normal_y, r->normal_out * out.z},
                       cap ? (1 + p.x) / 2 : u, cap ? (1 + p.z * r->normal_y) / 2 : r->v);
        }
    for (uint32_t r = 0; r + 1 < count; r++)
        for (uint32_t top = first + r * (SEGMENTS + 1), end = top + SEGMENTS; top < end; top++)
            add_face(s, top, top + SEGMENTS + 1, rings[r].radius > 0, rings[r + 1].radius > 0);
}

/* Turns an arc that starts at the top of a circle. */
static void add_round(surface *s, double center, double radius, double degrees) {
    ring rings[RINGS + 1];
    for (int i = 0; i <= RINGS; i++) {
        double v = (double)i / RINGS;
        double out = fr_sin(degrees * v);
        double up = fr_cos(degrees * v);
        rings[i] = (ring){center + radius * out, radius * up, out, up, v};
    }
    add_turned(s, rings, RINGS + 1);
}

static void add_shape(surface *s, fr_shape shape) {
    static const ring top[] = {{0, 1, 0, 1, 0}, {1, 1, 0, 1, 0}};
    static const ring wall[] = {{1, 1, 1, 0, 0}, {1, -1, 1, 0, 1}};
    static const ring bottom[] = {{1, -1, 0, -1, 0}, {0, -1, 0, -1, 0}};
    /* A zero normal at the tip leaves each line down the side with the normal at its foot. */
    static const ring slope[] = {{0, 1, 0, 0, 0}, {1, -1, 2, 1, 1}};
    switch (shape) {
    case FR_SHAPE_BOX:
        add_box(s);
        break;
    case FR_SHAPE_SPHERE:
        add_round(s, 0, 1, 180);
        break;
    case FR_SHAPE_CYLINDER:
        add_turned(s, top, 2);
        add_turned(s, wall, 2);
        add_turned(s, bottom, 2);
        break;
    case FR_SHAPE_CONE:
        add_turned(s, slope, 2);
        add_turned(s, bottom, 2);
        break;
    case FR_SHAPE_TORUS:
        add_round(s, 0.75, 0.25, 360);
        break;
    default:
        assert(shape == FR_SHAPE_PLANE);
        add_square(s, (fr_vec3){0, 1, 0}, (fr_vec3){0, 0, -1}, 0);
    }
}

static fr_mesh *create_grid(fr_job *job) {
    float ends[GRID_CELLS + 1][12];
    for (int i = 0; i <= GRID_CELLS; i++) {
        float at = (float)(2 * i - GRID_CELLS) / GRID_CELLS;
        memcpy(ends[i], (float[12]){at, 0, -1, at, 0, 1, -1, 0, at, 1, 0, at}, sizeof *ends);
    }
    size_t lines = 2 * FR_COUNT(ends);
    return fr_mesh_create(job, &(fr_mesh_desc){2 * lines, (const float *)ends, .lines.count = lines});
}

static fr_mesh *create_axes(fr_job *job) {
    static const float ends[] = {0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1};
    static const fr_color colors[] = {{1, 0, 0, 1}, {1, 0, 0, 1}, {0, 1, 0, 1},
                                      {0, 1, 0, 1}, {0, 0, 1, 1}, {0, 0, 1, 1}};
    return fr_mesh_create(job, &(fr_mesh_desc){6, ends, .colors = colors, .lines.count = 3});
}

fr_mesh *fr_mesh_create_shape(fr_job *job, fr_shape shape) {
    if (shape == FR_SHAPE_GRID)
        return create_grid(job);
    if (shape == FR_SHAPE_AXES)
        return create_axes(job);
    surface *s = fr_alloc(job, 1, sizeof *s);
    if (!s)
        return NULL;
    s->vertex_count = s->triangle_count = s->face_count = 0;
    add_shape(s, shape);
    fr_mesh *mesh = fr_mesh_create(
        job, &(fr_mesh_desc){.vertex_count = s->vertex_count,
                             .positions = (const float *)s->positions,
                             .normals = (const float *)s->normals,
                             .uvs = {(const float *)s->uvs},
                             .triangles = {s->triangle_count, (const uint32_t *)s->triangles, s->numbers}});
    fr_free(s);
    return mesh;
}
