/* Only one thread may add to the sums, or their rounding would depend on timing. So the work goes in rounds:
 * while one step adds up the triangles of the round before, the others measure the next. */
#include "mesh/normals.h"

#include "base/job.h"
#include "base/memory.h"
#include "pool/pool.h"

enum { BATCH = 32, STEP = 16 * BATCH, ROUND = 8 * STEP }; /* triangles */

typedef struct batch {
    double normals[3][BATCH], weights[3][BATCH];
} batch;

typedef struct summer {
    const fr_surface *surface;
    size_t count; /* of triangles */
    float (*normals)[3];
    fr_vec3 *sums;
    batch *batches; /* a ring, for two rounds */
    size_t first;   /* the first triangle to measure in this round */
} summer;

static batch *batch_of(const summer *s, size_t triangle) {
    return s->batches + triangle / BATCH % (2 * ROUND / BATCH);
}

/* The second loop has a fixed length and no branch, and the compiler turns it into vectors. */
static void measure(const fr_surface *surface, size_t first, size_t count, batch *restrict out) {
    float p[3][3][BATCH]; /* by corner, axis and triangle; the last triangle fills the rest */
    for (size_t i = 0; i < BATCH; i++) {
        const uint32_t *indices = surface->indices + 3 * (first + FR_MIN(i, count - 1));
        FR_UNROLL
        for (int k = 0; k < 9; k++)
            p[k / 3][k % 3][i] = surface->vertices[indices[k / 3] * surface->stride + k % 3];
    }
    for (size_t i = 0; i < BATCH; i++) {
        fr_vec3 a = {p[0][0][i], p[0][1][i], p[0][2][i]};
        fr_vec3 b = {p[1][0][i], p[1][1][i], p[1][2][i]};
        fr_vec3 c = {p[2][0][i], p[2][1][i], p[2][2][i]};
        fr_vec3 ab = fr_sub(b, a), ac = fr_sub(c, a), bc = fr_sub(c, b);
        fr_vec3 cross = fr_cross(ab, ac);
        double length = fr_length(cross);
        fr_vec3 normal = fr_scale(cross, 1 / (length + DBL_MIN));
        out->normals[0][i] = normal.x;
        out->normals[1][i] = normal.y;
        out->normals[2][i] = normal.z;
        out->weights[0][i] = fr_corner_weight(length, fr_dot(ab, ac));
        out->weights[1][i] = fr_corner_weight(length, -fr_dot(ab, bc));
        out->weights[2][i] = fr_corner_weight(length, fr_dot(ac, bc));
    }
}

static fr_vec3 normal_of(const batch *b, size_t i) {
    return (fr_vec3){b->normals[0][i], b->normals[1][i], b->normals[2][i]};
}

static void add_up(const summer *s, size_t first, size_t count) {
    const batch *b = batch_of(s, first);
    const uint32_t *indices = s->surface->indices + 3 * first;
    for (size_t i = 0; i < count; i++) {
        fr_vec3 normal = normal_of(b, i);
        FR_UNROLL
        for (int corner = 0; corner < 3; corner++) {
            fr_vec3 *sum = s->sums + s->surface->point_of[indices[3 * i + corner]];
            *sum = fr_add(*sum, fr_scale(normal, b->weights[corner][i]));
        }
    }
}

static void measure_step(const summer *s, size_t first) {
    for (size_t end = FR_MIN(first + STEP, s->count); first < end; first += BATCH) {
        size_t count = FR_MIN(BATCH, end - first);
        batch *b = batch_of(s, first);
        measure(s->surface, first, count, b);
        for (size_t i = 0; i < count; i++)
            fr_vec3_store(s->normals[first + i], normal_of(b, i));
    }
}

static bool take_step(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)job, (void)scratch;
    const summer *s = user;
    if (s->first > 0 && index == 0) {
        for (size_t first = s->first - ROUND; first < FR_MIN(s->first, s->count); first += BATCH)
            add_up(s, first, FR_MIN(BATCH, s->count - first));
    } else {
        measure_step(s, s->first + (index - (s->first > 0)) * STEP);
    }
    return true;
}

bool fr_sum_normals(fr_job *job, const fr_surface *surface, float (*normals)[3], fr_vec3 *sums) {
    size_t count = surface->corner_count / 3;
    summer s = {surface, count, normals, sums,
                .batches =
                    fr_alloc(job, (FR_MIN(count, (size_t)2 * ROUND) + BATCH - 1) / BATCH, sizeof(batch))};
    bool ok = s.batches != NULL;
    for (; ok && s.first < count + ROUND; s.first += ROUND) {
        size_t to_measure = s.first < count ? FR_MIN(count - s.first, ROUND) : 0;
        ok = fr_parallel_for(job, (s.first > 0) + (to_measure + STEP - 1) / STEP, take_step, &s);
    }
    fr_free(s.batches);
    return ok;
}
