/* From the strongest edgel that is left, a line is followed both ways and refitted as it grows, over small
 * gaps. After Suarez, Buenaposada and Baumela, "ELSED: Enhanced Line SEgment Drawing", 2022; the least length
 * is that of Akinlar and Topal, "EDLines", 2011. */
#include "vision/edges/segments.h"

#include <math.h>

#include "base/job.h"
#include "math/simd.h"
#include "vision/edges/edgels.h"

enum { LEAST_EDGELS = 11, WIDEST_GAP = 8 };

/* How far an edgel may be from the line, in pixels; and the least cosine between their normals. */
static const float TOLERANCE = 0.6F;
static const float ALIGNED = 0.88F;

/* An edgel of the line. u runs along the picture's axis that is nearer the line's direction, and v along the
 * other; both start at the seed's pixel. */
typedef struct point {
    float u, v;
    fr_edgel *edgel;
} point;

/* Least squares for v = intercept + slope u. */
typedef struct sums {
    double n, u, v, uu, uv;
} sums;

typedef struct trail {
    fr_edgel *seed;
    int along; /* 0 if u is x, and 1 if it is y */
    ptrdiff_t step_u, step_v;
    int least_u, greatest_u, least_v, greatest_v;
    float seed_slope, side; /* `side` is the sign of the normal's v */
    sums sums;
    float intercept, slope;
    point *first, *end; /* the points so far, in the order of u, with room on both sides */
} trail;

static point point_at(const trail *t, fr_edgel *edgel, int u, int v) {
    float offset = (float)edgel->offset * (1.0F / FR_EDGEL_OFFSET_STEPS);
    float in_v = (float)(((edgel->state & FR_EDGEL_OFFSET_IN_Y) != 0) != t->along);
    return (point){(float)u + offset * (1 - in_v), (float)v + offset * in_v, edgel};
}

static void add(sums *s, point p) {
    *s = (sums){s->n + 1, s->u + p.u, s->v + p.v, s->uu + (double)p.u * p.u, s->uv + (double)p.u * p.v};
}

/* The seed's gradient steadies the slope until a few points have come. */
static void refit(trail *t) {
    const double steadiness = 4;
    const sums *s = &t->sums;
    double slope = (s->n * (s->uv + steadiness * t->seed_slope) - s->u * s->v) /
                   (s->n * (s->uu + steadiness) - s->u * s->u);
    t->slope = (float)slope;
    t->intercept = (float)((s->v - slope * s->u) / s->n);
}

FR_INLINE bool fits(const trail *t, int u, int v, point *found) {
    fr_edgel *edgel = t->seed + u * t->step_u + v * t->step_v;
    float stretch = 1 + t->slope * t->slope;
    float facing = t->side * ((float)edgel->normal[!t->along] - t->slope * (float)edgel->normal[t->along]);
    if (facing * fabsf(facing) < stretch * (ALIGNED * ALIGNED * FR_EDGEL_NORMAL_STEPS * FR_EDGEL_NORMAL_STEPS))
        return false;
    *found = point_at(t, edgel, u, v);
    float miss = found->v - (t->intercept + t->slope * found->u);
    return miss * miss < stretch * (TOLERANCE * TOLERANCE);
}

/* A longer line may cross a wider gap, but what lies beyond a gap is kept only if it goes on. */
static void follow(trail *t, int direction) {
    point *next = direction > 0 ? t->end : t->first - 1;
    int gap = 0;
    int run = 3;
    for (int u = direction; u >= t->least_u && u <= t->greatest_u; u += direction) {
        float expected = t->intercept + t->slope * (float)u;
        if (!(expected > (float)t->least_v && expected < (float)t->greatest_v))
            break;
        int v = (int)(expected - (float)t->least_v + 0.5F) + t->least_v;
        if (!fits(t, u, v, next) && !fits(t, u, expected > (float)v ? v + 1 : v - 1, next)) {
            run = 0;
            if (++gap > FR_MIN(1 + (int)t->sums.n / 6, WIDEST_GAP))
                break;
            continue;
        }
        add(&t->sums, *next);
        next += direction;
        if (t->sums.n < 8 || (int)t->sums.n % 4 == 0)
            refit(t);
        if (++run < 3 && gap > 1)
            continue;
        gap = 0;
        if (direction > 0)
            t->end = next;
        else
            t->first = next + 1;
    }
}

static trail start_at(const fr_grey *grey, fr_edgel *edgels, uint32_t index, point *middle) {
    int size[2] = {grey->width, grey->height};
    int at[2] = {(int)(index % (uint32_t)grey->width), (int)(index / (uint32_t)grey->width)};
    ptrdiff_t steps[2] = {1, grey->width};
    fr_edgel *seed = edgels + index;
    int along = !(seed->state & FR_EDGEL_OFFSET_IN_Y);
    float across = seed->normal[!along];
    trail t = {seed,
               along,
               steps[along],
               steps[!along],
               .least_u = FR_EDGEL_BORDER - at[along],
               .greatest_u = size[along] - 1 - FR_EDGEL_BORDER - at[along],
               .least_v = 1 - at[!along],
               .greatest_v = size[!along] - 2 - at[!along],
               .seed_slope = -(float)seed->normal[along] / across,
               .side = across > 0 ? 1 : -1,
               .first = middle,
               .end = middle + 1};
    *middle = point_at(&t, seed, 0, 0);
    add(&t.sums, *middle);
    t.slope = t.seed_slope;
    t.intercept = middle->v;
    return t;
}

/* The ends are left out of the fit, as smoothing rounds a corner. */
static fr_edge edge_of(const trail *t, fr_vec2 seed) {
    sums s = {0};
    double vv = 0;
    for (const point *p = t->first + 1; p < t->end - 1; p++) {
        add(&s, *p);
        vv += (double)p->v * p->v;
    }
    double spread = s.uu - s.u * s.u / s.n;
    double slope = (s.uv - s.u * s.v / s.n) / spread;
    double intercept = (s.v - slope * s.u) / s.n;
    double scatter = fmax(vv - s.v * s.v / s.n - slope * slope * spread, 0) / (s.n - 2);
    fr_vec2 ends[2];
    for (int i = 0; i < 2; i++) {
        double u = i ? t->end[-1].u : t->first->u;
        double v = intercept + slope * u;
        ends[i] = (fr_vec2){seed.x + (t->along ? v : u), seed.y + (t->along ? u : v)};
    }
    /* Neighbouring edgels share their errors, so six count as one; and none is placed much finer than 0.07
     * pixels. */
    double stretch = 1 + slope * slope;
    return (fr_edge){{ends[0], ends[1]}, 6 * (scatter / stretch + 0.005) / (spread * stretch)};
}

/* The edgels that may start a line, strongest first. NULL with the job's error set. */
static uint32_t *rank_seeds(fr_job *job, const fr_edgel *edgels, size_t pixels, size_t *count) {
    uint32_t *seeds = fr_alloc(job, pixels + FR_LANES, sizeof *seeds);
    if (!seeds)
        return NULL;
    size_t found = 0;
    for (size_t i = 0; i + FR_LANES <= pixels; i += FR_LANES) { /* the rest are in the border */
        unsigned strong = vi_signs((vi_load(edgels + i) & FR_EDGEL_SEED) != 0);
        vi_store_packed(seeds + found, vi_lanes() + (int32_t)i, strong);
        found += (size_t)fr_lane_count(strong);
    }
    size_t starts[FR_EDGEL_STRENGTH + 1] = {0};
    for (size_t i = 0; i < found; i++)
        starts[(edgels[seeds[i]].state & FR_EDGEL_STRENGTH) - 1]++;
    for (int strength = FR_EDGEL_STRENGTH - 1; strength >= 0; strength--)
        starts[strength] += starts[strength + 1];
    uint32_t *ranked = fr_alloc(job, found, sizeof *ranked);
    for (size_t i = 0; ranked && i < found; i++)
        ranked[starts[edgels[seeds[i]].state & FR_EDGEL_STRENGTH]++] = seeds[i];
    fr_free(seeds);
    *count = found;
    return ranked;
}

static bool grow(fr_job *job, const fr_grey *grey, fr_edgel *edgels, uint32_t seed, point *middle,
                 fr_buffer *edges) {
    trail t = start_at(grey, edgels, seed, middle);
    follow(&t, 1);
    follow(&t, -1);
    if (t.end - t.first < LEAST_EDGELS) {
        for (const point *p = t.first; p < t.end; p++)
            p->edgel->state &= (uint8_t)~FR_EDGEL_SEED;
        return true;
    }
    for (const point *p = t.first; p < t.end; p++)
        *p->edgel = (fr_edgel){0};
    uint32_t row = seed / (uint32_t)grey->width;
    fr_edge edge = edge_of(&t, (fr_vec2){seed % (uint32_t)grey->width, row});
    return fr_buffer_append(edges, job, &edge, sizeof edge);
}

bool fr_find_segments(fr_job *job, const fr_grey *grey, fr_buffer *edges) {
    size_t longest = (size_t)FR_MAX(grey->width, grey->height);
    size_t count = 0;
    fr_edgel *edgels = fr_find_edgels(job, grey);
    uint32_t *seeds =
        edgels ? rank_seeds(job, edgels, (size_t)grey->width * (size_t)grey->height, &count) : NULL;
    point *points = seeds ? fr_alloc(job, 2 * longest + 1, sizeof *points) : NULL;
    bool ok = points != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        uint8_t state = edgels[seeds[i]].state;
        ok = fr_job_check_at(job, i) &&
             (!(state & FR_EDGEL_SEED) || grow(job, grey, edgels, seeds[i], points + longest, edges));
    }
    fr_free(points);
    fr_free(seeds);
    fr_free(edgels);
    return ok;
}
