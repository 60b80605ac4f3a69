/* Filling a builder. mesh_assembly.c makes meshes of it. */
#include "io/models/mesh_builder.h"

#include <math.h>

#include "io/models/mesh_builder_words.h"
#include "math/srgb.h"

static void end_builder(void *object) {
    io_mesh_builder *builder = object;
    for (io_builder_part *part = builder->parts; part; part = part->next)
        for (int kind = 0; kind < IO_BUILDER_KINDS; kind++)
            fr_free(part->batches[kind].words.data);
    for (int attribute = 0; attribute < IO_ATTRIBUTES; attribute++)
        fr_free(builder->pools[attribute].data);
    fr_free(builder->corners.data);
}

io_mesh_builder *io_builder_create(io_reader *reader) {
    io_mesh_builder *builder = io_reader_alloc(reader, 1, sizeof *builder);
    if (!builder || !fr_arena_defer(&reader->scratch, &reader->context->job, end_builder, builder))
        return NULL;
    builder->reader = reader;
    return builder;
}

bool io_builder_take_positions(void *builder, const void *rows, size_t count) {
    io_mesh_builder *own = builder;
    return fr_buffer_append(&own->pools[IO_POSITION], &own->reader->context->job, rows,
                            count * io_builder_row_size(IO_POSITION));
}

bool io_builder_add_uv(io_mesh_builder *builder, double u, double v) {
    float *row = io_builder_add_row(builder, IO_UV);
    if (row) {
        row[0] = (float)u;
        row[1] = (float)(1 - v);
    }
    return row != NULL;
}

static bool is_finite(fr_color color) {
    return isfinite(color.r + color.g + color.b);
}

static float linear(float encoded, float full_scale, const float *from_byte) {
    if (full_scale == 255 && encoded >= 0 && encoded <= 255 && encoded == (float)(int)encoded)
        return from_byte[(int)encoded];
    return (float)fr_linear_from_srgb(encoded / full_scale);
}

bool io_builder_decode_colors(io_mesh_builder *builder, float full_scale) {
    fr_color *colors = builder->pools[IO_COLOR].data;
    size_t count = io_builder_rows(builder, IO_COLOR);
    float brightest = 0;
    float most_opaque = 0;
    for (size_t i = 0; i < count; i++)
        if (is_finite(colors[i])) {
            brightest = FR_MAX(FR_MAX(brightest, colors[i].r), FR_MAX(colors[i].g, colors[i].b));
            most_opaque = FR_MAX(isfinite(colors[i].a) ? colors[i].a : 0, most_opaque);
        }
    /* Baked light passes 1 by a little, and bytes are often kept in wider integers. */
    if (full_scale == 0 || brightest <= 255)
        full_scale = full_scale == 0 && brightest < 2 ? 1 : 255;
    float opaque = most_opaque <= 1 ? 1.0F : most_opaque <= 255 ? 255.0F : 65535.0F;
    const float *from_byte = fr_linear_from_byte();
    fr_color grey = fr_default_appearance.color;
    size_t missing = 0;
    for (size_t i = 0; i < count; i++) {
        if (!fr_job_check_at(&builder->reader->context->job, i))
            return false;
        fr_color given = colors[i];
        missing += !is_finite(given);
        /* Scanners that have no use for alpha leave it 0 throughout. */
        colors[i] = !is_finite(given) ? grey
                                      : (fr_color){linear(given.r, full_scale, from_byte),
                                                   linear(given.g, full_scale, from_byte),
                                                   linear(given.b, full_scale, from_byte),
                                                   most_opaque > 0 && isfinite(given.a) ? given.a / opaque : 1};
    }
    io_reader_warn_of_grey(builder->reader, missing);
    return true;
}

io_builder_part *io_builder_add_part(io_mesh_builder *builder) {
    io_builder_part *part = io_reader_alloc(builder->reader, 1, sizeof *part);
    if (!part)
        return NULL;
    part->material = fr_default_appearance;
    *(builder->parts ? &builder->last_part->next : &builder->parts) = part;
    builder->last_part = part;
    return part;
}

static unsigned attributes_of(const io_corner *corners, size_t count) {
    io_corner common = io_corner_at(IO_BUILDER_NONE);
    for (size_t i = 0; i < count; i++)
        for (int attribute = 0; attribute < IO_ATTRIBUTES; attribute++)
            common.rows[attribute] &= corners[i].rows[attribute];
    unsigned attributes = 1 << IO_POSITION;
    for (int attribute = IO_UV; attribute < IO_ATTRIBUTES; attribute++)
        attributes |= (unsigned)(common.rows[attribute] != IO_BUILDER_NONE) << attribute;
    return attributes;
}

static bool store(io_mesh_builder *builder, io_builder_batch *batch, io_builder_header header) {
    /* Room for every attribute, of which only what is written is kept. */
    size_t most = sizeof header + header.corners * sizeof(io_corner);
    io_builder_header *stored = fr_buffer_extend(&batch->words, &builder->reader->context->job, most);
    if (!stored)
        return false;
    *stored = header;
    uint32_t *word = (uint32_t *)(stored + 1);
    const io_corner *corners = builder->corners.data;
    for (size_t i = 0; i < header.corners; i++) {
        *word++ = corners[i].rows[IO_POSITION];
        for (int attribute = IO_UV; header.attributes >> attribute; attribute++)
            if (header.attributes >> attribute & 1)
                *word++ = corners[i].rows[attribute];
    }
    batch->words.size = (size_t)((char *)word - (char *)batch->words.data);
    batch->attributes |= header.attributes;
    return true;
}

bool io_builder_add_primitive(io_mesh_builder *builder, io_builder_part *part, io_builder_kind kind) {
    io_context *context = builder->reader->context;
    size_t corners = io_builder_corner_count(builder);
    builder->corners.size = 0;
    if (corners > IO_BUILDER_MAX_CORNERS)
        return io_fail(context, FR_LIMIT_EXCEEDED, "a face has more than %d corners; split it",
                       IO_BUILDER_MAX_CORNERS);
    size_t shared = kind == IO_BUILDER_POINTS ? 0 : kind == IO_BUILDER_LINES ? 1 : 2;
    size_t count = corners > shared ? corners - shared : 0;
    uint32_t *counter = shared == 0   ? &builder->point_count
                        : shared == 1 ? &builder->line_count
                                      : &builder->face_count;
    io_builder_header header = {corners, attributes_of(builder->corners.data, corners), *counter,
                                builder->smoothing_group};
    *counter += shared == 2 ? 1 : (uint32_t)count;
    if (count == 0) {
        io_warn(context, "left out a face or line that has too few corners");
        return true;
    }
    if (shared == 2 && header.attributes >> IO_NORMAL & 1)
        kind = IO_BUILDER_SHADED_FACES;
    part->batches[kind].count += count;
    return io_count(context, count) && store(builder, &part->batches[kind], header);
}

bool io_builder_add_triangles(io_mesh_builder *builder, io_builder_part *part, io_builder_kind kind,
                              const uint32_t *positions, size_t count) {
    io_context *context = builder->reader->context;
    io_builder_batch *batch = &part->batches[kind];
    io_builder_header header = {3 * count, 0, builder->face_count, builder->smoothing_group};
    builder->face_count += (uint32_t)count;
    batch->attributes |= 1 << IO_POSITION;
    batch->count += count;
    return io_count(context, count) && fr_buffer_append(&batch->words, &context->job, &header, sizeof header) &&
           fr_buffer_append(&batch->words, &context->job, positions, header.corners * sizeof *positions);
}
