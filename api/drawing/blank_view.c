#include "drawing/blank_view.h"

#include <stdlib.h>

#include "drawing/compose.h"
#include "drawing/darkness.h"
#include "scene/marks.h"

enum {
    UNSEEN = 2,     /* a difference between sRGB bytes */
    BLACK = 8,      /* the greatest byte that passes for it */
    ENOUGH_LIT = 16 /* pixels */
};

typedef struct scan {
    const fr_target *canvas;
    fr_rect rect;
    const uint8_t *background;
    size_t black, lit;
} scan;

static const uint8_t *pixel_at(const scan *s, int x, int y) {
    const uint8_t *pixels = s->canvas->arrays[FR_OUTPUT_COLOR];
    return pixels + 4 * ((size_t)(s->rect.y + y) * s->canvas->width + s->rect.x + x);
}

static bool is_background(const scan *s, const uint8_t *pixel) {
    if (memcmp(pixel, s->background, 4) == 0)
        return true;
    bool alike = true;
    for (int channel = s->background[3] ? 0 : 3; channel < 4; channel++)
        alike &= abs(pixel[channel] - s->background[channel]) <= UNSEEN;
    return alike;
}

static bool is_black(const uint8_t *pixel) {
    return pixel[0] <= BLACK && pixel[1] <= BLACK && pixel[2] <= BLACK;
}

/* Antialiasing mixes the outline of a black shape with the background. */
static bool borders_black(const scan *s, int x, int y) {
    for (int row = FR_MAX(y - 1, 0); row <= FR_MIN(y + 1, s->rect.height - 1); row++)
        for (int column = FR_MAX(x - 1, 0); column <= FR_MIN(x + 1, s->rect.width - 1); column++)
            if (is_black(pixel_at(s, column, row)) && !is_background(s, pixel_at(s, column, row)))
                return true;
    return false;
}

static void scan_row(scan *s, int y) {
    const uint8_t *row = pixel_at(s, 0, y);
    if (is_background(s, row) && memcmp(row, row + 4, 4 * ((size_t)s->rect.width - 1)) == 0)
        return;
    for (int x = 0; x < s->rect.width && s->lit < ENOUGH_LIT; x++) {
        const uint8_t *pixel = row + (size_t)4 * x;
        if (is_background(s, pixel))
            continue;
        if (is_black(pixel))
            s->black++;
        else
            s->lit += !borders_black(s, x, y);
    }
}

api_impression api_judge_view(const fr_target *canvas, fr_rect viewport, const uint8_t background[4]) {
    scan s = {canvas, api_canvas_clip(canvas, viewport), .background = background};
    if (!canvas->arrays[FR_OUTPUT_COLOR] || s.rect.width == 0)
        return API_SEEMS_FINE;
    for (int i = 0; i < s.rect.height && s.lit < ENOUGH_LIT; i++)
        scan_row(&s, s.rect.height / 2 + (i % 2 ? -(i + 1) / 2 : i / 2));
    if (s.black + s.lit == 0)
        return API_SEEMS_BLANK;
    return s.lit < ENOUGH_LIT && s.black > ENOUGH_LIT * s.lit ? API_SEEMS_BLACK : API_SEEMS_FINE;
}

static const char *blame_colors(const fr_snapshot *scene, const uint8_t background[4]) {
    bool marks = false;
    for (size_t i = 0; i < scene->instance_count; i++)
        marks |= fr_instance_marking(&scene->instances[i]) != FR_MARKS_NOTHING;
    return marks && background[3]
               ? "what is drawn has the background's colour, or is transparent; change `background` or `color`"
               : "what is drawn is transparent; raise its alpha";
}

void api_warn_of_blank_views(io_context *context, const api_plan *plan, const api_tally *blank_views,
                             const api_tally *black_views) {
    size_t first_blank = blank_views->first;
    size_t first_black = black_views->first;
    size_t view = FR_MIN(first_blank, first_black);
    if (view == SIZE_MAX)
        return;
    bool own = plan->view_backgrounds && plan->view_backgrounds[view].given;
    const uint8_t *background = own ? plan->view_backgrounds[view].color : plan->background.color;
    bool black = view == first_black || (background[3] && is_black(background));
    const char *why = black ? api_blame_lights(context, &plan->scene) : NULL;
    const char *fault = why ? "black" : "blank";
    if (!why && view == first_blank)
        why = blame_colors(&plan->scene, background);
    if (why && plan->view_count == 1)
        io_warn(context, "the picture is %s: %s", fault, why);
    else if (why)
        io_warn(context, "%s %zu is %s: %s", plan->spec.batch ? "frame" : "view", view, fault, why);
}
