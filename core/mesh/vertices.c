#include "mesh/vertices.h"

#include <string.h>

#include "base/job.h"
#include "base/memory.h"
#include "math/elementary.h"
#include "mesh/smooth.h"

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

float *fr_vertices_localize(fr_job *job, fr_mesh *mesh, const fr_mesh_desc *desc, const bool *used) {
    fr_box bounds = fr_box_empty();
    for (size_t vertex = 0; vertex < desc->vertex_count; vertex++)
        if (used[vertex])
            bounds = fr_box_including(bounds, fr_given_position(desc, vertex));
    mesh->info.bounds = bounds;
    choose_local_space(mesh);
    double factor = 1 / mesh->scale;
    float *positions = fr_alloc(job, desc->vertex_count, 3 * sizeof(float));
    for (size_t vertex = 0; positions && vertex < desc->vertex_count; vertex++) {
        fr_vec3 local = fr_scale(fr_sub(fr_given_position(desc, vertex), mesh->origin), factor);
        float *xyz = positions + 3 * vertex;
        xyz[0] = (float)local.x + 0.0F; /* turns -0 into 0, as welding compares bits */
        xyz[1] = (float)local.y + 0.0F;
        xyz[2] = (float)local.z + 0.0F;
    }
    return positions;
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

/* All but the position. */
static void write_attributes(fr_mesh *mesh, const fr_mesh_desc *desc, size_t source, float *to) {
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
        mesh->info.translucent |= rgba[3] < 1;
    }
    for (int set = 0; set < FR_UV_SETS; set++)
        if (desc->uvs[set])
            sound &= copy_finite(to + mesh->uv_at[set], desc->uvs[set] + 2 * source, 2, 0);
    mesh->info.repaired += !sound;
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
    mesh->vertices = fr_alloc_zeroed(job, count * mesh->stride * sizeof(float) + FR_VECTOR_SLACK, 1);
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
    float *to = mesh->vertices;
    for (size_t i = 0; i < smooth_count; i++, to += mesh->stride) {
        memcpy(to, local_positions + (size_t)3 * smooth[i].source, sizeof(float[3]));
        memcpy(to + mesh->normal_at, smooth[i].normal, sizeof smooth[i].normal);
        if (mesh->stride > 6) /* more than a position and a normal */
            write_attributes(mesh, desc, smooth[i].source, to);
    }
    fr_free(smooth);
    for (size_t i = 0; i < given_count; i++, to += mesh->stride)
        if (used[i]) {
            memcpy(to, local_positions + 3 * i, sizeof(float[3]));
            write_attributes(mesh, desc, i, to);
        }
    for (fr_primitive_set *set = sets + FR_LINES; set < sets + FR_PRIMITIVE_KINDS; set++)
        for (size_t i = 0; i < (size_t)set->count * set->corners; i++)
            set->indices[i] += (uint32_t)smooth_count;
    return fr_job_check(job);
}
