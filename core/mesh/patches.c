#include "mesh/patches.h"

#include "base/job.h"

static bool may_join(const fr_patch_rules *rules, const fr_fan_face *a, const fr_fan_face *b) {
    const uint32_t *groups = rules->groups;
    return !groups || (groups[a->corner / 3] && groups[a->corner / 3] == groups[b->corner / 3]);
}

/* Where no two faces differ by the smoothing angle, there is no need to search for edges. */
static bool is_one_patch(const fr_patch_rules *rules, const fr_fan *fan, fr_vec3 *normal) {
    fr_vec3 sum = {0};
    for (size_t i = 0; i < fan->count; i++)
        sum = fr_add(sum, fr_scale(fan->faces[i].normal, fan->faces[i].weight));
    *normal = fr_unit(sum);
    for (size_t i = 0; i < fan->count; i++)
        if (fr_dot(fan->faces[i].normal, *normal) <= rules->half_cosine ||
            !may_join(rules, fan->faces, fan->faces + i))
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

/* The fan must have its spokes. */
static void join_patches(const fr_patch_rules *rules, const fr_fan *fan) {
    fr_fan_face *faces = fan->faces;
    for (uint32_t i = 0; i < fan->count; i++)
        faces[i].parent = i;
    for (const fr_spoke *a = fan->spokes, *b = a + 1; b < fan->spokes + 2 * fan->count; a++, b++) {
        if (a->point != b->point || fr_fan_bend(fan, a, b) <= rules->cosine ||
            !may_join(rules, faces + a->face, faces + b->face))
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
    for (uint32_t i = 0; i < fan->count; i++)
        if (faces[i].parent == i)
            faces[i].sum = fr_unit(faces[i].sum);
}

/* At the tip of a cone the patch's normal is far from every face's, and the face's own looks better. */
static fr_vec3 normal_in_patch(const fr_patch_rules *rules, const fr_fan *fan, const fr_fan_face *face) {
    fr_vec3 normal = fr_scale(fan->faces[face->parent].sum, face->flipped ? -1 : 1);
    return fr_dot(normal, face->normal) > FR_MIN(rules->cosine, 0.5) ? normal : face->normal;
}

bool fr_patches_smooth(fr_job *job, const fr_patch_rules *rules, const fr_fan *fan) {
    fr_vec3 normal;
    bool one_patch = is_one_patch(rules, fan, &normal);
    if (!one_patch) {
        if (!fr_fan_find_spokes(job, fan))
            return false;
        join_patches(rules, fan);
    }
    for (fr_fan_face *face = fan->faces; face < fan->faces + fan->count; face++)
        face->normal = one_patch ? normal : normal_in_patch(rules, fan, face);
    return true;
}
