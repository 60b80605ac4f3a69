/* At most points of a smooth surface every corner gets the same vertex, with the mean normal of all the faces.
 * Two passes over the triangles settle those. Only the others, which may have to be split, are visited as fans.
 */
#include "mesh/smooth.h"

#include <string.h>

#include "base/job.h"
#include "base/memory.h"
#include "math/elementary.h"
#include "mesh/normals.h"
#include "mesh/patches.h"
#include "pool/pool.h"

enum {
    CHUNK = 4096, /* triangles */
    LOOK_BACK = 8 /* how many of a fan's vertices are tried for reuse, which keeps a fan of any size linear */
};

typedef struct smoother {
    const fr_mesh_desc *desc;
    fr_patch_rules rules;
    bool has_attributes; /* that may differ between the corners at one point */
    fr_surface surface;
    uint32_t *indices;   /* the surface's, to be rewritten */
    float (*normals)[3]; /* of the triangles */
    /* For each point: */
    bool *split;
    uint32_t *vertex_of; /* if it is not split */
    uint32_t *group;     /* of one of its triangles; NULL without groups */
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
    if (!sums || !fr_sum_normals(job, surface, s->normals, sums))
        return false;
    for (size_t corner = 0; s->rules.groups && corner < surface->corner_count; corner++)
        s->group[surface->point_of[surface->indices[corner]]] = s->rules.groups[corner / 3];
    for (uint32_t vertex = 0, point = 0; point < surface->point_count; vertex++)
        if (surface->point_of[vertex] == point) {
            fr_smooth_vertex mean = {.source = vertex};
            fr_vec3_store(mean.normal, fr_unit(sums[point]));
            memcpy(s->made + point++, &mean, sizeof mean);
        }
    return resize_made(job, s, surface->point_count);
}

static void split_point(const smoother *s, uint32_t point) {
    __atomic_store_n(s->split + point, true, __ATOMIC_RELAXED);
}

/* Marks the points whose vertex does not suit a triangle. In doubt it does not, as a fan settles any case. */
static bool find_splits(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)job, (void)scratch;
    const smoother s = *(const smoother *)user;
    const uint32_t *indices = s.surface.indices, *point_of = s.surface.point_of;
    size_t first = chunk * CHUNK, end = FR_MIN(first + CHUNK, s.surface.corner_count / 3);
    float least = (float)s.rules.half_cosine + 1e-6F;
    for (size_t triangle = first; triangle < end; triangle++) {
        const float *own = s.normals[triangle];
        FR_UNROLL
        for (int corner = 0; corner < 3; corner++) {
            uint32_t point = point_of[indices[3 * triangle + corner]];
            const float *mean = s.made[point].normal;
            if (own[0] * mean[0] + own[1] * mean[1] + own[2] * mean[2] <= least)
                split_point(&s, point);
        }
    }
    for (size_t corner = 3 * first; (s.rules.groups || s.has_attributes) && corner < 3 * end; corner++) {
        uint32_t point = point_of[indices[corner]];
        if ((s.rules.groups && (!s.group[point] || s.group[point] != s.rules.groups[corner / 3])) ||
            !same_attributes(&s, indices[corner], s.made[point].source))
            split_point(&s, point);
    }
    return true;
}

/* Keeps the vertices of the points that are not split. Of those, one without a normal is in no triangle. */
static bool keep_whole(fr_job *job, smoother *s, size_t fan_corners) {
    if (!(s->vertex_of = fr_alloc(job, s->surface.point_count, sizeof *s->vertex_of)))
        return false;
    uint32_t count = 0;
    for (size_t point = 0; point < s->surface.point_count; point++) {
        fr_smooth_vertex mean = s->made[point];
        s->vertex_of[point] = count;
        s->made[count] = mean;
        count += !s->split[point] & (fabsf(mean.normal[0]) + fabsf(mean.normal[1]) + fabsf(mean.normal[2]) > 0);
    }
    s->count = count;
    return resize_made(job, s, count + fan_corners) &&
           (s->choices = fr_alloc(job, fan_corners, sizeof *s->choices));
}

static bool is_same_vertex(const smoother *s, const fr_smooth_vertex *a, const fr_smooth_vertex *b) {
    return a->normal[0] == b->normal[0] && a->normal[1] == b->normal[1] && a->normal[2] == b->normal[2] &&
           same_attributes(s, a->source, b->source);
}

static bool split_fan(fr_job *job, void *user, const fr_fan *fan) {
    const smoother *s = user;
    if (!fr_patches_smooth(job, &s->rules, fan))
        return false;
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
    return true;
}

/* Points every corner as if its point were whole. */
static bool index_whole(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)job, (void)scratch;
    const smoother *s = user;
    for (size_t corner = 3 * chunk * CHUNK, end = FR_MIN(3 * (chunk + 1) * CHUNK, s->surface.corner_count);
         corner < end; corner++)
        s->indices[corner] = s->vertex_of[s->surface.point_of[s->indices[corner]]];
    return true;
}

/* Closes the gaps between the fans' vertices, and points their corners at them. */
static void index_split(smoother *s, const fr_fans *fans) {
    const fr_smooth_vertex *spread = s->made + s->count;
    for (const uint32_t *run = fans->starts; run < fans->starts + s->surface.point_count; run++)
        for (size_t i = run[0], first = s->count; i < run[1]; i++) {
            s->indices[fans->corners[i]] = (uint32_t)first + s->choices[i];
            if (first + s->choices[i] == s->count)
                s->made[s->count++] = spread[run[0] + s->choices[i]];
        }
}

static bool for_each_chunk(fr_job *job, smoother *s, fr_step *step) {
    return fr_parallel_for(job, (s->surface.corner_count / 3 + CHUNK - 1) / CHUNK, step, s);
}

static bool classify_points(fr_job *job, smoother *s) {
    size_t points = s->surface.point_count;
    bool ok = (s->split = fr_alloc_zeroed(job, points, sizeof *s->split)) &&
              (s->normals = fr_alloc(job, s->surface.corner_count / 3, sizeof *s->normals)) &&
              (!s->rules.groups || (s->group = fr_alloc(job, points, sizeof *s->group))) &&
              find_means(job, s) && for_each_chunk(job, s, find_splits);
    fr_free(s->group);
    fr_free(s->normals);
    return ok;
}

static bool make_vertices(fr_job *job, smoother *s) {
    fr_fans fans;
    bool ok = fr_fans_find(job, &fans, &s->surface, s->split) &&
              keep_whole(job, s, fans.starts[s->surface.point_count]) &&
              fr_fans_visit(job, &fans, split_fan, s) && for_each_chunk(job, s, index_whole);
    if (ok)
        index_split(s, &fans);
    fr_fans_end(&fans);
    return ok;
}

fr_smooth_vertex *fr_smooth(fr_job *job, const fr_mesh_desc *desc, const float *positions,
                            const uint32_t *groups, fr_primitive_set *triangles, size_t *count) {
    double angle = FR_MIN(desc->smooth_angle, 180);
    smoother s = {desc,
                  {groups, fr_cos(angle), fr_cos(angle / 2)},
                  .indices = triangles->indices,
                  .has_attributes = desc->colors || desc->tangents,
                  .surface = {triangles->indices, (size_t)3 * triangles->count, positions, desc->vertex_count,
                              .stride = 3}};
    for (int set = 0; set < FR_UV_SETS; set++)
        s.has_attributes |= desc->uvs[set] != NULL;
    bool ok = fr_surface_weld(job, &s.surface) && classify_points(job, &s) && make_vertices(job, &s);
    fr_free(s.surface.point_of);
    fr_free(s.split);
    fr_free(s.vertex_of);
    fr_free(s.choices);
    *count = s.count;
    if (ok)
        return s.made;
    fr_free(s.made);
    return NULL;
}
