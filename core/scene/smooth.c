/* At most points of a smooth surface every corner gets the same vertex, with the mean normal of all the faces.
 * Two passes over the triangles settle those. Only the others, which may have to be split, are visited as fans.
 */
#include "scene/smooth.h"

#include <string.h>

#include "base/job.h"
#include "base/memory.h"
#include "math/elementary.h"
#include "pool/pool.h"
#include "scene/patches.h"

enum {
    CHUNK = 4096, /* triangles */
    LOOK_BACK = 8 /* how many of a fan's vertices are tried for reuse, which keeps a fan of any size linear */
};

typedef struct smoother {
    const fr_mesh_desc *desc;
    fr_patch_rules rules;
    bool has_attributes; /* that may differ between the corners at one point */
    fr_surface surface;
    /* For each point: */
    bool *used, *split;
    uint32_t *group; /* of one of its triangles; NULL without groups */
    /* One for each point at first; then `count`, and after them room for one for each corner of the fans. */
    fr_smooth_vertex *made;
    size_t count;
    uint32_t *choices; /* for each corner of the fans: its vertex, counted within its fan */
} smoother;

static bool same_rows(const void *rows, size_t size, uint32_t a, uint32_t b) {
    return !rows || memcmp((const char *)rows + a * size, (const char *)rows + b * size, size) == 0;
}

static bool same_attributes(const smoother *s, uint32_t a, uint32_t b) {
    const fr_mesh_desc *desc = s->desc;
    if (!s->has_attributes || a == b)
        return true;
    bool same =
        same_rows(desc->colors, sizeof(fr_color), a, b) && same_rows(desc->tangents, 4 * sizeof(float), a, b);
    for (int set = 0; set < FR_UV_SETS; set++)
        same = same && same_rows(desc->uvs[set], 2 * sizeof(float), a, b);
    return same;
}

static void add_triangle(const smoother *s, size_t triangle, fr_vec3 *sums) {
    const uint32_t *vertices = s->surface.indices + 3 * triangle;
    fr_vec3 a = fr_surface_position(&s->surface, vertices[0]);
    fr_vec3 b = fr_surface_position(&s->surface, vertices[1]);
    fr_vec3 c = fr_surface_position(&s->surface, vertices[2]);
    fr_vec3 ab = fr_sub(b, a), ac = fr_sub(c, a), bc = fr_sub(c, b);
    fr_vec3 cross = fr_cross(ab, ac);
    double length = fr_length(cross);
    fr_vec3 normal = fr_scale(cross, 1 / length);
    const double dots[3] = {fr_dot(ab, ac), -fr_dot(ab, bc), fr_dot(ac, bc)};
#pragma GCC unroll 3
    for (int corner = 0; corner < 3; corner++) {
        uint32_t point = s->surface.point_of[vertices[corner]];
        if (length > 0)
            sums[point] = fr_add(sums[point], fr_scale(normal, fr_corner_weight(length, dots[corner])));
        if (s->rules.groups)
            s->group[point] = s->rules.groups[triangle];
        s->used[point] = true;
    }
}

static bool resize_made(fr_job *job, smoother *s, size_t count) {
    fr_smooth_vertex *made = fr_realloc(job, s->made, count, sizeof *made);
    if (made)
        s->made = made;
    return made != NULL;
}

/* Gives each point a vertex with the mean normal. The vertices take the place of the sums, which are larger. */
static bool find_means(fr_job *job, smoother *s) {
    const fr_surface *surface = &s->surface;
    fr_vec3 *sums = fr_alloc_zeroed(job, surface->point_count, sizeof *sums);
    s->made = (void *)sums;
    if (!sums)
        return false;
    for (size_t triangle = 0; triangle < surface->corner_count / 3; triangle++) {
        if (!fr_job_check_at(job, triangle))
            return false;
        add_triangle(s, triangle, sums);
    }
    for (uint32_t vertex = 0, point = 0; point < surface->point_count; vertex++)
        if (surface->point_of[vertex] == point) {
            fr_smooth_vertex mean = {.source = vertex};
            fr_vec3_store(mean.normal, fr_unit(sums[point]));
            memcpy(s->made + point++, &mean, sizeof mean);
        }
    return resize_made(job, s, surface->point_count);
}

/* Marks the points whose vertex does not suit a triangle. In doubt it does not, as a fan settles any case. */
static bool find_splits(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)job, (void)scratch;
    const smoother s = *(const smoother *)user;
    size_t end = FR_MIN((chunk + 1) * CHUNK, s.surface.corner_count / 3);
    for (size_t triangle = chunk * CHUNK; triangle < end; triangle++) {
        const uint32_t *vertices = s.surface.indices + 3 * triangle;
        fr_vec3 a = fr_surface_position(&s.surface, vertices[0]);
        fr_vec3 cross = fr_cross(fr_sub(fr_surface_position(&s.surface, vertices[1]), a),
                                 fr_sub(fr_surface_position(&s.surface, vertices[2]), a));
        double least = (s.rules.half_cosine + 1e-6) * fr_length(cross);
#pragma GCC unroll 3
        for (int corner = 0; corner < 3; corner++) {
            uint32_t point = s.surface.point_of[vertices[corner]];
            if (fr_dot(cross, fr_vec3_of(s.made[point].normal)) <= least ||
                (s.rules.groups && (!s.group[point] || s.group[point] != s.rules.groups[triangle])) ||
                (s.has_attributes && !same_attributes(&s, vertices[corner], s.made[point].source)))
                __atomic_store_n(s.split + point, true, __ATOMIC_RELAXED);
        }
    }
    return true;
}

static bool is_whole(const smoother *s, size_t point) {
    return s->used[point] & !s->split[point];
}

/* Keeps the vertices of the whole points, and makes room for those of the fans. */
static bool keep_whole(fr_job *job, smoother *s, size_t fan_corners) {
    size_t count = 0;
    for (size_t point = 0; point < s->surface.point_count; point++) {
        s->made[count] = s->made[point];
        count += is_whole(s, point);
    }
    s->count = count;
    return resize_made(job, s, count + fan_corners) &&
           (s->choices = fr_alloc(job, fan_corners, sizeof *s->choices));
}

static bool is_same_vertex(const smoother *s, const fr_smooth_vertex *a, const fr_smooth_vertex *b) {
    return a->normal[0] == b->normal[0] && a->normal[1] == b->normal[1] && a->normal[2] == b->normal[2] &&
           same_attributes(s, a->source, b->source);
}

static void split_fan(void *user, const fr_fan *fan) {
    const smoother *s = user;
    fr_patches_smooth(&s->rules, fan);
    fr_smooth_vertex *made = s->made + s->count + fan->first;
    uint32_t count = 0;
    for (size_t i = 0; i < fan->count; i++) {
        made[count].source = s->surface.indices[fan->faces[i].corner];
        fr_vec3_store(made[count].normal, fan->faces[i].normal);
        uint32_t match = count - FR_MIN(count, LOOK_BACK);
        while (match < count && !is_same_vertex(s, made + match, made + count))
            match++;
        s->choices[fan->first + i] = match;
        count += match == count;
    }
}

/* Points every corner as if its point were whole. */
static bool index_whole(fr_job *job, const smoother *s, uint32_t *indices) {
    const fr_surface *surface = &s->surface;
    uint32_t *vertex_of = fr_alloc(job, surface->point_count, sizeof *vertex_of);
    if (!vertex_of)
        return false;
    for (uint32_t point = 0, count = 0; point < surface->point_count; count += is_whole(s, point++))
        vertex_of[point] = count;
    for (size_t corner = 0; corner < surface->corner_count; corner++)
        indices[corner] = vertex_of[surface->point_of[indices[corner]]];
    fr_free(vertex_of);
    return true;
}

/* Closes the gaps between the fans' vertices, and points their corners at them. */
static void index_split(smoother *s, const fr_fans *fans, uint32_t *indices) {
    const fr_smooth_vertex *spread = s->made + s->count;
    for (const uint32_t *run = fans->starts; run < fans->starts + s->surface.point_count; run++)
        for (size_t i = run[0], first = s->count; i < run[1]; i++) {
            indices[fans->corners[i]] = (uint32_t)first + s->choices[i];
            if (first + s->choices[i] == s->count)
                s->made[s->count++] = spread[run[0] + s->choices[i]];
        }
}

static bool make_vertices(fr_job *job, smoother *s, uint32_t *indices) {
    size_t points = s->surface.point_count;
    if (!(s->used = fr_alloc_zeroed(job, points, 2 * sizeof(bool))) ||
        (s->rules.groups && !(s->group = fr_alloc(job, points, sizeof *s->group))))
        return false;
    s->split = s->used + points;
    fr_fans fans = {0};
    bool ok = find_means(job, s) &&
              fr_parallel_for(job, (s->surface.corner_count / 3 + CHUNK - 1) / CHUNK, find_splits, s) &&
              fr_fans_find(job, &fans, &s->surface, s->split) && keep_whole(job, s, fans.starts[points]) &&
              fr_fans_visit(job, &fans, split_fan, s) && index_whole(job, s, indices);
    if (ok)
        index_split(s, &fans, indices);
    fr_fans_end(&fans);
    return ok;
}

fr_smooth_vertex *fr_smooth(fr_job *job, const fr_mesh_desc *desc, const float *positions,
                            const uint32_t *groups, fr_primitive_set *triangles, size_t *count) {
    double angle = FR_MIN(desc->smooth_angle, 180);
    smoother s = {desc,
                  {groups, fr_cos(angle), fr_cos(angle / 2)},
                  .has_attributes = desc->colors || desc->tangents,
                  .surface = {triangles->indices, (size_t)3 * triangles->count, positions, desc->vertex_count,
                              .stride = 3}};
    for (int set = 0; set < FR_UV_SETS; set++)
        s.has_attributes |= desc->uvs[set] != NULL;
    bool ok = fr_surface_weld(job, &s.surface) && make_vertices(job, &s, triangles->indices);
    fr_free(s.surface.point_of);
    fr_free(s.used);
    fr_free(s.group);
    fr_free(s.choices);
    *count = s.count;
    if (ok)
        return s.made;
    fr_free(s.made);
    return NULL;
}
