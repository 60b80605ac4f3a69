#include "mesh/outline.h"

#include <stdatomic.h>

#include "base/job.h"
#include "base/memory.h"
#include "mesh/clustering.h"
#include "mesh/fan.h"

/* The cosine of 30 degrees, less a little, so that a twelve-sided prism has all its edges or none. */
static const double CREASE_COSINE = 0.865;

typedef struct outliner {
    const fr_primitive_set *triangles;
    fr_outline kind;
    bool *drawn; /* for each corner: the edge from it to the next */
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

static bool outline_fan(fr_job *job, void *user, const fr_fan *fan) {
    const outliner *o = user;
    if (!fr_fan_find_spokes(job, fan))
        return false;
    const fr_spoke *end = fan->spokes + 2 * fan->count;
    for (const fr_spoke *sides = fan->spokes, *next = sides; sides < end; sides = next) {
        while (next < end && next->point == sides->point)
            next++;
        if (sides->point <= fan->point || !is_drawn(o, fan, sides, (size_t)(next - sides)))
            continue; /* the lower of its two points draws an edge */
        uint32_t corner = fan->faces[sides->face].corner;
        o->drawn[sides->outward ? corner : corner / 3 * 3 + (corner + 2) % 3] = true;
    }
    return true;
}

static bool mark_edges(fr_job *job, const fr_mesh *mesh, outliner *o) {
    fr_surface surface = {o->triangles->indices, (size_t)3 * o->triangles->count, mesh->vertices,
                          mesh->vertex_count, .stride = mesh->stride};
    fr_fans fans = {0};
    bool ok = fr_surface_weld(job, &surface) && fr_fans_find(job, &fans, &surface, NULL) &&
              fr_fans_visit(job, &fans, outline_fan, o);
    fr_fans_end(&fans);
    fr_free(surface.point_of);
    return ok;
}

/* In the order and direction of the triangles, so that the order of the vertices has no say. */
static bool list_lines(fr_job *job, const outliner *o, fr_primitive_set *lines) {
    uint32_t corners = 3 * o->triangles->count;
    size_t count = 0;
    for (uint32_t corner = 0; corner < corners; corner++)
        count += o->drawn[corner];
    if (!(lines->indices = fr_indices_alloc(job, 2 * count)) ||
        !(lines->numbers = fr_alloc(job, count, sizeof(uint32_t))))
        return false;
    for (uint32_t corner = 0, *ends = lines->indices; corner < corners; corner++)
        if (o->drawn[corner]) {
            *ends++ = o->triangles->indices[corner];
            *ends++ = o->triangles->indices[corner / 3 * 3 + (corner + 1) % 3];
            lines->numbers[lines->count++] = fr_primitive_number(o->triangles, corner / 3);
        }
    return true;
}

static bool find_lines(fr_job *job, const fr_mesh *mesh, fr_outline kind, fr_primitive_set *lines) {
    *lines = (fr_primitive_set){.corners = 2};
    outliner o = {&mesh->sets[FR_TRIANGLES], kind,
                  fr_alloc_zeroed(job, mesh->info.triangles, 3 * sizeof(bool))};
    bool ok = o.drawn && mark_edges(job, mesh, &o) && list_lines(job, &o, lines);
    fr_free(o.drawn);
    return ok && fr_clusters_build(job, lines, mesh->vertices, mesh->stride, true);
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
