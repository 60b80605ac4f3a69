/* Gives a tie to the later face. Two faces in one plane seldom get the same inverse depth to the bit, so the
 * depth test alone would pick between them at random.
 *
 * A face that narrowly loses a sample to an earlier one is noted as a contender. When the tile is drawn, the
 * sample goes to the latest contender that coincides with the nearest face. A sample keeps only contenders that
 * no other is both nearer and later than, so the result does not depend on the order of drawing. */
#ifndef FR_RENDER_RASTER_TIES_H
#define FR_RENDER_RASTER_TIES_H

#include "render/tile.h"

typedef struct contender {
    uint64_t key;  /* 0 once it is ruled out */
    uint32_t at;   /* the index of its sample's key */
    uint32_t next; /* 1 + the index of that sample's next contender, or 0 */
} contender;

FR_INLINE float inverse_depth_of_key(uint64_t key) {
    uint32_t bits = (uint32_t)(key >> 32);
    float inverse_depth;
    memcpy(&inverse_depth, &bits, sizeof bits);
    return inverse_depth;
}

FR_INLINE bool keys_are_close(const tile *t, uint64_t first, uint64_t second) {
    float nearer = inverse_depth_of_key(FR_MAX(first, second));
    return nearer - inverse_depth_of_key(FR_MIN(first, second)) <
           FR_MAX(nearer * FR_TIE_WINDOW, t->plan->least_tie_window);
}

/* A little wider than keys_are_close, so that it may measure from either of the two. */
FR_INLINE vfloat tie_window(vfloat inverse_depth, vfloat least_window) {
    return v_max(inverse_depth * (1.01F * FR_TIE_WINDOW), least_window);
}

FR_INLINE vint may_be_close(vfloat first, vfloat second, vfloat least_window) {
    return v_abs(first - second) < tie_window(first, least_window);
}

/* How far the bits of an inverse depth of at least `least` may be from those of one that is close. The bits of
 * a float grow with its logarithm, so a share of it is a fixed number of steps. A parallel view's window is no
 * share, and spans the most steps at the back. */
FR_INLINE vint tie_steps(const tile *t, vfloat least) {
    float window = 1.01F * t->plan->least_tie_window;
    vfloat farthest = v_max(least - window, v_splat(0));
    return vi_max((vint)(farthest + window) - (vint)farthest + 2,
                  vi_splat((int32_t)(1.01F * FR_TIE_WINDOW * 0x1p24F)));
}

FR_INLINE bool outranks(uint64_t key, uint64_t other) {
    return key > other && (uint32_t)key > (uint32_t)other;
}

static bool coincide(tile *t, uint64_t first, uint64_t second, int sample, int x, int y) {
    fr_sample offset = t->plan->samples[sample];
    fr_vec2 at = {(t->x + x) * FR_SUBPIXELS + offset.x, (t->y + y) * FR_SUBPIXELS + offset.y};
    if (t->rays)
        at = (fr_vec2){t->rays->screen[0][y * RAY_PITCH + x], t->rays->screen[1][y * RAY_PITCH + x]};
    return fr_faces_coincide(&t->ties.planes, t->plan, (uint32_t)first, (uint32_t)second, at.x, at.y);
}

static bool begin_contest(tile *t) {
    size_t count = (size_t)t->plan->sample_count * t->layer_size;
    return (t->ties.firsts = fr_arena_alloc(t->scratch, t->job, count, sizeof *t->ties.firsts)) &&
           (t->ties.contested = fr_arena_zeroed(t->scratch, t->job, count / 8 + 1, 1));
}

/* For two keys that met in the depth test of a sample. */
static inline void note_loser(tile *t, uint32_t at, uint64_t first, uint64_t second) {
    uint64_t key = FR_MIN(first, second);
    if (outranks(FR_MAX(first, second), key) || t->failed)
        return;
    if (!t->ties.contested && !begin_contest(t)) {
        t->failed = true;
        return;
    }
    uint32_t *link = &t->ties.firsts[at];
    if (!(t->ties.contested[at / 8] >> at % 8 & 1))
        *link = 0;
    t->ties.contested[at / 8] |= (uint8_t)(1 << at % 8);
    contender *all = t->ties.contenders.data;
    contender *vacant = NULL;
    for (uint32_t next = *link; next; next = all[next - 1].next) {
        contender *rival = &all[next - 1];
        if (outranks(rival->key, key))
            return;
        rival->key = outranks(key, rival->key) ? 0 : rival->key;
        vacant = keys_are_close(t, rival->key, t->keys[at]) ? vacant : rival;
        t->work++;
    }
    if (vacant) {
        vacant->key = key;
    } else if ((vacant = fr_buffer_extend(&t->ties.contenders, t->job, sizeof *vacant))) {
        *vacant = (contender){key, at, *link};
        *link = (uint32_t)(t->ties.contenders.size / sizeof *vacant);
    } else {
        t->failed = true;
    }
}

/* A sample that changes hands keeps its inverse depth. */
static inline void settle_ties(tile *t) {
    contender *all = t->ties.contenders.data;
    size_t count = t->ties.contenders.size / sizeof *all;
    for (size_t i = 0; i < count; i++) {
        uint64_t nearest = t->keys[all[i].at];
        sample_place place = place_of_key(t, all[i].at);
        if ((uint32_t)all[i].key <= (uint32_t)nearest || !keys_are_close(t, nearest, all[i].key) ||
            !coincide(t, nearest, all[i].key, place.sample, place.x, place.y))
            all[i].key = 0;
    }
    for (size_t i = 0; i < count; i++) {
        uint64_t *key = &t->keys[all[i].at];
        *key = *key >> 32 << 32 | FR_MAX((uint32_t)*key, (uint32_t)all[i].key);
    }
    tile_spend(t, 10 * count);
}

#endif
