/* Only one thread may add to the sums, or their rounding would depend on timing. So the work goes in rounds:
 * while one step adds up the triangles of the round before, the others measure the next. */
#include "mesh/normals.h"

#include "base/job.h"
#include "base/memory.h"
#include "mesh/face_normals.h"
#include "pool/kernels.h"
#include "pool/pool.h"

enum { BATCH = FR_FACE_BATCH, STEP = 32 * BATCH, ROUND = 8 * STEP }; /* triangles */

typedef struct summer {
    const fr_surface *surface;
    size_t count; /* of triangles */
    float (*normals)[3];
    fr_vec3 *sums;
    fr_face_kernel *measure;
    fr_face_batch *batches; /* a ring, for two rounds */
    size_t first;           /* the first triangle to measure in this round */
} summer;

static fr_face_batch *batch_of(const summer *s, size_t triangle) {
    return s->batches + triangle / BATCH % (2 * ROUND / BATCH);
}

static fr_vec3 normal_of(const fr_face_batch *b, size_t i) {
    return (fr_vec3){b->normals[0][i], b->normals[1][i], b->normals[2][i]};
}

static void add_up(const summer *s, size_t first, size_t count) {
    const fr_face_batch *b = batch_of(s, first);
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
        fr_face_batch *b = batch_of(s, first);
        s->measure(s->surface, first, count, b);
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
    summer s = {
        surface,
        count,
        normals,
        sums,
        FR_KERNEL_FOR(job->simd, &fr_measure_faces_baseline, &fr_measure_faces_avx2, &fr_measure_faces_avx512),
        .batches =
            fr_alloc(job, (FR_MIN(count, (size_t)2 * ROUND) + BATCH - 1) / BATCH, sizeof(fr_face_batch))};
    bool ok = s.batches != NULL;
    for (; ok && s.first < count + ROUND; s.first += ROUND) {
        size_t to_measure = s.first < count ? FR_MIN(count - s.first, ROUND) : 0;
        ok = fr_parallel_for(job, (s.first > 0) + (to_measure + STEP - 1) / STEP, take_step, &s);
    }
    fr_free(s.batches);
    return ok;
}
