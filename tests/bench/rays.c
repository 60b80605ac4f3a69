/* Rays a second through the BVH on one thread, beside Embree with the same rays. Embree has the same meshes and
 * instances, its default build, and the flag that makes it watertight too. Both take one ray at a time. */
#include <stdio.h>
#include <stdlib.h>

#if EMBREE_MAJOR == 3
#include <embree3/rtcore.h>
#else
#include <embree4/rtcore.h>
#endif

#include "bvh/bvh.h"
#include "math/mat4.h"
#include "support/measure.h"
#include "support/random.h"
#include "support/stage.h"
#include "support/world_ray.h"

enum { SIDE = 512, PIXELS = SIDE * SIDE };

typedef enum ray_set { CAMERA, BOUNCE, SHADOW } ray_set;

typedef struct contest {
    fr_job job;
    fr_arena arena;
    fr_snapshot scene;
    fr_vec3 eye;
    const fr_bvh *bvh;
    RTCDevice device;
    RTCScene peer;
    ray_set set;
    size_t count, found;
    fr_ray rays[PIXELS];
    fr_hit hits[PIXELS];
    fr_occlusion occlusions[PIXELS];
} contest;

static void build(void *user, int run) {
    (void)run;
    contest *c = user;
    for (size_t i = 0; i < c->scene.instance_count; i++) {
        fr_mesh *mesh = (fr_mesh *)c->scene.instances[i].mesh;
        fr_free(mesh->bvh);
        mesh->bvh = NULL;
    }
    fr_arena_free(&c->arena);
    if (!(c->bvh = fr_bvh_create(&c->job, &c->arena, &c->scene, c->eye)))
        bench_fail("%s", c->job.error.message);
}

static RTCScene new_peer_scene(const contest *c) {
    RTCScene scene = rtcNewScene(c->device);
    rtcSetSceneFlags(scene, RTC_SCENE_FLAG_ROBUST);
    return scene;
}

static void attach(RTCScene scene, RTCGeometry geometry) {
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(scene, geometry);
    rtcReleaseGeometry(geometry);
}

static RTCScene peer_mesh_of(const contest *c, const fr_mesh *mesh) {
    RTCScene scene = new_peer_scene(c);
    RTCGeometry geometry = rtcNewGeometry(c->device, RTC_GEOMETRY_TYPE_TRIANGLE);
    const fr_primitive_set *set = &mesh->sets[FR_TRIANGLES];
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, mesh->vertices, 0,
                               mesh->stride * sizeof(float), mesh->vertex_count);
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, set->indices, 0,
                               3 * sizeof(uint32_t), set->count);
    attach(scene, geometry);
    rtcCommitScene(scene);
    return scene;
}

static void build_peer(void *user, int run) {
    (void)run;
    contest *c = user;
    if (c->peer)
        rtcReleaseScene(c->peer);
    c->peer = new_peer_scene(c);
    const fr_placed *placed = c->scene.instances;
    RTCScene *meshes = calloc(c->scene.instance_count, sizeof(RTCScene));
    for (size_t i = 0; meshes && i < c->scene.instance_count; i++) {
        size_t first = 0;
        while (placed[first].mesh != placed[i].mesh)
            first++;
        if (first == i)
            meshes[i] = peer_mesh_of(c, placed[i].mesh);
        RTCGeometry instance = rtcNewGeometry(c->device, RTC_GEOMETRY_TYPE_INSTANCE);
        rtcSetGeometryInstancedScene(instance, meshes[first]);
        rtcSetGeometryTransform(instance, 0, RTC_FORMAT_FLOAT4X4_COLUMN_MAJOR,
                                c->bvh->instances[i].ray_from_local);
        attach(c->peer, instance);
    }
    rtcCommitScene(c->peer);
    for (size_t i = 0; meshes && i < c->scene.instance_count; i++)
        if (meshes[i])
            rtcReleaseScene(meshes[i]);
    free((void *)meshes);
}

static void trace(void *user, int run) {
    (void)run;
    contest *c = user;
    if (c->set == SHADOW)
        fr_bvh_occluded(c->bvh, c->rays, c->count, c->occlusions);
    else
        fr_bvh_nearest(c->bvh, c->rays, c->count, c->hits);
    c->found = 0;
    for (size_t i = 0; i < c->count; i++)
        c->found +=
            c->set == SHADOW ? c->occlusions[i] != FR_UNOCCLUDED : c->hits[i].instance != FR_NO_INSTANCE;
}

/* Embree 3 takes a context before the rays, and Embree 4 its arguments after them. */
#if EMBREE_MAJOR == 3
#define HOW(name, coherent)                                                                                    \
    struct RTCIntersectContext name;                                                                           \
    rtcInitIntersectContext(&(name));                                                                          \
    (name).flags = coherent
#define IN_ORDER(how, rays) &(how), rays
#define OCCLUSION_ORDER(how, ray) &(how), ray
#else
#define HOW(name, coherent)                                                                                    \
    struct RTCIntersectArguments name;                                                                         \
    rtcInitIntersectArguments(&(name));                                                                        \
    (name).flags = coherent
#define IN_ORDER(how, rays) rays, &(how)
#define OCCLUSION_ORDER(how, ray) ray, NULL
#endif

static void trace_peer(void *user, int run) {
    (void)run;
    contest *c = user;
    c->found = 0;
    HOW(how, c->set == CAMERA);
    for (const fr_ray *ray = c->rays; ray < c->rays + c->count; ray++) {
        struct RTCRayHit one = {.ray.mask = ~0U, .hit.geomID = RTC_INVALID_GEOMETRY_ID};
        memcpy(&one.ray.org_x, ray->origin, sizeof ray->origin);
        memcpy(&one.ray.dir_x, ray->direction, sizeof ray->direction);
        one.ray.tnear = ray->near;
        one.ray.tfar = ray->far;
        if (c->set == SHADOW)
            rtcOccluded1(c->peer, OCCLUSION_ORDER(how, &one.ray));
        else
            rtcIntersect1(c->peer, IN_ORDER(how, &one));
        c->found += one.ray.tfar != ray->far;
    }
}

/* In blocks of 4 x 4 pixels. */
static void aim_camera(contest *c, const fr_view *view) {
    fr_mat4 clip_from_world = fr_mat4_multiply(&view->clip_from_view, &view->view_from_world);
    fr_mat4 world_from_clip;
    fr_mat4_invert(&clip_from_world, &world_from_clip);
    for (c->count = 0; c->count < PIXELS; c->count++) {
        size_t block = c->count / 16;
        size_t x = block % (SIDE / 4) * 4 + c->count % 4;
        size_t y = block / (SIDE / 4) * 4 + c->count / 4 % 4;
        fr_vec4 point = fr_mat4_apply(&world_from_clip, (fr_vec4){((double)x + 0.5) * 2 / SIDE - 1,
                                                                  ((double)y + 0.5) * 2 / SIDE - 1, 0, 1});
        double start;
        c->rays[c->count] = test_world_ray(
            c->bvh, c->eye, fr_unit(fr_sub(fr_scale(fr_xyz(point), 1 / point.w), c->eye)), 0, INFINITY, &start);
    }
}

/* From just before each hit, in any direction. */
static void aim_bounces(contest *c) {
    test_random random = {1};
    size_t count = 0;
    for (size_t i = 0; i < c->count; i++) {
        if (c->hits[i].instance == FR_NO_INSTANCE)
            continue;
        fr_vec3 origin = fr_add(fr_vec3_of(c->rays[i].origin),
                                fr_scale(fr_vec3_of(c->rays[i].direction), c->hits[i].t - 1e-4));
        c->rays[count] = (fr_ray){.far = 16};
        fr_vec3_store(c->rays[count].origin, origin);
        fr_vec3_store(c->rays[count++].direction, fr_unit(test_point(&random, 1)));
    }
    c->count = count;
}

static void compare(contest *c, const char *name, bench_stage *stage) {
    static const char *const sets[] = {"camera rays", "scattered rays, nearest hit", "scattered rays, any hit"};
    fr_placed *placed = calloc(stage->scene.instance_count, sizeof *placed);
    for (size_t i = 0; placed && i < stage->scene.instance_count; i++) {
        const fr_instance *each = &stage->scene.instances[i];
        placed[i] = (fr_placed){.mesh = each->mesh,
                                .material = &fr_default_appearance,
                                .world_from_model = each->world_from_model.m[3][3] ? each->world_from_model
                                                                                   : fr_mat4_identity()};
    }
    c->scene = (fr_snapshot){.instances = placed, .instance_count = placed ? stage->scene.instance_count : 0};
    fr_view view = bench_stage_view(stage, 0);
    fr_mat4 world_from_view;
    fr_mat4_invert(&view.view_from_world, &world_from_view);
    c->eye = fr_xyz(fr_mat4_column(&world_from_view, 3));
    double ours = bench_median_ms(build, c, 0.3);
    printf("| %s: building, ms | %.1f | %.1f |\n", name, ours, bench_median_ms(build_peer, c, 0.3));
    aim_camera(c, &view);
    for (c->set = CAMERA; c->set <= SHADOW; c->set++) {
        if (c->set == BOUNCE)
            aim_bounces(c);
        double theirs = bench_median_ms(trace_peer, c, 0.5);
        size_t found = c->found;
        ours = bench_median_ms(trace, c, 0.5);
        if (!found || fabs((double)found - (double)c->found) > 1e-3 * (double)found)
            bench_fail("%s: %zu rays hit, but %zu in Embree", name, c->found, found);
        printf("| %s: %s, millions a second | %.1f | %.1f |\n", name, sets[c->set],
               (double)c->count / ours / 1000, (double)c->count / theirs / 1000);
    }
    free(placed);
}

int main(void) {
    static contest c;
    static const char *const subjects[] = {"bunny", "bunnies", "engine"};
    static const char *const names[] = {"Bunny", "Many bunnies", "Engine"};
    c.device = rtcNewDevice("threads=1");
    puts("| | Frusta | Embree " RTC_VERSION_STRING " |\n|---|---|---|");
    for (size_t i = 0; i < FR_COUNT(subjects); i++) {
        bench_stage *stage = bench_stage_create(subjects[i], SIDE, SIDE, 1, bench_library_open(NULL));
        if (stage)
            compare(&c, names[i], stage);
    }
    return 0;
}
