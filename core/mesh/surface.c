#include "mesh/surface.h"

#include <string.h>

#include "base/job.h"
#include "base/memory.h"

enum {
    BATCH = 128,
    ROOMY = 1 << 16 /* spare slots, which make the branches of a small table's search predictable */
};

static uint32_t hash_of(const float *position, uint64_t seed) {
    uint64_t xy;
    uint32_t z;
    memcpy(&xy, position, sizeof xy);
    memcpy(&z, position + 2, sizeof z);
    uint64_t hash = (seed ^ xy) * 0x9E3779B97F4A7C15;
    return (uint32_t)((hash ^ hash >> 32 ^ z) * 0x9E3779B97F4A7C15 >> 32);
}

/* A slot is 0, or holds 1 + a vertex in the bits of `mask` and the rest of its hash above them. That spares
 * most looks at other vertices, which in a large mesh would each miss the cache. */
typedef struct table {
    uint32_t *slots;
    uint32_t mask;
    uint64_t seed; /* has no say in the result: it only keeps a file from choosing positions that collide */
} table;

static void weld_batch(fr_surface *surface, table known, uint32_t first, uint32_t count) {
    const float *vertices = surface->vertices;
    size_t stride = surface->stride;
    uint32_t hashes[BATCH];
    for (uint32_t i = 0; i < count; i++) {
        hashes[i] = hash_of(vertices + (first + i) * stride, known.seed);
        __builtin_prefetch(known.slots + (hashes[i] & known.mask));
    }
    uint32_t *point_of = surface->point_of, points = (uint32_t)surface->point_count;
    for (uint32_t i = 0, vertex = first; i < count; i++, vertex++) {
        uint32_t at = hashes[i] & known.mask, rest = hashes[i] & ~known.mask, slot;
        while ((slot = known.slots[at]) &&
               ((slot & ~known.mask) != rest ||
                memcmp((const char *)(vertices + ((slot ^ rest) - 1) * stride),
                       (const char *)(vertices + vertex * stride), sizeof(float[3])) != 0))
            at = (at + 1) & known.mask;
        point_of[vertex] = slot ? point_of[(slot ^ rest) - 1] : points++;
        known.slots[at] = rest | (vertex + 1);
    }
    surface->point_count = points;
}

bool fr_surface_weld(fr_job *job, fr_surface *surface) {
    size_t count = surface->vertex_count;
    size_t slots = 16;
    while (slots < count + FR_MIN(2 * count, count / 4 + ROOMY))
        slots *= 2;
    surface->point_count = 0;
    surface->point_of = fr_alloc(job, count, sizeof *surface->point_of);
    table known = {surface->point_of ? fr_alloc_zeroed(job, slots, sizeof(uint32_t)) : NULL,
                   (uint32_t)(slots - 1), (uint64_t)(fr_now() * 1e9) * 0x9E3779B97F4A7C15};
    bool ok = known.slots != NULL;
    for (size_t first = 0; ok && first < count; first += BATCH) {
        weld_batch(surface, known, (uint32_t)first, (uint32_t)FR_MIN(BATCH, count - first));
        ok = fr_job_check_at(job, first + BATCH);
    }
    fr_free(known.slots);
    return ok;
}
