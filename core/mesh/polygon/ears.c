/* Ear clipping (Meisters, 1975) is slow, but a small crossing spoils only the triangles around it. When no ear
 * is left it takes the smallest convex corner, and once its effort is spent, any corner. */
#include <string.h>

#include "base/job.h"
#include "mesh/polygon/contour.h"

enum { EFFORT_PER_CORNER = 2048, MAX_EFFORT = 1 << 26 };

typedef struct ring {
    const fr_contour *contour;
    uint32_t *previous, *next;
    int64_t effort; /* corners that may still be looked at */
} ring;

static bool straddles(const fr_contour *contour, uint32_t a, uint32_t b, uint32_t p, uint32_t q) {
    fr_area from = fr_contour_area(contour, a, b, p);
    fr_area to = fr_contour_area(contour, a, b, q);
    return (from < 0 && to > 0) || (from > 0 && to < 0);
}

/* Whether the rest of the ring has a corner in the triangle, or an edge that enters it from a, from c or across
 * the side between them. */
static bool is_obstructed(ring *r, uint32_t a, uint32_t b, uint32_t c) {
    const fr_contour *contour = r->contour;
    for (uint32_t p = r->next[c]; p != a; p = r->next[p], r->effort--) {
        bool inside = fr_contour_area(contour, c, a, p) >= 0 &&
                      (p == r->next[c] || fr_contour_area(contour, a, b, p) > 0) &&
                      (p == r->previous[a] || fr_contour_area(contour, b, c, p) > 0);
        if (inside || (straddles(contour, c, a, p, r->next[p]) && straddles(contour, p, r->next[p], c, a)))
            return true;
    }
    return false;
}

static uint32_t next_ear(ring *r, uint32_t first) {
    uint32_t smallest = first;
    fr_area least = 0;
    uint32_t corner = first;
    do {
        fr_area area = fr_contour_area(r->contour, r->previous[corner], corner, r->next[corner]);
        if (r->effort-- <= 0 || area == 0 ||
            (area > 0 && !is_obstructed(r, r->previous[corner], corner, r->next[corner])))
            return corner;
        if (area > 0 && (least == 0 || area < least)) {
            least = area;
            smallest = corner;
        }
        corner = r->next[corner];
    } while (corner != first);
    return smallest;
}

bool fr_contour_clip_ears(fr_job *job, fr_arena *scratch, const fr_contour *contour, uint32_t *triangles) {
    uint32_t count = contour->count;
    uint32_t *links = fr_arena_alloc(scratch, job, count, 2 * sizeof *links);
    if (!links)
        return false;
    ring r = {contour, links, links + count, FR_MIN((int64_t)count * EFFORT_PER_CORNER, MAX_EFFORT)};
    for (uint32_t i = 0; i < count; i++) {
        r.next[i] = (i + 1) % count;
        r.previous[i] = (i + count - 1) % count;
    }
    for (uint32_t corner = 0, left = count; left > 2; left--, triangles += 3) {
        if (!fr_job_check(job))
            return false;
        corner = next_ear(&r, corner);
        uint32_t before = r.previous[corner];
        uint32_t after = r.next[corner];
        memcpy(triangles, (uint32_t[]){before, corner, after}, sizeof(uint32_t[3]));
        r.next[before] = after;
        r.previous[after] = before;
        corner = r.next[after];
    }
    return true;
}
