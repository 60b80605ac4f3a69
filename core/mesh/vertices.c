#include "mesh/vertices.h"

#include <stdatomic.h>
#include <string.h>

#include "base/job.h"
#include "base/memory.h"
#include "math/elementary.h"
#include "mesh/smooth.h"
#include "pool/pool.h"

enum { CHUNK = 32768 }; /* vertices */

static double largest_part(fr_vec3 v) {
    return FR_MAX(FR_MAX(fabs(v.x), fabs(v.y)), fabs(v.z));
}

/* A mesh near its origin keeps it, so that meshes which share a vertex round it alike. */
static void choose_local_space(fr_mesh *mesh) {
    fr_box box = mesh->info.bounds;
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
    double factor = 1 / l->mesh->scale;
    for (size_t vertex = chunk * CHUNK, end = FR_MIN(vertex + CHUNK, l->desc->vertex_count); vertex < end;
         vertex++) {
        fr_vec3 local = fr_scale(fr_sub(fr_given_position(l->desc, vertex), l->mesh->origin), factor);
        float *xyz = l->positions + 3 * vertex;
        xyz[0] = (float)local.x + 0.0F; /* turns -0 into 0, as welding compares bits */
        xyz[1] = (float)local.y + 0.0F;
        xyz[2] = (float)local.z + 0.0F;
    }
    return true;
}

float *fr_vertices_localize(fr_job *job, fr_mesh *mesh, const fr_mesh_desc *desc, const bool *used) {
    size_t chunks = chunks_of(desc->vertex_count);
    localizer l = {desc, used, mesh, .boxes = fr_alloc(job, chunks, sizeof(fr_box))};
    bool ok = l.boxes && fr_parallel_for(job, chunks, bound_chunk, &l);
    fr_box *bounds = &mesh->info.bounds;
    *bounds = fr_box_empty();
    for (size_t chunk = 0; ok && chunk < chunks; chunk++)
        if (!fr_box_is_empty(l.boxes[chunk]))
            *bounds = fr_box_including(fr_box_including(*bounds, l.boxes[chunk].min), l.boxes[chunk].max);
    fr_free(l.boxes);
    choose_local_space(mesh);
    if (ok && (l.positions = fr_alloc(job, desc->vertex_count, 3 * sizeof(float))) &&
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

/* Copies a row if it is finite, and says whether it was. */
static bool copy_finite(float *to, const float *row, int count, float otherwise) {
    bool finite = true;
    for (int i = 0; i < count; i++)
        finite &= isfinite(row[i]) != 0;
    for (int i = 0; i < count; i++)
        to[i] = finite ? row[i] : otherwise;
    return finite;
}

static void normalize(float xyz[3]) {
    fr_vec3_store(xyz, fr_unit(fr_vec3_of(xyz)));
}

/* The bits of floats from 0 to 1 are in the same order as their values, and those of all others come after. */
static bool is_in_range(fr_color color) {
    uint32_t bits[4];
    memcpy(bits, &color, sizeof bits);
    return FR_MAX(FR_MAX(bits[0], bits[1]), FR_MAX(bits[2], bits[3])) <= 0x3F800000;
}

/* All but the position. False if one had to be repaired. */
FR_INLINE bool write_attributes(const fr_mesh *mesh, const fr_mesh_desc *desc, size_t source, float *to) {
    bool sound = true;
    if (desc->normals) {
        sound &= copy_finite(to + mesh->normal_at, desc->normals + 3 * source, 3, 0);
        normalize(to + mesh->normal_at);
    }
    if (desc->tangents) {
        sound &= copy_finite(to + mesh->tangent_at, desc->tangents + 4 * source, 4, 0);
        normalize(to + mesh->tangent_at);
    }
    if (desc->colors) {
        fr_color color = desc->colors[source];
        float *rgba = to + mesh->color_at;
        if (is_in_range(color)) {
            memcpy(rgba, &color, sizeof color);
        } else {
            sound &= copy_finite(rgba, (float[4]){color.r, color.g, color.b, color.a}, 4, 1);
            for (int channel = 0; channel < 4; channel++)
                rgba[channel] = (float)fr_clamp(rgba[channel], 0, 1);
        }
    }
    for (int set = 0; set < FR_UV_SETS; set++)
        if (desc->uvs[set])
            sound &= copy_finite(to + mesh->uv_at[set], desc->uvs[set] + 2 * source, 2, 0);
    return sound;
}

typedef struct writer {
    const fr_mesh *mesh;
    const fr_mesh_desc *desc;
    const float *local_positions;
    const bool *used;
    const fr_smooth_vertex *smooth;
    size_t smooth_count;
    atomic_size_t repaired;
    atomic_bool translucent;
} writer;

static bool write_chunk(fr_job *job, fr_arena *scratch, void *user, size_t chunk) {
    (void)job, (void)scratch;
    writer *w = user;
    const fr_mesh *mesh = w->mesh;
    size_t repaired = 0;
    bool translucent = false;
    for (size_t i = chunk * CHUNK, end = FR_MIN(i + CHUNK, mesh->vertex_count); i < end; i++) {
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
        repaired += !write_attributes(mesh, w->desc, source, to);
        translucent |= mesh->color_at && to[mesh->color_at + 3] < 1;
    }
    w->repaired += repaired;
    if (translucent)
        w->translucent = true;
    return true;
}

static bool make_room(fr_job *job, fr_mesh *mesh, const fr_mesh_desc *desc, bool smoothed, size_t count) {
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
    mesh->vertices = fr_alloc(job, count * mesh->stride * sizeof(float) + FR_VECTOR_SLACK, 1);
    if (mesh->vertices)
        memset(mesh->vertices + count * mesh->stride, 0, FR_VECTOR_SLACK);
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
    if (!make_room(job, mesh, desc, smooth, smooth_count + given_count)) {
        fr_free(smooth);
        return false;
    }
    writer w = {mesh, desc, local_positions, used, smooth, .smooth_count = smooth_count};
    bool ok = fr_parallel_for(job, chunks_of(mesh->vertex_count), write_chunk, &w);
    fr_free(smooth);
    mesh->info.repaired += w.repaired;
    mesh->info.translucent |= w.translucent;
    for (fr_primitive_set *set = sets + FR_LINES; smooth_count && set < sets + FR_PRIMITIVE_KINDS; set++)
        for (size_t i = 0; i < (size_t)set->count * set->corners; i++)
            set->indices[i] += (uint32_t)smooth_count;
    return ok && fr_job_check(job);
}
