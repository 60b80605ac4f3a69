/* Around each point, faces that are joined by edges of a gentle bend form a patch and share its mean normal.
 * A face that is wound against its neighbours gets that normal reversed, so that it agrees with its own. */
#include "scene/smooth.h"

#include <string.h>

#include "base/job.h"
#include "math/elementary.h"
#include "math/vec.h"
#include "scene/fan.h"

/* How many of a fan's vertices are tried for reuse, which keeps a fan of any size linear. */
enum { LOOK_BACK = 8 };

typedef struct smoother {
    const fr_mesh_desc *desc;
    const uint32_t *indices;
    const uint32_t *groups;
    double cosine, half_cosine; /* of the smoothing angle, and of half of it */
    bool has_attributes;        /* that may differ between the corners at one point */
    uint32_t *first_user;       /* for each corner: the first corner that uses the same new vertex */
} smoother;

static bool may_join(const smoother *s, const fr_fan_face *a, const fr_fan_face *b) {
    return !s->groups || (s->groups[a->corner / 3] && s->groups[a->corner / 3] == s->groups[b->corner / 3]);
}

/* The usual case, which needs no search for edges: no two faces differ by the smoothing angle. */
static bool is_one_patch(const smoother *s, const fr_fan *fan, fr_vec3 *normal) {
    fr_vec3 sum = {0};
    for (size_t i = 0; i < fan->count; i++)
        sum = fr_add(sum, fr_scale(fan->faces[i].normal, fan->faces[i].weight));
    *normal = fr_unit(sum);
    for (size_t i = 0; i < fan->count; i++)
        if (fr_dot(fan->faces[i].normal, *normal) <= s->half_cosine || !may_join(s, fan->faces, fan->faces + i))
            return false;
    return true;
}

/* Union-find in which `flipped` says whether a face is wound against its parent. Afterwards the face's parent
 * is the root. */
static fr_fan_face *find_patch(fr_fan_face *faces, uint32_t face) {
    uint32_t root = face;
    bool flipped = false;
    for (; faces[root].parent != root; root = faces[root].parent)
        flipped ^= faces[root].flipped;
    while (face != root) {
        fr_fan_face old = faces[face];
        faces[face].parent = root;
        faces[face].flipped = flipped;
        flipped ^= old.flipped;
        face = old.parent;
    }
    return faces + root;
}

static void join_patches(const smoother *s, const fr_fan *fan) {
    fr_fan_face *faces = fan->faces;
    for (uint32_t i = 0; i < fan->count; i++)
        faces[i].parent = i;
    fr_fan_find_spokes(fan);
    for (const fr_spoke *a = fan->spokes, *b = a + 1; b < fan->spokes + 2 * fan->count; a++, b++) {
        if (a->point != b->point || fr_fan_bend(fan, a, b) <= s->cosine ||
            !may_join(s, faces + a->face, faces + b->face))
            continue;
        fr_fan_face *kept = find_patch(faces, a->face);
        fr_fan_face *joined = find_patch(faces, b->face);
        if (kept != joined) {
            joined->flipped = faces[a->face].flipped ^ faces[b->face].flipped ^ (a->outward == b->outward);
            joined->parent = kept->parent;
        }
    }
    for (uint32_t i = 0; i < fan->count; i++) {
        fr_fan_face *root = find_patch(faces, i);
        root->sum =
            fr_add(root->sum, fr_scale(faces[i].normal, faces[i].flipped ? -faces[i].weight : faces[i].weight));
    }
}

/* At the tip of a cone the patch's normal is far from every face's, and the face's own looks better. */
static fr_vec3 normal_in_patch(const smoother *s, const fr_fan *fan, const fr_fan_face *face) {
    fr_vec3 normal = fr_scale(fr_unit(fan->faces[face->parent].sum), face->flipped ? -1 : 1);
    return fr_dot(normal, face->normal) > FR_MIN(s->cosine, 0.5) ? normal : face->normal;
}

static bool same_rows(const void *rows, size_t size, uint32_t a, uint32_t b) {
    return !rows || memcmp((const char *)rows + a * size, (const char *)rows + b * size, size) == 0;
}

static bool same_attributes(const fr_mesh_desc *desc, uint32_t a, uint32_t b) {
    bool same =
        same_rows(desc->colors, sizeof(fr_color), a, b) && same_rows(desc->tangents, 4 * sizeof(float), a, b);
    for (int set = 0; set < FR_UV_SETS; set++)
        same = same && same_rows(desc->uvs[set], 2 * sizeof(float), a, b);
    return same;
}

static bool is_same_vertex(const smoother *s, const fr_smooth_vertex *a, const fr_smooth_vertex *b) {
    uint32_t from = s->indices[a->source];
    uint32_t to = s->indices[b->source];
    return a->normal[0] == b->normal[0] && a->normal[1] == b->normal[1] && a->normal[2] == b->normal[2] &&
           (from == to || same_attributes(s->desc, from, to));
}

/* Until fr_smooth renumbers them, the `source` of a new vertex is the corner that first used it. */
static fr_smooth_vertex vertex_at(const fr_fan_face *face, fr_vec3 normal) {
    return (fr_smooth_vertex){face->corner, {(float)normal.x, (float)normal.y, (float)normal.z}};
}

static bool share_one_vertex(fr_job *job, const smoother *s, const fr_fan *fan, fr_vec3 normal,
                             fr_buffer *out) {
    fr_smooth_vertex *made = fr_buffer_extend(out, job, sizeof *made);
    if (!made)
        return false;
    *made = vertex_at(fan->faces, normal);
    for (size_t i = 0; i < fan->count; i++)
        s->first_user[fan->faces[i].corner] = fan->faces[0].corner;
    return true;
}

static bool smooth_fan(fr_job *job, void *user, const fr_fan *fan, fr_buffer *out) {
    const smoother *s = user;
    fr_vec3 normal;
    bool one_patch = is_one_patch(s, fan, &normal);
    if (one_patch && !s->has_attributes)
        return share_one_vertex(job, s, fan, normal, out);
    if (!one_patch)
        join_patches(s, fan);
    if (!fr_buffer_reserve(out, job, fan->count * sizeof(fr_smooth_vertex)))
        return false;
    fr_smooth_vertex *made = (fr_smooth_vertex *)((char *)out->data + out->size);
    size_t count = 0;
    for (const fr_fan_face *face = fan->faces; face < fan->faces + fan->count; face++) {
        if (!one_patch)
            normal = normal_in_patch(s, fan, face);
        made[count] = vertex_at(face, normal);
        size_t match = count - FR_MIN(count, LOOK_BACK);
        while (match < count && !is_same_vertex(s, made + match, made + count))
            match++;
        s->first_user[face->corner] = made[match].source;
        count += match == count;
    }
    out->size += count * sizeof *made;
    return true;
}

fr_smooth_vertex *fr_smooth(fr_job *job, const fr_mesh_desc *desc, const float *positions,
                            const uint32_t *groups, fr_primitive_set *triangles, size_t *count) {
    size_t corner_count = (size_t)3 * triangles->count;
    double angle = FR_MIN(desc->smooth_angle, 180);
    smoother s = {desc,
                  triangles->indices,
                  groups,
                  .cosine = fr_cos(angle),
                  .half_cosine = fr_cos(angle / 2),
                  .has_attributes = desc->colors || desc->tangents,
                  .first_user = fr_alloc(job, corner_count, sizeof(uint32_t))};
    for (int set = 0; set < FR_UV_SETS; set++)
        s.has_attributes |= desc->uvs[set] != NULL;
    size_t size = 0;
    fr_smooth_vertex *made =
        s.first_user ? fr_fans_visit(job, triangles, positions, desc->vertex_count, 3, smooth_fan, &s, &size)
                     : NULL;
    *count = size / sizeof *made;
    if (made) {
        for (uint32_t vertex = 0; vertex < *count; vertex++) {
            uint32_t corner = made[vertex].source;
            made[vertex].source = triangles->indices[corner];
            triangles->indices[corner] = vertex;
        }
        for (size_t corner = 0; corner < corner_count; corner++)
            triangles->indices[corner] = triangles->indices[s.first_user[corner]];
    }
    fr_free(s.first_user);
    return made;
}
