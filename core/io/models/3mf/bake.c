#include "io/models/3mf/bake.h"

#include <math.h>

#include "io/prepare.h"
#include "math/srgb.h"
#include "math/vec.h"

/* The sRGB byte whose linear value is nearest. A search is several times quicker than the curve. */
static uint8_t encode(const float *from_byte, float linear) {
    int byte = 0;
    for (int step = 128; step > 0; step /= 2)
        byte += from_byte[byte + step - 1] + from_byte[byte + step] <= 2 * linear ? step : 0;
    return (uint8_t)byte;
}

bool io_3mf_bake(fr_job *job, const io_3mf_stack *stack, const io_3mf_region *region, const fr_image *image,
                 bool *translucent) {
    const float *from_byte = fr_linear_from_byte();
    fr_vec2 a = fr_sub2(region->corners[1], region->corners[0]);
    fr_vec2 b = fr_sub2(region->corners[2], region->corners[0]);
    double per_area = 1 / (a.x * b.y - a.y * b.x);
    size_t unchecked = 0; /* samples */
    for (int y = 0; y < region->height; y++) {
        uint8_t *texel =
            image->pixels + 4 * ((size_t)(region->y + y) * (size_t)image->width + (size_t)region->x);
        for (int x = 0; x < region->width; x++, texel += 4) {
            fr_vec2 p = fr_sub2((fr_vec2){x + 0.5, y + 0.5}, region->corners[0]);
            fr_color color = io_3mf_blend(
                stack, (fr_vec2){(p.x * b.y - p.y * b.x) * per_area, (a.x * p.y - a.y * p.x) * per_area});
            texel[0] = encode(from_byte, color.r);
            texel[1] = encode(from_byte, color.g);
            texel[2] = encode(from_byte, color.b);
            texel[3] = (uint8_t)lroundf(color.a * 255);
            *translucent |= texel[3] != 255;
            unchecked += stack->count;
            if (unchecked >= 1 << 16) {
                if (!fr_job_check(job))
                    return false;
                unchecked = 0;
            }
        }
    }
    return fr_job_check(job);
}

static bool lies_on(const io_3mf_layer *layer, const io_3mf_layer *lead) {
    const fr_map *own = &layer->texture->map;
    const fr_map *led = &lead->texture->map;
    for (int i = 0; i < 3; i++) {
        fr_vec2 uv = layer->uvs[i];
        if (uv.x != lead->uvs[i].x || uv.y != lead->uvs[i].y || !io_3mf_texture_covers(layer->texture, uv) ||
            (own->wrap_u != led->wrap_u && (uv.x < 0 || uv.x > 1)) ||
            (own->wrap_v != led->wrap_v && (uv.y < 0 || uv.y > 1)))
            return false;
    }
    return own->filter == led->filter;
}

bool io_3mf_plan_sheet(const io_3mf_stack *stack, io_3mf_sheet *sheet) {
    *sheet = (io_3mf_sheet){0};
    const io_3mf_layer *lead = NULL;
    const io_3mf_layer *end = stack->layers + stack->count;
    for (const io_3mf_layer *layer = stack->layers; layer < end; layer++) {
        if (!layer->texture) {
            if (!io_3mf_is_uniform(layer))
                return false;
            continue;
        }
        lead = lead ? lead : layer;
        if (!lies_on(layer, lead))
            return false;
        sheet->width = FR_MAX(sheet->width, layer->texture->image.width);
        sheet->height = FR_MAX(sheet->height, layer->texture->image.height);
    }
    if (!lead)
        return false;
    sheet->lead = (size_t)(lead - stack->layers);
    sheet->map = lead->texture->map;
    /* The edges of unfiltered texels must fall on the sheet's. */
    for (const io_3mf_layer *layer = stack->layers; sheet->map.filter == FR_FILTER_NEAREST && layer < end;
         layer++)
        if (layer->texture &&
            (sheet->width % layer->texture->image.width || sheet->height % layer->texture->image.height))
            return false;
    return true;
}

bool io_3mf_bake_sheet(io_reader *reader, const io_3mf_stack *stack, io_3mf_sheet *sheet) {
    fr_job *job = &reader->context->job;
    io_3mf_stack whole = *stack;
    if (!(whole.layers = io_reader_alloc(reader, stack->count, sizeof *whole.layers)))
        return false;
    for (size_t i = 0; i < stack->count; i++) {
        whole.layers[i] = stack->layers[i];
        memcpy(whole.layers[i].uvs, (const fr_vec2[]){{0, 0}, {1, 0}, {0, 1}}, sizeof(fr_vec2[3]));
    }
    fr_image image = {sheet->width, sheet->height,
                      fr_alloc(job, (size_t)sheet->width * (size_t)sheet->height, 4)};
    io_3mf_region region = {0, 0, image.width, image.height, {{0, 0}, {image.width, 0}, {0, image.height}}};
    bool ok = image.pixels && io_3mf_bake(job, &whole, &region, &image, &sheet->translucent);
    sheet->map.texture = ok ? io_texture_create(reader->context, &image, FR_TEXTURE_COLOR) : NULL;
    fr_free(image.pixels);
    return sheet->map.texture != NULL;
}
