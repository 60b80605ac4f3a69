#include "io/models/3mf/painting.h"

#include "io/text/base64.h"
#include "math/vec.h"

enum { MAX_DEPTH = 64 };

typedef struct piece {
    uint32_t corners[3];
    uint32_t number, filament;
} piece;

/* The digits are read from the last to the first. */
typedef struct tree {
    const char *first, *at;
    bool damaged;
} tree;

static fr_job *job_of(const io_3mf_painting *painting) {
    return &painting->builder->reader->context->job;
}

static int next_digit(tree *code) {
    int digit = code->at > code->first ? io_hex_digit(*--code->at) : -1;
    code->damaged |= digit < 0;
    return FR_MAX(digit, 0);
}

static io_bytes edge_key(uint32_t a, uint32_t b, uint32_t room[2]) {
    room[0] = FR_MIN(a, b);
    room[1] = FR_MAX(a, b);
    return (io_bytes){(const char *)room, 2 * sizeof *room};
}

static bool make_midpoint(io_3mf_painting *painting, uint32_t a, uint32_t b, uint32_t *middle) {
    uint32_t key[2];
    void **slot = io_map_slot(&painting->midpoints, &painting->arena, job_of(painting), edge_key(a, b, key));
    if (!slot)
        return false;
    if (!*slot) {
        uint32_t *row = fr_arena_alloc(&painting->arena, job_of(painting), 1, sizeof *row);
        fr_vec3 *position = row ? io_builder_add_row(painting->builder, IO_POSITION) : NULL;
        if (!position)
            return false;
        const fr_vec3 *positions = painting->builder->pools[IO_POSITION].data;
        *position = fr_scale(fr_add(positions[a], positions[b]), 0.5);
        *row = (uint32_t)(position - positions);
        *slot = row;
    }
    *middle = *(uint32_t *)*slot;
    return true;
}

/* A leaf has its filament in the high two bits of its digit. From 3 on, further digits add to that, for as long
 * as they are 15. */
static bool add_leaf(io_3mf_painting *painting, tree *code, int digit, piece leaf) {
    uint32_t filament = (uint32_t)digit >> 2;
    for (int more = filament == 3 ? 15 : 0; more == 15 && filament <= IO_3MF_MAX_FILAMENTS;)
        filament += (uint32_t)(more = next_digit(code));
    if (io_3mf_has_filament(painting->filaments, filament))
        leaf.filament = filament;
    return fr_buffer_append(&painting->pieces, job_of(painting), &leaf, sizeof leaf);
}

/* A digit's low two bits say how many sides are halved, and its high two which corner is called A. */
static bool divide(io_3mf_painting *painting, tree *code, piece whole, int depth) {
    enum { A, B, C, AB, BC, CA, POINTS };
    /* In the order of their digits. */
    static const uint8_t children[3][4][3] = {{{BC, C, A}, {A, B, BC}},
                                              {{B, C, CA}, {AB, B, CA}, {A, AB, CA}},
                                              {{AB, BC, CA}, {BC, C, CA}, {AB, B, BC}, {A, AB, CA}}};
    int digit = next_digit(code), sides = digit & 3;
    code->damaged |= depth == MAX_DEPTH;
    if (sides == 0 || code->damaged)
        return add_leaf(painting, code, code->damaged ? 0 : digit, whole);
    uint32_t points[POINTS] = {0};
    for (int i = 0; i < 3; i++)
        points[i] = whole.corners[((digit >> 2) + i) % 3];
    for (int side = 0; side < 3; side++)
        if ((sides == 3 || (sides == 1) == (AB + side == BC)) &&
            !make_midpoint(painting, points[side], points[(side + 1) % 3], &points[AB + side]))
            return false;
    for (int child = 0; child <= sides; child++) {
        for (int i = 0; i < 3; i++)
            whole.corners[i] = points[children[sides - 1][child][i]];
        if (!divide(painting, code, whole, depth + 1))
            return false;
    }
    return fr_job_check(job_of(painting));
}

bool io_3mf_add_painted(io_3mf_painting *painting, const io_corner corners[3], uint32_t filament,
                        const char *code) {
    io_context *context = painting->builder->reader->context;
    piece whole = {{corners[0].rows[IO_POSITION], corners[1].rows[IO_POSITION], corners[2].rows[IO_POSITION]},
                   painting->builder->face_count++,
                   io_3mf_has_filament(painting->filaments, filament) ? filament : 0};
    if (++painting->triangles > context->limits.max_triangles)
        return io_count(context, painting->triangles);
    if (!code || !*code)
        return add_leaf(painting, NULL, 0, whole);
    tree digits = {code, code + strlen(code), false};
    bool ok = divide(painting, &digits, whole, 0);
    if (digits.damaged)
        io_warn(context, "3MF: the paint on some faces is damaged, and was left out; save the project again");
    return ok;
}

/* A piece is also cut wherever its neighbour has a corner on its edge, or light would show through the seam. */
static bool add_piece(io_3mf_painting *painting, io_builder_part *part, piece whole, int depth, size_t *count) {
    for (int side = 0; painting->midpoints.root && depth < MAX_DEPTH && side < 3; side++) {
        uint32_t key[2];
        int next = (side + 1) % 3;
        const uint32_t *middle =
            io_map_find(&painting->midpoints, edge_key(whole.corners[side], whole.corners[next], key));
        if (!middle)
            continue;
        piece other = whole;
        whole.corners[next] = other.corners[side] = *middle;
        return add_piece(painting, part, whole, depth + 1, count) &&
               add_piece(painting, part, other, depth + 1, count);
    }
    io_corner *corners = io_builder_add_corners(painting->builder, 3);
    for (int i = 0; corners && i < 3; i++)
        corners[i] = io_corner_at(whole.corners[i]);
    painting->builder->face_count = whole.number;
    return corners && fr_job_check_at(job_of(painting), ++*count) &&
           io_builder_add_primitive(painting->builder, part, IO_BUILDER_FACES);
}

static io_builder_part *add_part(const io_3mf_painting *painting, uint32_t filament) {
    io_builder_part *part = io_builder_add_part(painting->builder);
    if (part && filament) {
        part->own_color = true;
        part->material.color = painting->filaments->colors[filament];
    }
    return part;
}

bool io_3mf_end_painting(io_3mf_painting *painting, uint64_t *extra) {
    io_builder_part *parts[1 + IO_3MF_MAX_FILAMENTS] = {0};
    uint32_t face_count = painting->builder->face_count;
    const piece *pieces = painting->pieces.data;
    size_t count = 0;
    for (size_t i = 0; i < painting->pieces.size / sizeof *pieces; i++) {
        io_builder_part **part = &parts[pieces[i].filament];
        if ((!*part && !(*part = add_part(painting, pieces[i].filament))) ||
            !add_piece(painting, *part, pieces[i], 0, &count))
            return false;
    }
    painting->builder->face_count = face_count;
    *extra += count - painting->triangles;
    io_3mf_free_painting(painting);
    return true;
}

void io_3mf_free_painting(io_3mf_painting *painting) {
    fr_free(painting->pieces.data);
    fr_arena_free(&painting->arena);
    *painting =
        (io_3mf_painting){painting->builder, painting->filaments, .arena.budget = painting->arena.budget};
}
