#include "render/trace/emitters.h"

#include "base/job.h"
#include "scene/lookup.h"

/* The list is made for each frame, and its shares are floats. */
enum { MOST_TRIANGLES = 1 << 20 };

static bool glows(const fr_bvh *bvh, size_t instance) {
    const fr_appearance *material = bvh->scene->instances[instance].material;
    return bvh->instances[instance].mesh.nodes && !material->unlit &&
           fr_emission(material, 0) + fr_emission(material, 1) + fr_emission(material, 2) > 0;
}

/* At any scale. A texture is looked up once, in a mipmap whose texels are as large as the triangle. */
static float power_of(const fr_bvh *bvh, uint32_t instance, uint32_t ordinal) {
    const fr_placed *placed = &bvh->scene->instances[instance];
    const fr_appearance *material = placed->material;
    fr_mesh_point point =
        fr_point_on(placed->mesh, &placed->mesh->sets[FR_TRIANGLES], ordinal, 1 / 3.0F, 1 / 3.0F);
    point.footprint = 1;
    const fr_map *map = &material->maps[FR_SLOT_EMISSIVE];
    quad emission = {fr_emission(material, 0), fr_emission(material, 1), fr_emission(material, 2)};
    float radiance = quad_dot3(emission, map->texture ? fr_map_at(&point, map) : quad_splat(1));
    const quad *matrix = bvh->instances[instance].ray_from_local;
    quad across = quad_cross(quad_transform(matrix, fr_edge_of(&point, 0, 1)),
                             quad_transform(matrix, fr_edge_of(&point, 0, 2)));
    return (float)fr_clamp(radiance * fr_length((fr_vec3){across[0], across[1], across[2]}), 0, 1e30);
}

static bool fill(fr_job *job, const fr_bvh *bvh, fr_emitters *emitters) {
    double total = 0;
    for (uint32_t instance = 0; instance < bvh->scene->instance_count; instance++) {
        uint32_t first = emitters->firsts[instance];
        for (uint32_t i = 0; first != FR_NOT_LISTED && i < bvh->scene->instances[instance].mesh->info.triangles;
             i++) {
            if (!fr_job_check_at(job, first + i))
                return false;
            emitters->instances[first + i] = instance;
            total += emitters->shares[first + i + 1] = power_of(bvh, instance, i);
        }
    }
    emitters->count = total > 0 ? emitters->count : 0;
    double sum = emitters->shares[0] = 0;
    for (uint32_t i = 1; i <= emitters->count; i++) {
        sum += emitters->shares[i];
        emitters->shares[i] = (float)(sum / total);
    }
    return true;
}

bool fr_list_emitters(fr_job *job, fr_arena *arena, const fr_bvh *bvh, fr_emitters *emitters) {
    const fr_snapshot *scene = bvh->scene;
    *emitters = (fr_emitters){.firsts = fr_arena_alloc(arena, job, scene->instance_count, sizeof(uint32_t))};
    if (!emitters->firsts)
        return false;
    for (size_t i = 0; i < scene->instance_count; i++) {
        uint32_t count = scene->instances[i].mesh->sets[FR_TRIANGLES].count;
        bool listed = glows(bvh, i) && emitters->count + count <= MOST_TRIANGLES;
        emitters->firsts[i] = listed ? emitters->count : FR_NOT_LISTED;
        emitters->count += listed ? count : 0;
    }
    return (emitters->instances = fr_arena_alloc(arena, job, emitters->count, sizeof(uint32_t))) &&
           (emitters->shares = fr_arena_alloc(arena, job, emitters->count + 1, sizeof(float))) &&
           fill(job, bvh, emitters);
}
