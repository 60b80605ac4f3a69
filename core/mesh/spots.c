#include "mesh/spots.h"

#include "base/memory.h"
#include "math/quad.h"
#include "pool/pool.h"

enum { CHUNK = 512 * FR_RUN, SAMPLES = 64 }; /* primitives */

typedef struct finder {
    fr_geometry geometry;
    float reach;    /* how far along an axis a run may stray from its middle */
    bool *is_run;   /* for each FR_RUN primitives; NULL if none is */
    size_t *starts; /* for each chunk: how many spots it has; and then, how many come before it */
    fr_spot *spots;
} finder;

FR_INLINE quad place_of(const fr_geometry *g, int corners, size_t ordinal) {
    quad sum = {0};
    FR_UNROLL
    for (int corner = 0; corner < corners; corner++)
        sum += quad_load(g->vertices + g->set->indices[ordinal * corners + corner] * g->stride);
    return sum;
}

/* How wide a cluster would be if the primitives were spread evenly over a square. A sample's box leaves out
 * most strays. */
static float even_width(const fr_geometry *g) {
    quad low = quad_splat(INFINITY), high = -low;
    for (size_t i = 0; i < SAMPLES; i++) {
        quad place = place_of(g, g->set->corners, (2 * i + 1) * g->set->count / SAMPLES / 2);
        low = quad_min(low, place);
        high = quad_max(high, place);
    }
    return quad_greatest3(high - low) * sqrtf((float)FR_CLUSTER_PRIMITIVES / (float)g->set->count);
}

FR_INLINE bool stays_close(const finder *f, int corners, size_t first) {
    quad middle = place_of(&f->geometry, corners, first + FR_RUN / 2), farthest = {0};
    for (size_t i = first; i < first + FR_RUN; i++)
        farthest = quad_max(farthest, quad_abs(place_of(&f->geometry, corners, i) - middle));
    return quad_greatest3(farthest) <= f->reach;
}

/* A constant lets the loop over the corners unroll. */
static bool find_runs(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)job, (void)scratch;
    const finder f = *(const finder *)user;
    size_t end = FR_MIN((chunk + 1) * CHUNK, f.geometry.set->count), count = end - chunk * CHUNK;
    for (size_t first = chunk * CHUNK; first < end; first += FR_RUN) {
        bool is_run = first + FR_RUN <= end && (f.geometry.set->corners == 3   ? stays_close(&f, 3, first)
                                                : f.geometry.set->corners == 2 ? stays_close(&f, 2, first)
                                                                               : stays_close(&f, 1, first));
        f.is_run[first / FR_RUN] = is_run;
        count -= is_run ? FR_RUN - 1 : 0;
    }
    f.starts[chunk] = count;
    return true;
}

FR_INLINE void write_spot(const fr_geometry *g, size_t ordinal, bool is_run, fr_spot *spot) {
    size_t middle = is_run ? ordinal + FR_RUN / 2 : ordinal;
    quad place = g->set->corners == 3 ? place_of(g, 3, middle) : place_of(g, g->set->corners, middle);
    memcpy(spot, &place, sizeof place);
    spot->tag = (uint32_t)ordinal << 1 | is_run;
}

static bool write_spots(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)job, (void)scratch;
    const finder f = *(const finder *)user;
    fr_spot *spot = f.spots + (f.is_run ? f.starts[chunk] : chunk * CHUNK);
    for (size_t i = chunk * CHUNK, end = FR_MIN(i + CHUNK, f.geometry.set->count); i < end; spot++) {
        bool is_run = f.is_run && f.is_run[i / FR_RUN];
        write_spot(&f.geometry, i, is_run, spot);
        i += is_run ? FR_RUN : 1;
    }
    return true;
}

static bool count_with_runs(fr_job *job, finder *f, size_t chunks, size_t *count) {
    f->reach = even_width(&f->geometry);
    if (!(f->is_run = fr_alloc(job, chunks, CHUNK / FR_RUN * sizeof *f->is_run)) ||
        !(f->starts = fr_alloc(job, chunks, sizeof *f->starts)) || !fr_parallel_for(job, chunks, find_runs, f))
        return false;
    *count = 0;
    for (size_t chunk = 0; chunk < chunks; chunk++) {
        size_t own = f->starts[chunk];
        f->starts[chunk] = *count;
        *count += own;
    }
    return true;
}

fr_spot *fr_find_spots(fr_job *job, const fr_geometry *geometry, bool with_runs, size_t *count) {
    finder f = {.geometry = *geometry};
    *count = geometry->set->count;
    size_t chunks = (*count + CHUNK - 1) / CHUNK;
    bool ok = (!with_runs || chunks == 1 || count_with_runs(job, &f, chunks, count)) &&
              (f.spots = fr_alloc(job, *count, sizeof *f.spots)) &&
              fr_parallel_for(job, chunks, write_spots, &f);
    fr_free(f.starts);
    fr_free(f.is_run);
    if (ok)
        return f.spots;
    fr_free(f.spots);
    return NULL;
}

fr_spot *fr_undo_runs(fr_job *job, fr_arena *arena, const fr_geometry *geometry, const fr_spot *spots,
                      size_t *count) {
    const fr_spot *end = spots + *count;
    for (const fr_spot *spot = spots; spot < end; spot++)
        *count += fr_spot_size(spot) - 1;
    fr_spot *singles = fr_arena_alloc(arena, job, *count, sizeof *singles), *next = singles;
    for (const fr_spot *spot = spots; singles && spot < end; spot++)
        for (size_t i = 0, size = fr_spot_size(spot); i < size; i++)
            write_spot(geometry, fr_spot_ordinal(spot) + i, false, next++);
    return singles;
}
