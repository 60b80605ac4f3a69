/* The studio look's colour output. It goes as the plain one's does, but glass lets each of red, green and blue
 * through by a share of its own. */
#ifndef FR_RENDER_STUDIO_RESOLVE_H
#define FR_RENDER_STUDIO_RESOLVE_H

#include "render/resolve/transparency.h"
#include "render/studio/backdrop.h"
#include "render/studio/fragments.h"

typedef struct studio_band {
    int top, bottom;
    quad sums[BAND_PIXELS]; /* premultiplied, and the alpha if nothing is transparent */
    /* Only with transparent fragments: */
    quad *colors, *filters; /* by tag: what each adds, and what it lets through */
    const uint32_t *tags;   /* see shade_transparent */
    quad *transmittance;    /* for each sample of each pixel; 0 once an opaque surface has taken it */
} studio_band;

static void keep_layers(tile *t, batch *b, void *user) {
    studio_band *rows = user;
    shaded out[BATCH_VECTORS];
    shade_in_studio(b, t->plan, out);
    quad colors[BATCH_FRAGMENTS];
    quad filters[BATCH_FRAGMENTS];
    for (int i = 0; i < b->vectors; i++) {
        vfloat alpha = v_clamp(b->surfaces[i].base[3], 0, 1);
        if (b->draw->solid_glass)
            alpha = b->draw->material->alpha_mode == FR_ALPHA_MASK
                        ? v_select(alpha >= b->draw->alpha_cutoff, v_splat(1), v_splat(0))
                        : v_splat(1);
        store_radiance(colors + i * FR_LANES, v3_scale(out[i].color, alpha));
        store_radiance(filters + i * FR_LANES, v3_add_scaled(v3_all(1 - alpha), out[i].transmitted, alpha));
    }
    for (int i = 0; i < b->count; i++) {
        rows->colors[b->tag[i]] = colors[i];
        rows->filters[b->tag[i]] = filters[i];
    }
}

static void blend_layers(tile *t, studio_band *rows) {
    int samples = t->plan->color_samples;
    const a_buffer *a = &t->transparent;
    sort_transparent(t, rows->top, rows->bottom);
    for (int y = rows->top; y < rows->bottom; y++)
        for (int x = t->busy.left; x < t->busy.right; x++) {
            int pixel = (y - rows->top) * FR_MAX_TILE_WIDTH + x;
            for (int sample = 0; sample < samples; sample++) {
                quad transmittance = (quad){1, 1, 1, 0} / (float)samples;
                for (uint32_t node = a->heads[key_index(t, sample, x, y)]; node; node = a->next[node]) {
                    uint32_t tag = rows->tags ? rows->tags[node] : node;
                    rows->sums[pixel] += transmittance * rows->colors[tag];
                    transmittance *= rows->filters[tag];
                }
                rows->transmittance[pixel * samples + sample] = transmittance;
            }
        }
}

static void add_opaque(tile *t, batch *b, void *user) {
    studio_band *rows = user;
    shaded out[BATCH_VECTORS];
    shade_in_studio(b, t->plan, out);
    int samples = t->plan->color_samples;
    quad colors[BATCH_FRAGMENTS];
    uint32_t indices[BATCH_FRAGMENTS];
    for (int at = 0; at < b->count; at += FR_LANES) {
        vi_store(indices + at, pixel_indices(b->place + at, FR_MAX_TILE_WIDTH) - rows->top * FR_MAX_TILE_WIDTH);
        vfloat share =
            rows->transmittance ? v_splat(1) : v_from_int(vi_load(b->tag + at) >> COUNT_SHIFT) / (float)samples;
        v3 color = v3_scale(out[at / FR_LANES].color, share);
        v_to_rows(colors + at, color.x, color.y, color.z, share);
    }
    for (int i = 0; i < b->count; i++) {
        if (!rows->transmittance)
            rows->sums[indices[i]] += colors[i];
        for (uint32_t own = rows->transmittance ? b->tag[i] & 0xffff : 0; own; own &= own - 1) {
            quad *transmittance = &rows->transmittance[indices[i] * samples + __builtin_ctz(own)];
            rows->sums[indices[i]] += colors[i] * *transmittance;
            *transmittance = (quad){0};
        }
    }
}

/* One alpha cannot say what tinted glass does to the background. So the alpha is that of the channel that it
 * blocks most, and what the others let through becomes its colour: of the background, or of white where that is
 * transparent. */
static void close_layers(const tile *t, studio_band *rows) {
    int samples = t->plan->color_samples;
    const float *linear = fr_linear_from_byte();
    const uint8_t *frame = t->plan->frame->arrays[FR_OUTPUT_COLOR];
    for (int y = rows->top; y < rows->bottom; y++)
        for (int x = t->busy.left; x < t->busy.right; x++) {
            int pixel = (y - rows->top) * FR_MAX_TILE_WIDTH + x;
            quad through = {0};
            for (int sample = 0; sample < samples; sample++)
                through += rows->transmittance[pixel * samples + sample];
            const uint8_t *bytes = frame + 4 * frame_index(t, x, y);
            quad behind = 1 + ((quad){linear[bytes[0]], linear[bytes[1]], linear[bytes[2]], 0} - 1) *
                                  ((float)bytes[3] / 255);
            float least = FR_MIN(FR_MIN(through[0], through[1]), through[2]);
            quad sum = rows->sums[pixel] + (through - least) * behind;
            float brightest = FR_MIN(FR_MAX(FR_MAX(sum[0], sum[1]), sum[2]), 1);
            sum[3] = FR_MAX(1 - least, brightest); /* a highlight on clear glass needs an alpha to show by */
            rows->sums[pixel] = sum;
        }
}

static bool begin_layers(tile *t, studio_band *rows) {
    rows->transmittance = NULL;
    if (!has_transparent(t))
        return true;
    size_t count = t->transparent.count;
    return (rows->transmittance =
                fr_arena_alloc(t->scratch, t->job, BAND_PIXELS, t->plan->color_samples * sizeof(quad))) &&
           (rows->colors = fr_arena_alloc(t->scratch, t->job, count, sizeof(quad))) &&
           (rows->filters = fr_arena_alloc(t->scratch, t->job, count, sizeof(quad))) &&
           shade_transparent(t, (pass){begin_studio_shading, keep_layers, rows}, &rows->tags);
}

static bool resolve_in_studio(tile *t, fr_rect rect) {
    draw_backdrop(t, rect);
    if (!t->keys)
        return true;
    studio_band *rows = fr_arena_alloc(t->scratch, t->job, 1, sizeof *rows);
    if (!rows || !begin_layers(t, rows))
        return false;
    for (rows->top = t->busy.top; rows->top < t->busy.bottom && !t->failed; rows->top = rows->bottom) {
        rows->bottom = FR_MIN(rows->top + BAND_ROWS, t->busy.bottom);
        memset(rows->sums, 0, (size_t)(rows->bottom - rows->top) * FR_MAX_TILE_WIDTH * sizeof(quad));
        if (rows->transmittance)
            blend_layers(t, rows);
        queue_rows(t, rows->top, rows->bottom, 0, t->plan->color_samples);
        drain_queue(t, (pass){begin_studio_shading, add_opaque, rows});
        if (rows->transmittance && !t->failed)
            close_layers(t, rows);
        write_sums(t, rows->sums, rows->top, rows->bottom);
    }
    return !t->failed;
}

#endif
