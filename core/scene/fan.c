#include "scene/fan.h"

#include <stdlib.h>
#include <string.h>

#include "base/job.h"
#include "math/vec.h"
#include "pool/pool.h"

enum { CHUNK = 256, PREFETCH = 16 };

typedef struct surface {
    const uint32_t *indices;
    const float *vertices;
    size_t stride;
    size_t point_count;
    uint32_t *point_of; /* each vertex */
    uint32_t *starts;   /* of each point's run in `corners` */
    uint32_t *corners;
    fr_fan_visitor *visit;
    void *user;
    fr_buffer *outputs; /* for each chunk of points */
} surface;

static size_t hash_of(const float *position, uint64_t seed) {
    uint32_t bits[3];
    memcpy(bits, position, sizeof bits);
    uint64_t hash = (seed ^ ((uint64_t)bits[0] << 32 | bits[1])) * 0x9E3779B97F4A7C15;
    return (size_t)((hash ^ hash >> 32 ^ bits[2]) * 0x9E3779B97F4A7C15 >> 32);
}

/* Numbers the distinct positions in the order that they first appear, which the seed has no say in: it only
 * keeps a file from choosing positions that collide. (meshoptimizer welds whole triangles only.) */
static bool weld(fr_job *job, surface *s, size_t vertex_count) {
    size_t slots = 16;
    while (slots < vertex_count + vertex_count / 4)
        slots *= 2;
    s->point_of = fr_alloc(job, vertex_count, sizeof *s->point_of);
    uint32_t *table = s->point_of ? fr_alloc_zeroed(job, slots, sizeof *table) : NULL; /* 1 + a vertex */
    uint64_t seed = (uint64_t)(fr_now() * 1e9) * 0x9E3779B97F4A7C15;
    bool ok = table != NULL;
    for (uint32_t vertex = 0; ok && vertex < vertex_count; ok = fr_job_check_at(job, ++vertex)) {
        const float *position = s->vertices + vertex * s->stride;
        if (vertex + PREFETCH < vertex_count)
            __builtin_prefetch(table + (hash_of(position + PREFETCH * s->stride, seed) & (slots - 1)));
        size_t slot = hash_of(position, seed) & (slots - 1);
        while (table[slot] && memcmp((const char *)(s->vertices + (table[slot] - 1) * s->stride),
                                     (const char *)position, sizeof(float[3])) != 0)
            slot = (slot + 1) & (slots - 1);
        s->point_of[vertex] = table[slot] ? s->point_of[table[slot] - 1] : (uint32_t)s->point_count++;
        table[slot] = vertex + 1;
    }
    fr_free(table);
    return ok;
}

static bool group_corners(fr_job *job, surface *s, uint32_t corner_count) {
    s->starts = fr_alloc_zeroed(job, s->point_count + 1, sizeof *s->starts);
    s->corners = s->starts ? fr_alloc(job, corner_count, sizeof *s->corners) : NULL;
    if (!s->corners)
        return false;
    for (uint32_t corner = 0; corner < corner_count; corner++)
        s->starts[s->point_of[s->indices[corner]]]++;
    for (size_t point = 0; point < s->point_count; point++)
        s->starts[point + 1] += s->starts[point];
    for (uint32_t corner = corner_count; corner-- > 0;)
        s->corners[--s->starts[s->point_of[s->indices[corner]]]] = corner;
    return true;
}

static fr_fan_face face_at(const surface *s, uint32_t corner) {
    static const uint8_t after[] = {1, 2, 0, 1}; /* a branch here would be a guess */
    const uint32_t *triangle = s->indices + corner / 3 * 3;
    uint32_t next = triangle[after[corner % 3]], previous = triangle[after[corner % 3 + 1]];
    fr_vec3 apex = fr_vec3_of(s->vertices + s->indices[corner] * s->stride);
    fr_vec3 a = fr_sub(fr_vec3_of(s->vertices + next * s->stride), apex);
    fr_vec3 b = fr_sub(fr_vec3_of(s->vertices + previous * s->stride), apex);
    fr_fan_face face = {.corner = corner, .next = s->point_of[next], .previous = s->point_of[previous]};
    fr_vec3 cross = fr_cross(a, b);
    double sine = fr_length(cross);
    if (sine > 0) {
        /* Stands in for the angle: the two parts of a right angle sum to 1, so a quad's diagonal has no say. */
        double angle = 1 - fr_dot(a, b) / (fabs(fr_dot(a, b)) + sine);
        face.normal = fr_scale(cross, 1 / sine);
        face.weight = sine * angle;
    }
    return face;
}

static bool visit_chunk(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    const surface *s = user;
    size_t end = FR_MIN((chunk + 1) * CHUNK, s->point_count);
    const uint32_t *corners = s->corners + s->starts[chunk * CHUNK];
    size_t count = s->starts[end] - s->starts[chunk * CHUNK];
    fr_fan fan = {.faces = fr_arena_alloc(scratch, job, count, sizeof(fr_fan_face))};
    fan.spokes = fan.faces ? fr_arena_alloc(scratch, job, count, 2 * sizeof(fr_spoke)) : NULL;
    if (!fan.spokes)
        return false;
    /* In one long loop, the loads and square roots of many faces overlap. */
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(s->indices + corners[FR_MIN(i + PREFETCH, count - 1)]);
        fan.faces[i] = face_at(s, corners[i]);
    }
    for (fan.point = (uint32_t)(chunk * CHUNK); fan.point < end; fan.point++, fan.faces += fan.count) {
        fan.count = s->starts[fan.point + 1] - s->starts[fan.point];
        if (fan.count && !s->visit(job, s->user, &fan, &s->outputs[chunk]))
            return false;
    }
    return true;
}

void *fr_fans_visit(fr_job *job, const fr_primitive_set *triangles, const float *vertices, size_t vertex_count,
                    size_t stride, fr_fan_visitor *visit, void *user, size_t *size) {
    surface s = {triangles->indices, vertices, stride, .visit = visit, .user = user};
    bool ok = weld(job, &s, vertex_count) && group_corners(job, &s, 3 * triangles->count);
    size_t chunks = (s.point_count + CHUNK - 1) / CHUNK;
    s.outputs = ok ? fr_alloc_zeroed(job, chunks, sizeof *s.outputs) : NULL;
    ok = s.outputs && fr_parallel_for(job, chunks, visit_chunk, &s);
    fr_free(s.corners);
    fr_free(s.starts);
    fr_free(s.point_of);
    void *joined = ok ? fr_buffers_join(job, s.outputs, chunks, size) : NULL;
    fr_buffers_free(s.outputs, chunks);
    return joined;
}

static uint64_t rank(const fr_spoke *spoke) {
    return (uint64_t)spoke->point << 32 | spoke->face << 1 | spoke->outward;
}

static int compare_spokes(const void *a, const void *b) {
    return (rank(a) > rank(b)) - (rank(a) < rank(b));
}

void fr_fan_find_spokes(const fr_fan *fan) {
    fr_spoke *spokes = fan->spokes;
    for (uint32_t i = 0; i < fan->count; i++) {
        spokes[2 * (size_t)i] = (fr_spoke){fan->faces[i].next, i, true};
        spokes[2 * (size_t)i + 1] = (fr_spoke){fan->faces[i].previous, i, false};
    }
    if (fan->count > 16) {
        qsort(spokes, 2 * fan->count, sizeof *spokes, compare_spokes);
        return;
    }
    for (size_t i = 1; i < 2 * fan->count; i++) { /* nearly every fan is small, where qsort is the slower */
        fr_spoke moved = spokes[i];
        size_t at = i;
        for (; at > 0 && rank(&spokes[at - 1]) > rank(&moved); at--)
            spokes[at] = spokes[at - 1];
        spokes[at] = moved;
    }
}

double fr_fan_bend(const fr_fan *fan, const fr_spoke *a, const fr_spoke *b) {
    double cosine = fr_dot(fan->faces[a->face].normal, fan->faces[b->face].normal);
    return a->outward == b->outward ? -cosine : cosine;
}
