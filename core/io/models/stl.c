/* Binary STL: a header of 80 bytes, a count, and facets of a normal, three corners and 16 spare bits. The
 * normals are not used, since programs leave them zero or wrong. */
#include <math.h>

#include "io/byte_order.h"
#include "io/models/formats.h"
#include "math/srgb.h"

enum { COUNT_AT = 80, FACETS_AT = 84, FACET = 50, CORNERS_AT = 12, CORNERS = 36, SPARE_AT = 48 };
enum { FACETS_TO_RECOGNISE = 16, COLOR_FLAG = 0x8000 };

static uint32_t declared_count(io_bytes content) {
    return io_get_little(content.data + COUNT_AT, 4);
}

static const char *facet_at(io_bytes content, size_t index) {
    return content.data + FACETS_AT + index * FACET;
}

static bool recognise_exact(io_bytes content, io_bytes text) {
    (void)text;
    return content.size >= FACETS_AT && content.size - FACETS_AT == (uint64_t)declared_count(content) * FACET;
}

static bool is_text(const char *bytes, size_t size, bool padded) {
    for (size_t i = 0; i < size; i++)
        if (!(bytes[i] >= '\t' && bytes[i] <= '~') && !(padded && bytes[i] == 0))
            return false;
    return true;
}

static bool is_usual(float coordinate) {
    return fabsf(coordinate) > 1e-18F && fabsf(coordinate) < 1e12F;
}

/* As opposed to padding, text or other data. */
static bool looks_like_facet(const char *facet) {
    float numbers[9];
    memcpy(numbers, facet + CORNERS_AT, CORNERS);
    int usual = 0;
    for (int i = 0; i < 9; i++) {
        if (!(fabsf(numbers[i]) < 1e12F))
            return false;
        usual += is_usual(numbers[i]);
    }
    /* One byte repeated is padding. */
    return usual >= 2 && !is_text(facet + CORNERS_AT, CORNERS, false) &&
           memcmp(facet, facet + 1, FACET - 1) != 0;
}

/* The header's text or its padding ran over the count. As a number, it would mean a file of over 7 GB. */
static bool count_is_text(io_bytes content) {
    return is_text(content.data + COUNT_AT, FACETS_AT - COUNT_AT, false);
}

/* The format has no signature, so a file of the wrong size is known by numbers that could be coordinates.
 * Without any, a header of text before a count that is too large will do, since reading it can only fail. */
static bool recognise_inexact(io_bytes content, io_bytes text) {
    (void)text;
    if (content.size < FACETS_AT)
        return false;
    size_t present = (content.size - FACETS_AT) / FACET;
    /* Text files have no zero byte, and facets nearly always do. */
    if (count_is_text(content) &&
        (!present || !looks_like_facet(facet_at(content, 0)) ||
         !memchr(facet_at(content, 0), 0, FACET * FR_MIN(present, FACETS_TO_RECOGNISE))))
        return false;
    size_t declared = declared_count(content);
    size_t count = FR_MIN(FR_MIN(present, FACETS_TO_RECOGNISE), declared ? declared : present);
    size_t plausible = 0;
    size_t implausible = 0;
    for (size_t facet = 0; facet < count; facet++) {
        float numbers[9];
        memcpy(numbers, facet_at(content, facet) + CORNERS_AT, CORNERS);
        for (int i = 0; i < 9; i++) {
            bool usual = is_usual(numbers[i]);
            plausible += usual;
            implausible += !usual && numbers[i] != 0 && isfinite(numbers[i]);
        }
    }
    return implausible <= count / 2 &&
           ((count > 0 && plausible >= count) || (declared > present && is_text(content.data, COUNT_AT, true)));
}

/* Where the facets end, given that the first `counted` are some. A few odd ones may lie among the rest. */
static size_t find_last_facet(io_bytes content, size_t counted, size_t present) {
    size_t end = counted;
    for (size_t i = counted; i < present && i - end < FACETS_TO_RECOGNISE; i++)
        if (looks_like_facet(facet_at(content, i)) && (i == end || end > counted))
            end = i + 1;
    return end;
}

static bool count_facets(io_context *context, io_bytes content, size_t *count) {
    size_t present = (content.size - FACETS_AT) / FACET;
    *count = declared_count(content);
    if (*count > present && count_is_text(content))
        *count = 0;
    if (*count > present)
        return io_fail_at_byte(
            context, IO_UNREADABLE, content.size,
            "STL: the file is truncated: its header counts %zu facets, and it holds %zu; upload "
            "all of it",
            *count, present);
    /* A program that writes to a stream cannot go back to fill in the count. */
    size_t found = *count ? find_last_facet(content, *count, present) : 0;
    if (*count == 0 && present > 0) {
        io_warn(context, "the STL's header counts no facets, so all %zu that follow were read", present);
        *count = present;
    } else if (found > *count) {
        io_warn(context, "the STL's header counts %zu facets, but %zu follow, and all were read", *count,
                found);
        *count = found;
    } else if (*count < present) {
        io_warn(context, "the STL's header counts %zu facets, and room for %zu more after them was ignored",
                *count, present - *count);
    }
    return io_count(context, *count);
}

/* There are two conventions for five bits a channel. Materialise Magics writes "COLOR=" and the model's colour
 * in the header, has red in the low bits, and clears the flag on a facet with a colour of its own. VisCAM and
 * SolidView have blue in the low bits, and set the flag. MeshLab sets it under either kind of header. */
typedef struct palette {
    bool magics;
    unsigned own_flag;
    fr_color base;
    float levels[32];
} palette;

static unsigned spare_bits(io_bytes content, size_t index) {
    return io_get_little(facet_at(content, index) + SPARE_AT, 2);
}

static fr_color color_of(const palette *colors, unsigned bits) {
    if ((bits & COLOR_FLAG) != colors->own_flag)
        return colors->base;
    float low = colors->levels[bits & 31];
    float high = colors->levels[bits >> 10 & 31];
    return (fr_color){colors->magics ? low : high, colors->levels[bits >> 5 & 31], colors->magics ? high : low,
                      1};
}

/* `any` and `all` are the bits that any facet and that all facets have. */
static palette palette_of(io_bytes content, unsigned any, unsigned all) {
    const uint8_t *tag = memmem(content.data, COUNT_AT - 4, "COLOR=", 6);
    palette colors = {.magics = tag != NULL, .own_flag = COLOR_FLAG, .base = fr_default_appearance.color};
    for (int level = 0; level < 32; level++)
        colors.levels[level] = (float)fr_linear_from_srgb(level / 31.0);
    if (tag) {
        colors.base = fr_color_from_srgb(tag[6] / 255.0, tag[7] / 255.0, tag[8] / 255.0, 1);
        if (any != 0 && (any == all || !(all & COLOR_FLAG)))
            colors.own_flag = 0;
    }
    return colors;
}

static bool read_stl(io_reader *reader) {
    io_bytes content = reader->file.content;
    fr_job *job = &reader->context->job;
    size_t count;
    if (!count_facets(reader->context, content, &count))
        return false;
    unsigned any = 0;
    unsigned all = UINT16_MAX;
    for (size_t i = 0; i < count; i++) {
        any |= spare_bits(content, i);
        all &= spare_bits(content, i);
    }

    palette colors = palette_of(content, any, all);
    bool colored = colors.magics || any & COLOR_FLAG;
    fr_appearance material = fr_default_appearance;
    fr_color *corner_colors = NULL;
    if (colored && any == all)
        material.color = color_of(&colors, all);
    else if (colored && !(corner_colors = fr_arena_alloc(&reader->scratch, job, 3 * count, sizeof(fr_color))))
        return false;
    for (size_t i = 0; corner_colors && i < 3 * count; i++)
        corner_colors[i] = color_of(&colors, spare_bits(content, i / 3));

    float *positions = fr_alloc(job, count, CORNERS);
    if (!positions)
        return false;
    for (size_t i = 0; i < count; i++)
        memcpy(positions + 9 * i, facet_at(content, i) + CORNERS_AT, CORNERS);
    fr_mesh_desc desc = {.vertex_count = 3 * count,
                         .positions = positions,
                         .colors = corner_colors,
                         .triangles.count = count,
                         .smooth_angle = IO_MODEL_SMOOTH_ANGLE};
    fr_placed instance = {.mesh = io_reader_add_mesh(reader, desc, positions)};
    return instance.mesh && io_reader_paint(reader, material, colored && !corner_colors, &instance) &&
           io_reader_add_instance(reader, &instance);
}

const io_model_format io_stl_format = {"stl", true, recognise_exact, read_stl, NULL};
const io_model_format io_inexact_stl_format = {"stl", true, recognise_inexact, read_stl, NULL};
