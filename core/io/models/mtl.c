#include "io/models/mtl.h"

#include <math.h>

#include "io/models/dissolve.h"
#include "io/models/scanner.h"
#include "io/text/encoding.h"
#include "math/vec.h"

/* What a `newmtl` and the lines after it say. A number that they leave out is NaN. */
typedef struct definition {
    double diffuse[3], specular[3], emissive[3];
    double dissolve, transparency, shininess, roughness, metallic;
    io_mtl_map diffuse_map, emissive_map, dissolve_map;
} definition;

static const definition EMPTY = {{NAN}, {NAN}, {NAN}, NAN, NAN, NAN, NAN, .metallic = NAN};

bool io_mtl_recognise(io_bytes content) {
    io_text_sample sample;
    io_scanner scanner = io_scanner_of(io_text_peek(content, &sample));
    bool more = io_scan_any_more(&scanner);
    while (more && *scanner.at == '#')
        more = io_scan_next_line(&scanner);
    return io_word_is(io_scan_word(&scanner), "newmtl");
}

static int read_numbers(io_scanner *scanner, double *numbers, int most) {
    int count = 0;
    while (count < most && io_scan_number(scanner, &numbers[count]))
        count++;
    return count;
}

/* One number is a grey. */
static void read_color(io_scanner *scanner, double color[3]) {
    int count = read_numbers(scanner, color, 3);
    if (count == 1)
        color[1] = color[2] = color[0];
    if (count == 0 || count == 2 || !isfinite(color[0] + color[1] + color[2])) {
        io_warn(scanner->context, "MTL: ignored a colour that is not one or three finite numbers");
        color[0] = NAN;
    }
}

/* The name is all that follows the options, since it may hold spaces. */
static io_mtl_map read_texture(io_scanner *scanner) {
    static const char *const with_word[] = {"-blendu", "-blendv", "-cc",         "-texres", "-bm",
                                            "-boost",  "-type",   "-colorspace", NULL};
    io_mtl_map map = {.scale = {1, 1, 1}, .range = {0, 1}};
    for (double unused[3];;) {
        io_scanner before = *scanner;
        io_bytes option = io_scan_word(scanner);
        if (io_word_is(option, "-s")) {
            read_numbers(scanner, map.scale, 3);
        } else if (io_word_is(option, "-o")) {
            read_numbers(scanner, map.offset, 3);
        } else if (io_word_is(option, "-mm")) {
            read_numbers(scanner, map.range, 2);
        } else if (io_word_is(option, "-imfchan")) {
            io_bytes channel = io_scan_word(scanner);
            map.channel = (char)(channel.size ? channel.data[0] | 0x20 : 0);
        } else if (io_word_is(option, "-t")) {
            read_numbers(scanner, unused, 3);
        } else if (io_word_is(option, "-clamp")) {
            map.clamp = io_word_is(io_scan_word(scanner), "on");
        } else if (io_word_among(option, with_word) >= 0) {
            io_scan_word(scanner);
        } else {
            *scanner = before;
            map.name = io_unquoted(io_scan_rest(scanner));
            return map;
        }
    }
}

static void read_dissolve(io_scanner *scanner, double *dissolve) {
    if (!io_scan_number(scanner, dissolve) && io_word_is(io_scan_word(scanner), "-halo"))
        io_scan_number(scanner, dissolve);
}

static void read_statement(io_scanner *scanner, io_bytes keyword, definition *d) {
    if (io_word_is(keyword, "kd"))
        read_color(scanner, d->diffuse);
    else if (io_word_is(keyword, "ks"))
        read_color(scanner, d->specular);
    else if (io_word_is(keyword, "ke"))
        read_color(scanner, d->emissive);
    else if (io_word_is(keyword, "d"))
        read_dissolve(scanner, &d->dissolve);
    else if (io_word_is(keyword, "tr"))
        io_scan_number(scanner, &d->transparency);
    else if (io_word_is(keyword, "ns"))
        io_scan_number(scanner, &d->shininess);
    else if (io_word_is(keyword, "pr"))
        io_scan_number(scanner, &d->roughness);
    else if (io_word_is(keyword, "pm"))
        io_scan_number(scanner, &d->metallic);
    else if (io_word_is(keyword, "map_kd"))
        d->diffuse_map = read_texture(scanner);
    else if (io_word_is(keyword, "map_ke"))
        d->emissive_map = read_texture(scanner);
    else if (io_word_is(keyword, "map_d"))
        d->dissolve_map = read_texture(scanner);
}

static void place_map(const io_mtl_map *given, fr_map *map) {
    /* The options apply where v runs up, and ours runs down. */
    const double *scale = given->scale;
    const double *offset = given->offset;
    *map = (fr_map){.transformed =
                        (scale[0] != 1 || scale[1] != 1 || offset[0] != 0 || offset[1] != 0) &&
                        isfinite((float)(fabs(scale[0]) + fabs(scale[1]) + fabs(offset[0]) + fabs(offset[1]))),
                    .transform = {{(float)scale[0], 0, (float)offset[0]},
                                  {0, (float)scale[1], (float)(1 - scale[1] - offset[1])}}};
    map->wrap_u = map->wrap_v = given->clamp ? FR_WRAP_CLAMP : FR_WRAP_REPEAT;
}

static bool load_map(io_reader *reader, const io_file *file, const io_mtl_map *given, fr_map *map) {
    if (!given->name.size)
        return true;
    place_map(given, map);
    return io_reader_side_texture(reader, file->name, given->name, FR_TEXTURE_COLOR, &map->texture);
}

static bool load_color_map(io_reader *reader, const io_file *file, const definition *d, fr_map *map) {
    const io_mtl_map *color = &d->diffuse_map;
    const io_mtl_map *mask = &d->dissolve_map;
    const fr_texture *merged = NULL;
    if (mask->name.size && !io_dissolve_texture(reader, file->name, color, mask, &merged))
        return false;
    if (!merged)
        return load_map(reader, file, color, map);
    place_map(color->name.size ? color : mask, map);
    map->transformed &= !color->name.size || io_mtl_maps_align(color, mask);
    map->texture = merged;
    return true;
}

/* The program that wrote a file, where that changes what the file means. */
typedef enum exporter { ANY_EXPORTER, BLENDER_OR_MAX, SKETCHUP } exporter;

static exporter exporter_of(io_bytes text) {
    io_scanner scanner = io_scanner_of(text);
    for (bool more = io_scan_any_more(&scanner); more && *scanner.at == '#';
         more = io_scan_next_line(&scanner)) {
        scanner.at++;
        io_bytes word = io_scan_word(&scanner);
        if (io_word_is(word, "blender") || io_word_is(word, "blender3d") || io_word_is(word, "3ds"))
            return BLENDER_OR_MAX;
        if (io_word_is(word, "exported") && io_word_is(io_scan_word(&scanner), "from") &&
            io_bytes_start_with(io_scan_word(&scanner), "SketchUp"))
            return SKETCHUP;
    }
    return ANY_EXPORTER;
}

/* By the format, Kd multiplies map_Kd. But in most programs a texture replaces the colour, and they export the
 * unused grey all the same. SketchUp writes the texture's mean colour. */
static bool is_placeholder(const double color[3], exporter writer) {
    /* Blender, Blender before 2.8, 3ds Max, MeshLab */
    static const double defaults[] = {0.8, 0.64, 0.588, 0.753};
    bool grey = color[0] == color[1] && color[0] == color[2];
    for (size_t i = 0; grey && i < FR_COUNT(defaults); i++)
        if (fabs(color[0] - defaults[i]) < 0.0005)
            return true;
    return writer == SKETCHUP || (grey && writer == BLENDER_OR_MAX);
}

static bool is_lit(const double color[3]) {
    return color[0] + color[1] + color[2] > 0;
}

/* `d` wins over `Tr`, which programs write in both senses. `Tr 1` alone is from one that means opaque. */
static float opacity_of(const definition *d) {
    /* Blender before 2.8 needed an alpha of 0 for a texture to set it. */
    if (d->dissolve == 0 && d->dissolve_map.name.size)
        return 1;
    if (isfinite(d->dissolve))
        return (float)fr_clamp(d->dissolve, 0, 1);
    return d->transparency > 0 && d->transparency < 1 ? (float)(1 - d->transparency) : 1;
}

/* A Blinn-Phong exponent n matches a microfacet alpha of sqrt(2 / (n + 2)) (Walter et al., 2007). */
static float roughness_of(const definition *d, float otherwise) {
    if (isfinite(d->roughness))
        return (float)fr_clamp(d->roughness, 0, 1);
    if (!isnan(d->specular[0]) && !is_lit(d->specular))
        return 1;
    return d->shininess >= 0 ? (float)fr_clamp(sqrt(sqrt(2 / (d->shininess + 2))), 0.2, 1) : otherwise;
}

static bool apply(io_reader *reader, const io_file *file, exporter writer, const definition *d,
                  io_builder_part *part) {
    fr_appearance *material = &part->material;
    if (!load_color_map(reader, file, d, &material->maps[FR_SLOT_COLOR]) ||
        !load_map(reader, file, &d->emissive_map, &material->maps[FR_SLOT_EMISSIVE]))
        return false;
    /* Maya writes a black Kd where a texture takes its place. */
    part->own_color = d->diffuse_map.name.size ? is_lit(d->diffuse) : !isnan(d->diffuse[0]);
    if (part->own_color) {
        double scale = FR_MAX(FR_MAX(d->diffuse[0], d->diffuse[1]), d->diffuse[2]) >= 2 ? 255 : 1;
        material->color =
            fr_color_from_srgb(d->diffuse[0] / scale, d->diffuse[1] / scale, d->diffuse[2] / scale, 1);
    }
    /* A texture of opacity alone must not turn the default grey white. */
    if (material->maps[FR_SLOT_COLOR].texture)
        part->own_color = !d->diffuse_map.name.size || (part->own_color && !is_placeholder(d->diffuse, writer));
    material->color.a = opacity_of(d);
    if (material->color.a == 0)
        io_warn(reader->context, "MTL: a material has \"d 0\", which makes it invisible");
    if (material->maps[FR_SLOT_COLOR].texture)
        material->alpha_mode = d->dissolve_map.name.size ? FR_ALPHA_BLEND : FR_ALPHA_MASK;
    material->roughness = roughness_of(d, material->roughness);
    material->metallic = (float)fr_clamp(d->metallic, 0, 1);
    fr_color glow = {0};
    if (is_lit(d->emissive) && !d->emissive_map.name.size)
        glow = fr_color_from_srgb(d->emissive[0], d->emissive[1], d->emissive[2], 1);
    else if (material->maps[FR_SLOT_EMISSIVE].texture)
        glow = (fr_color){1, 1, 1, 1};
    memcpy(material->emissive, &glow, sizeof material->emissive);
    return true;
}

bool io_mtl_read(io_reader *reader, const io_file *file, io_map *wanted) {
    io_scanner scanner;
    if (!io_scan_begin(&scanner, reader->context, &reader->scratch, "MTL", file->content))
        return false;
    exporter writer = exporter_of(scanner.text);
    io_builder_part *part = NULL;
    definition current = EMPTY;
    for (bool more = io_scan_any_more(&scanner); more; more = io_scan_next_line(&scanner)) {
        if (!io_scan_check(&scanner))
            return false;
        io_bytes keyword = io_scan_word(&scanner);
        if (io_word_is(keyword, "newmtl")) {
            void **slot = io_map_slot(wanted, &reader->scratch, &reader->context->job, io_scan_rest(&scanner));
            if (!slot || (part && !apply(reader, file, writer, &current, part)))
                return false;
            part = *slot;
            *slot = NULL;
            current = EMPTY;
        } else if (part) {
            read_statement(&scanner, keyword, &current);
        }
    }
    return !part || apply(reader, file, writer, &current, part);
}

bool io_mtl_defines_any(io_reader *reader, const io_file *file, const io_map *wanted, bool *defines) {
    io_scanner scanner;
    if (!io_scan_begin(&scanner, reader->context, &reader->scratch, "MTL", file->content))
        return false;
    *defines = false;
    for (bool more = io_scan_any_more(&scanner); more && !*defines; more = io_scan_next_line(&scanner)) {
        if (!io_scan_check(&scanner))
            return false;
        *defines = io_word_is(io_scan_word(&scanner), "newmtl") && io_map_find(wanted, io_scan_rest(&scanner));
    }
    return true;
}

bool io_mtl_references(io_reader *reader, io_reference_visitor *visit, void *user) {
    io_scanner scanner;
    if (!io_scan_begin(&scanner, reader->context, &reader->scratch, "MTL", reader->file.content))
        return false;
    for (bool more = io_scan_any_more(&scanner); more; more = io_scan_next_line(&scanner)) {
        io_bytes keyword = io_scan_word(&scanner);
        if (!io_word_is(keyword, "map_kd") && !io_word_is(keyword, "map_ke") && !io_word_is(keyword, "map_d"))
            continue;
        io_bytes name = read_texture(&scanner).name;
        if (name.size && !visit(user, name))
            return false;
    }
    return true;
}
