#include "io/models/3mf/layers.h"

#include <math.h>

#include "math/vec.h"

static float between(float a, float b, float c, fr_vec2 place) {
    return (float)fr_clamp(a + place.x * (b - a) + place.y * (c - a), 0, 1);
}

static fr_color gradient(const fr_color c[3], fr_vec2 place) {
    return (fr_color){between(c[0].r, c[1].r, c[2].r, place), between(c[0].g, c[1].g, c[2].g, place),
                      between(c[0].b, c[1].b, c[2].b, place), between(c[0].a, c[1].a, c[2].a, place)};
}

/* False where the layer does not reach. */
static bool sample(const io_3mf_layer *layer, fr_vec2 place, fr_color *color) {
    if (!layer->texture) {
        *color = gradient(layer->colors, place);
        return true;
    }
    fr_vec2 uv = io_3mf_interpolate(layer->uvs, place);
    *color = io_3mf_sample(layer->texture, uv);
    return io_3mf_texture_covers(layer->texture, uv);
}

static fr_color mix(fr_color top, fr_color under) {
    float rest = 1 - top.a;
    return (fr_color){top.r * top.a + under.r * rest, top.g * top.a + under.g * rest,
                      top.b * top.a + under.b * rest, top.a + under.a * rest};
}

static fr_color multiply(fr_color top, fr_color under) {
    return (fr_color){top.r * under.r, top.g * under.g, top.b * under.b, top.a * under.a};
}

/* A mix, in which a translucent material gives only as much of its colour as it has opacity. */
static fr_color coat(fr_color top, fr_color material) {
    if (material.a == 1) {
        top = mix(top, material);
        return (fr_color){top.r, top.g, top.b, 1};
    }
    float alpha = material.a;
    fr_color sum = mix(top, multiply(material, (fr_color){alpha, alpha, alpha, 1}));
    return (fr_color){sum.r / sum.a, sum.g / sum.a, sum.b / sum.a, sum.a};
}

/* The layers on a material are accumulated by themselves, with their alpha, and then laid on it. */
fr_color io_3mf_blend(const io_3mf_stack *stack, fr_vec2 place) {
    const io_3mf_layer *layers = stack->layers;
    size_t first = stack->on_material;
    if (first == stack->count)
        return layers[0].colors[0];
    fr_color sum;
    if (!sample(&layers[first], place, &sum))
        sum = stack->on_material ? (fr_color){sum.r, sum.g, sum.b, 0} : stack->bare;
    else if (layers[first].multiply || !stack->on_material)
        sum.a = 1;
    for (size_t i = first + 1; i < stack->count; i++) {
        fr_color color;
        if (sample(&layers[i], place, &color))
            sum = layers[i].multiply ? multiply(color, sum) : mix(color, sum);
    }
    return stack->on_material ? coat(sum, layers[0].colors[0]) : (fr_color){sum.r, sum.g, sum.b, 1};
}

static float distance(fr_color a, fr_color b) {
    return fabsf(a.r - b.r) + fabsf(a.g - b.g) + fabsf(a.b - b.b) + fabsf(a.a - b.a);
}

bool io_3mf_is_uniform(const io_3mf_layer *layer) {
    return distance(layer->colors[0], layer->colors[1]) == 0 &&
           distance(layer->colors[0], layer->colors[2]) == 0;
}

bool io_3mf_blends_linearly(const io_3mf_stack *stack) {
    static const fr_vec2 inside[] = {{0.5, 0}, {0, 0.5}, {0.5, 0.5}, {0.25, 0.25}};
    const fr_color corners[] = {io_3mf_blend(stack, (fr_vec2){0, 0}), io_3mf_blend(stack, (fr_vec2){1, 0}),
                                io_3mf_blend(stack, (fr_vec2){0, 1})};
    for (size_t i = 0; i < FR_COUNT(inside); i++)
        if (distance(io_3mf_blend(stack, inside[i]), gradient(corners, inside[i])) > 1.0F / 1024)
            return false;
    return true;
}
