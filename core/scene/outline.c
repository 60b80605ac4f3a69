#include "scene/outline.h"

#include <stdatomic.h>

#include "base/job.h"
#include "scene/fan.h"

/* The cosine of 30 degrees, less a little, so that a twelve-sided prism has all its edges or none. */
static const double CREASE_COSINE = 0.865;

typedef struct edge {
    uint32_t ends[2];
    uint32_t number;
} edge;

typedef struct outliner {
    const fr_primitive_set *triangles;
    fr_outline kind;
} outliner;

static uint32_t number_of(const outliner *o, const fr_fan *fan, const fr_spoke *spoke) {
    return fr_primitive_number(o->triangles, fan->faces[spoke->face].corner / 3);
}

/* `sides` are the spokes of one edge. */
static bool is_drawn(const outliner *o, const fr_fan *fan, const fr_spoke *sides, size_t count) {
    if (count != 2)
        return true;
    if (number_of(o, fan, sides) == number_of(o, fan, sides + 1))
        return false; /* a polygon's diagonal */
    bool have_area = fan->faces[sides[0].face].weight > 0 && fan->faces[sides[1].face].weight > 0;
    return o->kind == FR_OUTLINE_WIREFRAME || (have_area && fr_fan_bend(fan, sides, sides + 1) < CREASE_COSINE);
}

static bool outline_fan(fr_job *job, void *user, const fr_fan *fan, fr_buffer *out) {
    const outliner *o = user;
    fr_fan_find_spokes(fan);
    const fr_spoke *end = fan->spokes + 2 * fan->count;
    for (const fr_spoke *sides = fan->spokes, *next = sides; sides < end; sides = next) {
        while (next < end && next->point == sides->point)
            next++;
        if (sides->point <= fan->point || !is_drawn(o, fan, sides, (size_t)(next - sides)))
            continue; /* the lower of its two points draws an edge */
        uint32_t corner = fan->faces[sides->face].corner;
        uint32_t other = corner / 3 * 3 + (corner + (sides->outward ? 1 : 2)) % 3;
        edge found = {{o->triangles->indices[corner], o->triangles->indices[other]}, number_of(o, fan, sides)};
        if (!fr_buffer_append(out, job, &found, sizeof found))
            return false;
    }
    return true;
}

static bool find_lines(fr_job *job, const fr_mesh *mesh, fr_outline kind, fr_primitive_set *lines) {
    outliner o = {&mesh->sets[FR_TRIANGLES], kind};
    size_t size = 0;
    edge *edges = fr_fans_visit(job, o.triangles, mesh->vertices, mesh->vertex_count, mesh->stride, outline_fan,
                                &o, &size);
    *lines = (fr_primitive_set){.corners = 2, .count = (uint32_t)(size / sizeof(edge))};
    bool ok = edges && (lines->indices = fr_indices_alloc(job, 2 * (size_t)lines->count)) &&
              (lines->numbers = fr_alloc(job, lines->count, sizeof edges->number));
    for (size_t i = 0; ok && i < lines->count; i++) {
        lines->indices[2 * i] = edges[i].ends[0];
        lines->indices[2 * i + 1] = edges[i].ends[1];
        lines->numbers[i] = edges[i].number;
    }
    fr_free(edges);
    return ok && fr_clusters_build(job, lines, mesh->vertices, mesh->stride);
}

const fr_primitive_set *fr_mesh_outline(fr_job *job, const fr_mesh *mesh, fr_outline kind) {
    fr_primitive_set *_Atomic *kept = &((fr_mesh *)mesh)->outlines[kind];
    fr_primitive_set *found = *kept;
    if (found)
        return found;
    fr_budget *own_budget = job->budget;
    job->budget = mesh->budget;
    fr_primitive_set *made = fr_alloc(job, 1, sizeof *made);
    bool ok = made && find_lines(job, mesh, kind, made);
    job->budget = own_budget;
    if (ok && atomic_compare_exchange_strong(kept, &found, made))
        return made;
    if (made)
        fr_primitive_set_free(made);
    fr_free(made);
    return found; /* another thread's, or NULL */
}
