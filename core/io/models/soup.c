/* Filling a soup. soup_build.c makes meshes of it. */
#include "io/models/soup.h"

#include <math.h>

#include "io/models/soup_words.h"
#include "math/srgb.h"

static void end_soup(void *object) {
    io_soup *soup = object;
    for (io_soup_part *part = soup->parts; part; part = part->next)
        for (int kind = 0; kind < IO_SOUP_KINDS; kind++)
            fr_free(part->batches[kind].words.data);
    for (int attribute = 0; attribute < IO_ATTRIBUTES; attribute++)
        fr_free(soup->pools[attribute].data);
    fr_free(soup->corners.data);
}

io_soup *io_soup_create(io_reader *reader) {
    io_soup *soup = io_reader_alloc(reader, 1, sizeof *soup);
    if (!soup || !fr_arena_defer(&reader->scratch, &reader->context->job, end_soup, soup))
        return NULL;
    soup->reader = reader;
    return soup;
}

bool io_soup_add_uv(io_soup *soup, double u, double v) {
    float *row = io_soup_add_row(soup, IO_UV);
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

bool io_soup_decode_colors(io_soup *soup, float full_scale) {
    fr_color *colors = soup->pools[IO_COLOR].data;
    size_t count = io_soup_rows(soup, IO_COLOR);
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
    fr_color grey = fr_material_default().color;
    size_t missing = 0;
    for (size_t i = 0; i < count; i++) {
        if (!fr_job_check_at(&soup->reader->context->job, i))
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
    if (missing)
        io_warn(soup->reader->context,
                "%zu of the model's colours are missing or not finite, and were drawn grey", missing);
    return true;
}

io_soup_part *io_soup_add_part(io_soup *soup) {
    io_soup_part *part = io_reader_alloc(soup->reader, 1, sizeof *part);
    if (!part)
        return NULL;
    part->material = fr_material_default();
    *(soup->parts ? &soup->last_part->next : &soup->parts) = part;
    soup->last_part = part;
    return part;
}

static unsigned attributes_of(const io_corner *corners, size_t count) {
    io_corner common = io_corner_at(IO_SOUP_NONE);
    for (size_t i = 0; i < count; i++)
        for (int attribute = 0; attribute < IO_ATTRIBUTES; attribute++)
            common.rows[attribute] &= corners[i].rows[attribute];
    unsigned attributes = 1 << IO_POSITION;
    for (int attribute = IO_UV; attribute < IO_ATTRIBUTES; attribute++)
        attributes |= (unsigned)(common.rows[attribute] != IO_SOUP_NONE) << attribute;
    return attributes;
}

static bool store(io_soup *soup, io_soup_batch *batch, io_soup_header header) {
    /* Room for every attribute, of which only what is written is kept. */
    size_t most = sizeof header + header.corners * sizeof(io_corner);
    io_soup_header *stored = fr_buffer_extend(&batch->words, &soup->reader->context->job, most);
    if (!stored)
        return false;
    *stored = header;
    uint32_t *word = (uint32_t *)(stored + 1);
    const io_corner *corners = soup->corners.data;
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

bool io_soup_add_primitive(io_soup *soup, io_soup_part *part, io_soup_kind kind) {
    io_context *context = soup->reader->context;
    size_t corners = io_soup_corner_count(soup);
    soup->corners.size = 0;
    if (corners > IO_SOUP_MAX_CORNERS)
        return io_fail(context, FR_LIMIT_EXCEEDED, "a face has more than %d corners; split it",
                       IO_SOUP_MAX_CORNERS);
    size_t shared = kind == IO_SOUP_POINTS ? 0 : kind == IO_SOUP_LINES ? 1 : 2;
    size_t count = corners > shared ? corners - shared : 0;
    uint32_t *counter = shared == 0 ? &soup->point_count : shared == 1 ? &soup->line_count : &soup->face_count;
    io_soup_header header = {corners, attributes_of(soup->corners.data, corners), *counter,
                             soup->smoothing_group};
    *counter += shared == 2 ? 1 : (uint32_t)count;
    if (count == 0) {
        io_warn(context, "left out a face or line that has too few corners");
        return true;
    }
    if (shared == 2 && header.attributes >> IO_NORMAL & 1)
        kind = IO_SOUP_SHADED_FACES;
    part->batches[kind].count += count;
    return io_count(context, count) && store(soup, &part->batches[kind], header);
}

bool io_soup_add_triangles(io_soup *soup, io_soup_part *part, io_soup_kind kind, const uint32_t *positions,
                           size_t count) {
    io_context *context = soup->reader->context;
    io_soup_batch *batch = &part->batches[kind];
    io_soup_header header = {3 * count, 0, soup->face_count, soup->smoothing_group};
    soup->face_count += (uint32_t)count;
    batch->attributes |= 1 << IO_POSITION;
    batch->count += count;
    return io_count(context, count) && fr_buffer_append(&batch->words, &context->job, &header, sizeof header) &&
           fr_buffer_append(&batch->words, &context->job, positions, header.corners * sizeof *positions);
}
