#include "mesh/fan.h"

#include "base/sort.h"
#include "pool/pool.h"

enum { CHUNK = 512 /* points */, LISTED_CORNERS = 1 << 14, PREFETCH = 16 };

typedef struct tour {
    const fr_fans *fans;
    fr_fan_visitor *visit;
    void *user;
} tour;

typedef struct lister {
    const fr_surface *surface;
    const bool *wanted;
    fr_buffer *parts; /* the corners that each step found */
} lister;

/* The loop has no branch, which would be a guess. */
static bool list_part(fr_job *job, fr_arena *scratch, void *user, size_t step) {
    const lister *l = user;
    uint32_t *listed = fr_arena_alloc(scratch, job, LISTED_CORNERS, sizeof *listed);
    if (!listed)
        return false;
    const uint32_t *indices = l->surface->indices, *point_of = l->surface->point_of;
    const bool *wanted = l->wanted;
    size_t found = 0, end = FR_MIN((step + 1) * LISTED_CORNERS, l->surface->corner_count);
    for (size_t corner = step * LISTED_CORNERS; corner < end; corner++) {
        listed[found] = (uint32_t)corner;
        found += !wanted || wanted[point_of[indices[corner]]];
    }
    return !found || fr_buffer_append(l->parts + step, job, listed, found * sizeof *listed);
}

/* Sorts the listed corners by their points, with a counting sort. */
static bool sort_corners(fr_job *job, fr_fans *fans, const fr_buffer *parts, size_t part_count) {
    const uint32_t *indices = fans->surface->indices, *point_of = fans->surface->point_of;
    size_t points = fans->surface->point_count;
    uint32_t *starts = fans->starts = fr_alloc_zeroed(job, points + 1, sizeof *starts);
    if (!starts)
        return false;
    for (const fr_buffer *part = parts; part < parts + part_count; part++)
        for (size_t i = 0; i < part->size / sizeof(uint32_t); i++)
            starts[point_of[indices[((const uint32_t *)part->data)[i]]]]++;
    uint32_t total = 0;
    for (size_t point = 0; point <= points; point++)
        starts[point] = total += starts[point];
    uint32_t *corners = fans->corners = fr_alloc(job, total, sizeof *corners);
    for (size_t part = part_count; corners && part-- > 0;) {
        const uint32_t *listed = parts[part].data;
        for (size_t i = parts[part].size / sizeof *listed; i-- > 0;)
            corners[--starts[point_of[indices[listed[i]]]]] = listed[i];
    }
    return corners != NULL;
}

bool fr_fans_find(fr_job *job, fr_fans *fans, const fr_surface *surface, const bool *wanted) {
    *fans = (fr_fans){.surface = surface};
    size_t steps = (surface->corner_count + LISTED_CORNERS - 1) / LISTED_CORNERS;
    lister l = {surface, wanted, fr_alloc_zeroed(job, steps, sizeof(fr_buffer))};
    bool ok = l.parts && fr_parallel_for(job, steps, list_part, &l) && sort_corners(job, fans, l.parts, steps);
    for (size_t i = 0; l.parts && i < steps; i++)
        fr_free(l.parts[i].data);
    fr_free(l.parts);
    return ok;
}

void fr_fans_end(fr_fans *fans) {
    fr_free(fans->corners);
    fr_free(fans->starts);
}

static fr_vec3 position_of(const fr_surface *surface, uint32_t vertex) {
    return fr_vec3_of(surface->vertices + vertex * surface->stride);
}

static fr_fan_face face_at(const fr_surface *s, uint32_t corner) {
    static const uint8_t after[] = {1, 2, 0, 1}; /* a branch here would be a guess */
    const uint32_t *triangle = s->indices + corner / 3 * 3;
    uint32_t next = triangle[after[corner % 3]], previous = triangle[after[corner % 3 + 1]];
    fr_vec3 apex = position_of(s, s->indices[corner]);
    fr_vec3 a = fr_sub(position_of(s, next), apex);
    fr_vec3 b = fr_sub(position_of(s, previous), apex);
    fr_fan_face face = {.corner = corner, .next = s->point_of[next], .previous = s->point_of[previous]};
    fr_vec3 cross = fr_cross(a, b);
    double length = fr_length(cross);
    if (length > 0) {
        face.normal = fr_scale(cross, 1 / length);
        face.weight = fr_corner_weight(length, fr_dot(a, b));
    }
    return face;
}

static bool visit_chunk(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    const tour *t = user;
    const fr_surface *surface = t->fans->surface;
    const uint32_t *starts = t->fans->starts;
    size_t end = FR_MIN((chunk + 1) * CHUNK, surface->point_count);
    const uint32_t *corners = t->fans->corners + starts[chunk * CHUNK];
    size_t count = starts[end] - starts[chunk * CHUNK];
    fr_fan fan = {.faces = fr_arena_alloc(scratch, job, count, sizeof(fr_fan_face))};
    fan.spokes = fan.faces ? fr_arena_alloc(scratch, job, count, 2 * sizeof(fr_spoke)) : NULL;
    if (!fan.spokes)
        return false;
    /* In one long loop, the loads and square roots of many faces overlap. */
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(surface->indices + corners[FR_MIN(i + PREFETCH, count - 1)]);
        fan.faces[i] = face_at(surface, corners[i]);
    }
    for (fan.point = (uint32_t)(chunk * CHUNK); fan.point < end; fan.point++, fan.faces += fan.count) {
        fan.first = starts[fan.point];
        fan.count = starts[fan.point + 1] - fan.first;
        if (fan.count && !t->visit(job, t->user, &fan))
            return false;
    }
    return true;
}

bool fr_fans_visit(fr_job *job, const fr_fans *fans, fr_fan_visitor *visit, void *user) {
    return fr_parallel_for(job, (fans->surface->point_count + CHUNK - 1) / CHUNK, visit_chunk,
                           &(tour){fans, visit, user});
}

static uint64_t rank(const fr_spoke *spoke) {
    return (uint64_t)spoke->point << 32 | spoke->face << 1 | spoke->outward;
}

static bool ranks_lower(const void *a, const void *b, const void *user) {
    (void)user;
    return rank(a) < rank(b);
}

bool fr_fan_find_spokes(fr_job *job, const fr_fan *fan) {
    fr_spoke *spokes = fan->spokes;
    for (uint32_t i = 0; i < fan->count; i++) {
        spokes[2 * (size_t)i] = (fr_spoke){fan->faces[i].next, i, true};
        spokes[2 * (size_t)i + 1] = (fr_spoke){fan->faces[i].previous, i, false};
    }
    return fr_sort(job, spokes, 2 * fan->count, sizeof *spokes, ranks_lower, NULL);
}

double fr_fan_bend(const fr_fan *fan, const fr_spoke *a, const fr_spoke *b) {
    double cosine = fr_dot(fan->faces[a->face].normal, fan->faces[b->face].normal);
    return a->outward == b->outward ? -cosine : cosine;
}
