#include "mesh/surface.h"

#include <string.h>

#include "base/job.h"
#include "base/memory.h"

enum { PREFETCH = 16 };

static size_t hash_of(const float *position, uint64_t seed) {
    uint64_t xy;
    uint32_t z;
    memcpy(&xy, position, sizeof xy);
    memcpy(&z, position + 2, sizeof z);
    uint64_t hash = (seed ^ xy) * 0x9E3779B97F4A7C15;
    return (size_t)((hash ^ hash >> 32 ^ z) * 0x9E3779B97F4A7C15 >> 32);
}

/* The seed has no say in the result: it only keeps a file from choosing positions that collide. */
bool fr_surface_weld(fr_job *job, fr_surface *surface) {
    const float *vertices = surface->vertices;
    size_t count = surface->vertex_count;
    size_t stride = surface->stride;
    size_t slots = 16;
    while (slots < count + count / 4)
        slots *= 2;
    uint32_t *point_of = surface->point_of = fr_alloc(job, count, sizeof *point_of);
    uint32_t *table = point_of ? fr_alloc_zeroed(job, slots, sizeof *table) : NULL; /* 1 + a vertex */
    uint64_t seed = (uint64_t)(fr_now() * 1e9) * 0x9E3779B97F4A7C15;
    uint32_t points = 0;
    bool ok = table != NULL;
    for (uint32_t vertex = 0; ok && vertex < count; ok = fr_job_check_at(job, ++vertex)) {
        const float *position = vertices + vertex * stride;
        if (vertex + PREFETCH < count)
            __builtin_prefetch(table + (hash_of(position + PREFETCH * stride, seed) & (slots - 1)));
        size_t slot = hash_of(position, seed) & (slots - 1);
        while (table[slot] && memcmp((const char *)(vertices + (table[slot] - 1) * stride),
                                     (const char *)position, sizeof(float[3])) != 0)
            slot = (slot + 1) & (slots - 1);
        point_of[vertex] = table[slot] ? point_of[table[slot] - 1] : points++;
        table[slot] = vertex + 1;
    }
    surface->point_count = points;
    fr_free(table);
    return ok;
}
