/* One tile's working state.
 *
 * Its visibility buffer has a layer for each sample, with a 64-bit key for each pixel: the bits of the inverse
 * depth above the primitive's id, or 0 for nothing. The greatest key wins. So the depth test is one maximum, a
 * tie goes to the later primitive, and the order in which clusters are drawn cannot matter. Faces that tie but
 * for rounding are left to ties.h. */
#ifndef FR_RENDER_TILE_H
#define FR_RENDER_TILE_H

#include "base/job.h"
#include "base/memory.h"
#include "math/simd.h"
#include "render/geometry/bins.h"
#include "render/geometry/project.h"
#include "render/raster/coplanar.h"
#include "render/shade/table.h"

enum {
    /* Keys to the right of and below the tile, so that a block of samples may hang over its edge. */
    PAD_COLUMNS = 8,
    PAD_ROWS = 4,
    PITCH = FR_MAX_TILE_WIDTH + PAD_COLUMNS,
    BAND_ROWS = 16, /* shaded at a time, so that their fragments stay in the first-level cache */
    MAX_HITS = 2048,
    /* Two for each line of a cluster, a vector left from the last cluster, and one to spare. */
    MAX_TRIANGLES = 2 * FR_CLUSTER_PRIMITIVES + 2 * FR_LANES,
    COARSE_WIDTH = 8, /* of a block of the coarse depth buffer */
    COARSE_HEIGHT = 4
};

/* Triangles on their way to a rasteriser. */
typedef struct triangle_queue {
    float x[3][MAX_TRIANGLES], y[3][MAX_TRIANGLES], inverse_depth[3][MAX_TRIANGLES];
    uint32_t id[MAX_TRIANGLES];
    int count;
} triangle_queue;

/* Covered samples on their way to the depth test. */
typedef struct hit_queue {
    size_t count;
    uint64_t keys[MAX_HITS];
    uint32_t at[MAX_HITS];
} hit_queue;

/* A sample's term holds its x and y in the pixel, in TERM_BITS each, under a count of 1. So the sum of some
 * terms gives those samples' number and their mean. */
enum { TERM_BITS = 12, TERM_MASK = (1 << TERM_BITS) - 1, COUNT_SHIFT = 2 * TERM_BITS };

/* Fragments to shade: a primitive at a pixel. Each array has a vector to spare. */
typedef struct fragments {
    size_t count;
    uint32_t *id;
    uint32_t *place; /* x and y in 16 bits each: subpixels from the tile's top left corner */
    /* A bit for each of its samples, and their number from COUNT_SHIFT up; or the index of the hit
     * that it stands for, or of a transparent fragment's colour. */
    uint32_t *tag;
} fragments;

/* The samples of blended surfaces that are in front of the opaque ones, as an A-buffer: each sample of the tile
 * has a linked list of nodes. The nodes are numbered in the order of drawing. Node 0 ends every list, and all
 * its members are 0. Each array has a vector to spare. */
typedef struct a_buffer {
    uint32_t *heads; /* for each key; NULL until a blended surface is drawn */
    uint32_t *id, *inverse_depth, *next;
    uint32_t *where; /* the place of its pixel's top left corner, plus the sample */
    size_t count, capacity;
} a_buffer;

/* What ties.h keeps. The arrays are made when the first sample is contested. */
typedef struct tie_lists {
    fr_buffer contenders;
    uint8_t *contested; /* a bit for each key */
    uint32_t *firsts;   /* for each contested key, 1 + the index of its first contender */
    fr_face_planes planes;
} tie_lists;

enum {
    RAY_PITCH = FR_MAX_TILE_WIDTH + 32,
    RAY_BLOCK_WIDTH = 16,
    RAY_BLOCK_HEIGHT = 4,
    MAX_RAY_BLOCKS = FR_MAX_TILE_WIDTH / RAY_BLOCK_WIDTH * FR_MAX_TILE_HEIGHT / RAY_BLOCK_HEIGHT
};

/* Blocks of pixels, each with a box around its samples on the screen. */
typedef struct screen_blocks {
    float low[2][MAX_RAY_BLOCKS], high[2][MAX_RAY_BLOCKS];
    uint8_t left[MAX_RAY_BLOCKS], top[MAX_RAY_BLOCKS];
    int count; /* -1 until they are needed */
} screen_blocks;

/* Under a lens: where each pixel's ray lands on the screen, in x and in y, and whether the pass draws that
 * pixel. */
typedef struct pixel_rays {
    float screen[2][RAY_PITCH * (FR_MAX_TILE_HEIGHT + 1)];
    int32_t owned[RAY_PITCH * (FR_MAX_TILE_HEIGHT + 1)];
    bool has_foreign; /* a busy pixel that is not owned */
    screen_blocks blocks;
} pixel_rays;

typedef struct tile {
    projector projector; /* for the draw */
    const fr_draw *draw; /* of everything on its way to the depth test */
    fr_job *job;
    fr_arena *scratch;
    const fr_plan *plan;
    size_t work; /* since the deadline was checked, in units of some nanoseconds */
    bool drawn;
    bool failed;    /* with the job's error set */
    int x, y;       /* of its first pixel, in the scissor */
    fr_span busy;   /* the part that any cluster may touch, from (x, y). Keys outside it mean nothing. */
    int layer_size; /* in keys */
    uint64_t *keys;
    int32_t sample_terms[FR_MAX_SAMPLES];
    int32_t coarse[FR_MAX_TILE_HEIGHT / COARSE_HEIGHT][FR_MAX_TILE_WIDTH / COARSE_WIDTH];
    triangle_queue *small, *large;
    hit_queue *hits;
    fragments queue, spare; /* each with room for a band's samples, or for all the hits */
    primitive_table *table;
    a_buffer transparent;
    tie_lists ties;
    pixel_rays *rays; /* NULL without a lens */
} tile;

FR_INLINE void tile_spend(tile *t, size_t work) {
    t->work += work;
    if (t->work > 100000) {
        t->work = 0;
        t->failed = t->failed || !fr_job_check(t->job);
    }
}

FR_INLINE uint32_t key_index(const tile *t, int sample, int x, int y) {
    return (uint32_t)(sample * t->layer_size + y * PITCH + x);
}

FR_INLINE uint64_t *key_at(const tile *t, int sample, int x, int y) {
    return t->keys + key_index(t, sample, x, y);
}

FR_INLINE bool has_transparent(const tile *t) {
    return t->transparent.count > 1;
}

typedef struct sample_place {
    int sample, x, y;
} sample_place;

/* The inverse of key_index. */
FR_INLINE sample_place place_of_key(const tile *t, uint32_t at) {
    int within_layer = (int)at % t->layer_size;
    return (sample_place){(int)at / t->layer_size, within_layer % PITCH, within_layer / PITCH};
}

FR_INLINE uint32_t place_of(int x, int y, fr_sample sample) {
    return (uint32_t)((x * FR_SUBPIXELS + FR_SUBPIXELS / 2 + sample.x) |
                      (y * FR_SUBPIXELS + FR_SUBPIXELS / 2 + sample.y) << 16);
}

/* For each place, the index of its pixel in rows of `width`. */
FR_INLINE vint pixel_indices(const uint32_t *places, int width) {
    vint place = vi_load(places);
    return (place >> 24) * width + (place >> 8 & 255);
}

/* The index in the frame's arrays of a pixel of the tile. */
FR_INLINE size_t frame_index(const tile *t, int x, int y) {
    const fr_plan *plan = t->plan;
    return (size_t)(plan->scissor.y + t->y + y) * plan->frame->width + (size_t)(plan->scissor.x + t->x + x);
}

#endif
