/* A table of the primitives that a run of fragments shows. One fragment stands for each primitive, and the
 * primitive's entry has that fragment's index. */
#ifndef FR_RENDER_SHADE_TABLE_H
#define FR_RENDER_SHADE_TABLE_H

#include <assert.h>

#include "math/simd.h"

enum { RUN_BITS = 10, MAX_RUN = 1 << RUN_BITS, BUCKET_BITS = 12 };

static_assert(BUCKET_BITS >= RUN_BITS, "a bucket and a claim hold the whole hash between them");

/* An entry's parts each have a cache line of four rows. A field is three rows, each one value that is linear
 * across the screen: its change along x and along y, and its value at an anchor. The first two rows end with
 * the anchor's x and y. */
enum {
    PART_ROWS = 4,
    PART = MAX_RUN * PART_ROWS,
    ROW_WEIGHTS = 0,        /* the field of D, U and V */
    ROW_CORNERS = 3,        /* where each vertex starts, in floats; a line or point repeats its last */
    ROW_NORMAL = PART,      /* a field in view space, on the camera's side, of any length */
    ROW_TANGENT = 2 * PART, /* likewise; its last row ends with the handedness */
    /* Two rows whose sum is a, b and c in nearly double precision, and which end with the least and the
     * greatest distance of a corner. The distance is a x + b y + c, or in perspective its inverse; on a line, a
     * u + c. */
    ROW_DISTANCE = 3 * PART
};

/* Which parts are wanted. */
enum { NEED_WEIGHTS = 1, NEED_NORMAL = 2, NEED_TANGENT = 4, NEED_DISTANCE = 8 };

typedef struct primitive_table {
    quad rows[4 * PART];
    uint32_t slots[MAX_RUN]; /* where each fragment's entry starts, in floats */
    /* One for each primitive. The entries are as in `slots`, and the corners as in ROW_CORNERS. */
    uint32_t ids[MAX_RUN + FR_LANES], entries[MAX_RUN + FR_LANES];
    uint32_t corners[MAX_RUN / FR_LANES][3][FR_LANES];
    uint32_t buckets[1 << BUCKET_BITS];
    size_t count; /* of primitives */
} primitive_table;

/* Every fragment writes a claim into the bucket that its id's hash names, and the last one there wins. The
 * claim is the fragment's index under the rest of the hash, which loses no bit of the id. Fragments whose
 * bucket went to another primitive each get an entry of their own. No step waits for the one before, and none
 * branches. */
static size_t deduplicate_by_hash(primitive_table *restrict table, const uint32_t *ids, size_t count,
                                  uint32_t *restrict slots) {
    uint32_t buckets[MAX_RUN];
    uint32_t claims[MAX_RUN];
    vint index = vi_lanes();
    for (size_t at = 0; at < count; at += FR_LANES, index += FR_LANES) {
        vuint hash = (vuint)vi_load(ids + at) * 0x9e3779b1U;
        vi_store(buckets + at, (vint)(hash >> (32 - BUCKET_BITS)));
        vi_store(claims + at, (vint)(hash << RUN_BITS) | index);
    }
    for (size_t at = 0; at < count; at += FR_LANES) {
        FR_UNROLL
        for (size_t lane = 0; lane < FR_LANES; lane++)
            table->buckets[buckets[at + lane]] = claims[at + lane];
    }
    for (size_t at = 0; at < count; at += FR_LANES) {
        FR_UNROLL
        for (size_t lane = 0; lane < FR_LANES; lane++)
            buckets[at + lane] = table->buckets[buckets[at + lane]];
    }
    size_t unique = 0;
    for (size_t at = 0; at < count; at += FR_LANES) {
        vint own = vi_load(claims + at);
        vint winner = vi_load(buckets + at);
        winner = vi_select((winner ^ own) >> RUN_BITS == 0, winner, own);
        vint slot = (winner & (MAX_RUN - 1)) * (4 * PART_ROWS);
        vi_store(slots + at, slot);
        unsigned lanes = vi_equal(winner, own);
        vi_store_packed(table->ids + unique, vi_load(ids + at), lanes);
        vi_store_packed(table->entries + unique, slot, lanes);
        unique += (size_t)fr_lane_count(lanes);
    }
    return unique;
}

/* Where primitives are more than a pixel wide, only the first fragment of each stretch of one id is hashed. */
static size_t deduplicate_stretches(primitive_table *restrict table, const uint32_t *ids, size_t count) {
    uint32_t firsts[MAX_RUN + FR_LANES];
    uint32_t slots[MAX_RUN + FR_LANES];
    uint16_t changes[MAX_RUN / FR_LANES];
    size_t stretches = 0;
    for (size_t at = 0; at < count; at += FR_LANES) {
        unsigned lanes = vi_changes(vi_load(ids + at));
        changes[at / FR_LANES] = (uint16_t)lanes;
        vi_store_packed(firsts + stretches, vi_load(ids + at), lanes);
        stretches += (size_t)fr_lane_count(lanes);
    }
    if (4 * stretches > 3 * count)
        return deduplicate_by_hash(table, ids, count, table->slots);
    vi_store(firsts + stretches, vi_splat((int32_t)firsts[stretches - 1]));
    size_t unique = deduplicate_by_hash(table, firsts, stretches, slots);
    const uint32_t *next = slots;
    for (size_t at = 0; at < count; at += FR_LANES) {
        vi_store(table->slots + at, vi_load_spread(next, changes[at / FR_LANES]));
        next += fr_lane_count(changes[at / FR_LANES]);
    }
    return unique;
}

/* The ids come in whole vectors. */
static inline void deduplicate_primitives(primitive_table *restrict table, const uint32_t *ids, size_t count) {
    size_t same = 0;
    for (; same < count && vi_all_equal(vi_load(ids + same), vi_splat((int32_t)ids[0])); same += FR_LANES)
        vi_store(table->slots + same, vi_splat(0));
    table->count = 1;
    table->ids[0] = ids[0];
    table->entries[0] = 0;
    if (same < count)
        table->count = deduplicate_stretches(table, ids, count);
    vi_store(table->ids + table->count, vi_splat((int32_t)table->ids[0]));
    vi_store(table->entries + table->count, vi_splat((int32_t)table->entries[0]));
}

#endif
