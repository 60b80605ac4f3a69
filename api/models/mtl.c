#include "models/mtl.h"

#include <math.h>

#include "math/vec.h"
#include "models/scanner.h"
#include "text/encoding.h"

typedef struct texture_statement {
    api_bytes name; /* empty for none */
    double scale[3], offset[3];
    bool clamp;
} texture_statement;

/* What a `newmtl` and the lines after it say. A number that they leave out is NaN. */
typedef struct definition {
    double diffuse[3], specular[3], emissive[3];
    double dissolve, transparency, shininess, roughness, metallic;
    texture_statement diffuse_map, emissive_map;
    bool has_dissolve_map;
} definition;

static const definition EMPTY = {{NAN}, {NAN}, {NAN}, NAN, NAN, NAN, NAN, .metallic = NAN};

bool api_mtl_recognise(api_bytes content) {
    api_text_sample sample;
    api_scanner scanner = api_scanner_of(api_text_peek(content, &sample));
    bool more = api_scan_any_more(&scanner);
    while (more && *scanner.at == '#')
        more = api_scan_next_line(&scanner);
    return api_word_is(api_scan_word(&scanner), "newmtl");
}

static int read_numbers(api_scanner *scanner, double *numbers, int most) {
    int count = 0;
    while (count < most && api_scan_number(scanner, &numbers[count]))
        count++;
    return count;
}

/* One number is a grey. */
static void read_color(api_scanner *scanner, double color[3]) {
    int count = read_numbers(scanner, color, 3);
    if (count == 1)
        color[1] = color[2] = color[0];
    if (count == 0 || count == 2 || !isfinite(color[0] + color[1] + color[2])) {
        api_warn(scanner->context, "MTL: ignored a colour that is not one or three finite numbers");
        color[0] = NAN;
    }
}

/* The name is all that follows the options, since it may hold spaces. */
static texture_statement read_texture(api_scanner *scanner) {
    static const char *const with_word[] = {"-blendu", "-blendv", "-cc",   "-imfchan",    "-texres",
                                            "-bm",     "-boost",  "-type", "-colorspace", NULL};
    texture_statement map = {.scale = {1, 1, 1}};
    for (double unused[3];;) {
        api_scanner before = *scanner;
        api_bytes option = api_scan_word(scanner);
        if (api_word_is(option, "-s")) {
            read_numbers(scanner, map.scale, 3);
        } else if (api_word_is(option, "-o")) {
            read_numbers(scanner, map.offset, 3);
        } else if (api_word_is(option, "-t") || api_word_is(option, "-mm")) {
            read_numbers(scanner, unused, 3);
        } else if (api_word_is(option, "-clamp")) {
            map.clamp = api_word_is(api_scan_word(scanner), "on");
        } else if (api_word_among(option, with_word) >= 0) {
            api_scan_word(scanner);
        } else {
            *scanner = before;
            map.name = api_unquoted(api_scan_rest(scanner));
            return map;
        }
    }
}

static void read_statement(api_scanner *scanner, api_bytes keyword, definition *d) {
    if (api_word_is(keyword, "kd"))
        read_color(scanner, d->diffuse);
    else if (api_word_is(keyword, "ks"))
        read_color(scanner, d->specular);
    else if (api_word_is(keyword, "ke"))
        read_color(scanner, d->emissive);
    else if (api_word_is(keyword, "d"))
        api_scan_number(scanner, &d->dissolve);
    else if (api_word_is(keyword, "tr"))
        api_scan_number(scanner, &d->transparency);
    else if (api_word_is(keyword, "ns"))
        api_scan_number(scanner, &d->shininess);
    else if (api_word_is(keyword, "pr"))
        api_scan_number(scanner, &d->roughness);
    else if (api_word_is(keyword, "pm"))
        api_scan_number(scanner, &d->metallic);
    else if (api_word_is(keyword, "map_kd"))
        d->diffuse_map = read_texture(scanner);
    else if (api_word_is(keyword, "map_ke"))
        d->emissive_map = read_texture(scanner);
    else if (api_word_is(keyword, "map_d"))
        d->has_dissolve_map = true;
}

static bool load_map(api_reader *reader, const api_file *file, const texture_statement *given, fr_map *map) {
    if (!given->name.size)
        return true;
    /* The options apply where v runs up, and ours runs down. */
    const double *scale = given->scale;
    const double *offset = given->offset;
    *map = (fr_map){.transformed =
                        (scale[0] != 1 || scale[1] != 1 || offset[0] != 0 || offset[1] != 0) &&
                        isfinite((float)(fabs(scale[0]) + fabs(scale[1]) + fabs(offset[0]) + fabs(offset[1]))),
                    .transform = {{(float)scale[0], 0, (float)offset[0]},
                                  {0, (float)scale[1], (float)(1 - scale[1] - offset[1])}}};
    map->wrap_u = map->wrap_v = given->clamp ? FR_WRAP_CLAMP : FR_WRAP_REPEAT;
    return api_reader_side_texture(reader, file->name, given->name, FR_TEXTURE_COLOR, &map->texture);
}

static bool is_lit(const double color[3]) {
    return color[0] + color[1] + color[2] > 0;
}

/* `d` wins over `Tr`, which programs write in both senses. `Tr 1` alone is from one that means opaque. */
static float opacity_of(const definition *d) {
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

static bool apply(api_reader *reader, const api_file *file, const definition *d, api_soup_part *part) {
    fr_material *material = &part->material;
    if (!load_map(reader, file, &d->diffuse_map, &material->color_map) ||
        !load_map(reader, file, &d->emissive_map, &material->emissive_map))
        return false;
    /* Maya writes a black Kd where a texture takes its place. */
    part->own_color = d->diffuse_map.name.size ? is_lit(d->diffuse) : !isnan(d->diffuse[0]);
    if (part->own_color) {
        double scale = FR_MAX(FR_MAX(d->diffuse[0], d->diffuse[1]), d->diffuse[2]) >= 2 ? 255 : 1;
        material->color =
            fr_color_from_srgb(d->diffuse[0] / scale, d->diffuse[1] / scale, d->diffuse[2] / scale, 1);
    }
    material->color.a = opacity_of(d);
    if (material->color.a == 0)
        api_warn(reader->context, "MTL: a material has \"d 0\", which makes it invisible");
    if (material->color_map.texture)
        material->alpha_mode = d->has_dissolve_map ? FR_ALPHA_BLEND : FR_ALPHA_MASK;
    material->roughness = roughness_of(d, material->roughness);
    material->metallic = (float)fr_clamp(d->metallic, 0, 1);
    fr_color glow = {0};
    if (is_lit(d->emissive) && !d->emissive_map.name.size)
        glow = fr_color_from_srgb(d->emissive[0], d->emissive[1], d->emissive[2], 1);
    else if (material->emissive_map.texture)
        glow = (fr_color){1, 1, 1, 1};
    memcpy(material->emissive, &glow, sizeof material->emissive);
    return true;
}

bool api_mtl_read(api_reader *reader, const api_file *file, api_map *wanted) {
    api_scanner scanner;
    if (!api_scan_begin(&scanner, reader->context, &reader->scratch, "MTL", file->content))
        return false;
    api_soup_part *part = NULL;
    definition current = EMPTY;
    for (bool more = api_scan_any_more(&scanner); more; more = api_scan_next_line(&scanner)) {
        if (!api_scan_check(&scanner))
            return false;
        api_bytes keyword = api_scan_word(&scanner);
        if (api_word_is(keyword, "newmtl")) {
            void **slot =
                api_map_slot(wanted, &reader->scratch, &reader->context->job, api_scan_rest(&scanner));
            if (!slot || (part && !apply(reader, file, &current, part)))
                return false;
            part = *slot;
            *slot = NULL;
            current = EMPTY;
        } else if (part) {
            read_statement(&scanner, keyword, &current);
        }
    }
    return !part || apply(reader, file, &current, part);
}

bool api_mtl_references(api_reader *reader, api_reference_visitor *visit, void *user) {
    api_scanner scanner;
    if (!api_scan_begin(&scanner, reader->context, &reader->scratch, "MTL", reader->file.content))
        return false;
    for (bool more = api_scan_any_more(&scanner); more; more = api_scan_next_line(&scanner)) {
        api_bytes keyword = api_scan_word(&scanner);
        if (!api_word_is(keyword, "map_kd") && !api_word_is(keyword, "map_ke"))
            continue;
        api_bytes name = read_texture(&scanner).name;
        if (name.size && !visit(user, name))
            return false;
    }
    return true;
}
