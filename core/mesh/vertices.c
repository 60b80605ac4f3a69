#include "mesh/vertices.h"

#include <string.h>

#include "base/job.h"
#include "base/memory.h"
#include "math/elementary.h"
#include "mesh/attributes.h"
#include "mesh/smooth.h"
#include "pool/pool.h"

enum { CHUNK = 8192 }; /* vertices */

static double largest_part(fr_vec3 v) {
    return FR_MAX(FR_MAX(fabs(v.x), fabs(v.y)), fabs(v.z));
}

/* A mesh near its origin keeps it, so that meshes which share a vertex round it alike. */
void fr_vertices_choose_space(fr_mesh *mesh, const fr_box *parts, size_t count) {
    fr_box box = fr_box_empty();
    for (const fr_box *part = parts; part < parts + count; part++)
        if (!fr_box_is_empty(*part))
            box = fr_box_including(fr_box_including(box, part->min), part->max);
    mesh->info.bounds = box;
    mesh->scale = 1;
    if (fr_box_is_empty(box))
        return;
    fr_vec3 center = fr_box_center(box);
    if (largest_part(center) / 16 > largest_part(fr_sub(box.max, center)))
        mesh->origin = center;
    double reach =
        FR_MAX(largest_part(fr_sub(box.min, mesh->origin)), largest_part(fr_sub(box.max, mesh->origin)));
    int exponent = fr_exponent(reach);
    mesh->scale = ldexp(1, FR_MAX(-1000, FR_MIN(exponent, 1023)));
}

static size_t chunks_of(size_t count) {
    return (count + CHUNK - 1) / CHUNK;
}

typedef struct localizer {
    const fr_mesh_desc *desc;
    const bool *used;
    const fr_mesh *mesh;
    fr_box *boxes; /* for each chunk */
    float *positions;
} localizer;

static bool bound_chunk(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)job, (void)scratch;
    const localizer *l = user;
    fr_box bounds = fr_box_empty();
    for (size_t vertex = chunk * CHUNK, end = FR_MIN(vertex + CHUNK, l->desc->vertex_count); vertex < end;
         vertex++)
        if (l->used[vertex])
            bounds = fr_box_including(bounds, fr_given_position(l->desc, vertex));
    l->boxes[chunk] = bounds;
    return true;
}

static bool localize_chunk(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)job, (void)scratch;
    const localizer *l = user;
    fr_vec3 origin = l->mesh->origin;
    double factor = 1 / l->mesh->scale;
    for (size_t vertex = chunk * CHUNK, end = FR_MIN(vertex + CHUNK, l->desc->vertex_count); vertex < end;
         vertex++)
        fr_store_local(l->positions + 3 * vertex, fr_given_position(l->desc, vertex), origin, factor);
    return true;
}

float *fr_vertices_localize(fr_job *job, fr_mesh *mesh, const fr_mesh_desc *desc, const bool *used) {
    size_t chunks = chunks_of(desc->vertex_count);
    localizer l = {desc, used, mesh, .boxes = fr_alloc(job, chunks, sizeof(fr_box))};
    bool ok = l.boxes && fr_parallel_for(job, chunks, bound_chunk, &l);
    if (ok)
        fr_vertices_choose_space(mesh, l.boxes, chunks);
    fr_free(l.boxes);
    if (ok && (l.positions = fr_vertices_alloc(job, desc->vertex_count, 3)) &&
        fr_parallel_for(job, chunks, localize_chunk, &l))
        return l.positions;
    fr_free(l.positions);
    return NULL;
}

static int add_attribute(fr_mesh *mesh, bool present, size_t floats) {
    if (!present)
        return 0;
    mesh->stride += floats;
    return (int)(mesh->stride - floats);
}

typedef struct writer {
    const fr_mesh *mesh;
    const fr_mesh_desc *desc;
    const float *local_positions;
    const bool *used;
    const fr_smooth_vertex *smooth;
    size_t smooth_count;
    fr_attribute_notes notes;
} writer;

static void write_batch(writer *w, size_t first, size_t end) {
    const fr_mesh *mesh = w->mesh;
    fr_vertex_batch batch;
    size_t count = 0;
    for (size_t i = first; i < end; i++) {
        float *to = mesh->vertices + i * mesh->stride;
        bool smoothed = w->smooth && i < w->smooth_count;
        size_t source = smoothed ? w->smooth[i].source : i - w->smooth_count;
        if (!smoothed && !w->used[source]) {
            memset(to, 0, mesh->stride * sizeof *to);
            continue;
        }
        memcpy(to, w->local_positions + 3 * source, sizeof(float[3]));
        if (w->smooth)
            memcpy(to + mesh->normal_at, smoothed ? w->smooth[i].normal : (const float[3]){0},
                   sizeof(float[3]));
        batch.vertices[count] = to;
        batch.sources[count++] = (uint32_t)source;
    }
    batch.count = count;
    fr_attributes_write(mesh, w->desc, &batch, &w->notes);
}

static bool write_chunk(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)job, (void)scratch;
    writer *w = user;
    size_t end = FR_MIN((chunk + 1) * CHUNK, w->mesh->vertex_count);
    for (size_t first = chunk * CHUNK; first < end; first += FR_VERTEX_BATCH)
        write_batch(w, first, FR_MIN(first + FR_VERTEX_BATCH, end));
    return true;
}

float *fr_vertices_alloc(fr_job *job, size_t count, size_t stride) {
    float *vertices = fr_alloc(job, count * stride * sizeof(float) + FR_VECTOR_SLACK, 1);
    if (vertices)
        memset(vertices + count * stride, 0, FR_VECTOR_SLACK);
    return vertices;
}

bool fr_vertices_make_room(fr_job *job, fr_mesh *mesh, const fr_mesh_desc *desc, bool smoothed, size_t count) {
    mesh->stride = 3;
    mesh->normals_given = desc->normals != NULL;
    mesh->normal_at = add_attribute(mesh, desc->normals || smoothed, 3);
    for (int set = 0; set < FR_UV_SETS; set++)
        mesh->uv_at[set] = add_attribute(mesh, desc->uvs[set], 2);
    mesh->color_at = add_attribute(mesh, desc->colors, 4);
    mesh->tangent_at = add_attribute(mesh, desc->tangents, 4);
    mesh->vertex_count = count;
    if (count * mesh->stride > UINT32_MAX)
        return fr_fail(job, FR_LIMIT_EXCEEDED, NULL, FR_MESH_TOO_LARGE);
    mesh->vertices = fr_vertices_alloc(job, count, mesh->stride);
    return mesh->vertices != NULL;
}

/* The smoothed vertices come first. Lines and points keep the vertices as given, after them. */
bool fr_vertices_build(fr_job *job, fr_mesh *mesh, const fr_mesh_desc *desc, const float *local_positions,
                       const bool *used, const uint32_t *groups) {
    fr_primitive_set *sets = mesh->sets;
    fr_smooth_vertex *smooth = NULL;
    size_t smooth_count = 0;
    if (!desc->normals && desc->smooth_angle > 0 && sets[FR_TRIANGLES].count &&
        !(smooth = fr_smooth(job, desc, local_positions, groups, sets + FR_TRIANGLES, &smooth_count)))
        return false;
    size_t given_count = !smooth || sets[FR_LINES].count || sets[FR_POINTS].count ? desc->vertex_count : 0;
    if (!fr_vertices_make_room(job, mesh, desc, smooth, smooth_count + given_count)) {
        fr_free(smooth);
        return false;
    }
    writer w = {mesh, desc, local_positions, used, smooth, .smooth_count = smooth_count};
    bool ok = fr_parallel_for(job, chunks_of(mesh->vertex_count), write_chunk, &w);
    fr_free(smooth);
    mesh->info.repaired = w.notes.repaired;
    mesh->info.translucent = w.notes.translucent;
    for (fr_primitive_set *set = sets + FR_LINES; smooth_count && set < sets + FR_PRIMITIVE_KINDS; set++)
        for (size_t i = 0; i < (size_t)set->count * set->corners; i++)
            set->indices[i] += (uint32_t)smooth_count;
    return ok && fr_job_check(job);
}
