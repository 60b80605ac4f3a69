/* Embree as a depth renderer at its best, for tests/bench/in_process.py: a high-quality BVH, packets
 * of the widest kind that the CPU has, rays made in C, and every core. */
#include <math.h>
#include <stdbool.h>
#include <string.h>

#if EMBREE_MAJOR == 3
#include <embree3/rtcore.h>
#else
#include <embree4/rtcore.h>
#endif

#define EXPORTED __attribute__((visibility("default")))

enum { SIDE = 4, LANES = SIDE * SIDE }; /* Embree splits a packet that is wider than the CPU's vectors */

/* The eye, and the rows of the matrix that takes (x, y, 1) to a ray whose length along the view axis is 1. */
typedef struct ray_camera {
    float eye[3], ray_from_pixel[3][3];
} ray_camera;

EXPORTED RTCScene embree_prepare(const float *positions, size_t vertices, const unsigned *triangles,
                                 size_t count);
/* Both sides are multiples of 4. */
EXPORTED void embree_depth(RTCScene scene, const ray_camera *cameras, int frames, int width, int height,
                           float *depths);

RTCScene embree_prepare(const float *positions, size_t vertices, const unsigned *triangles, size_t count) {
    RTCDevice device = rtcNewDevice(NULL);
    RTCScene scene = rtcNewScene(device);
    RTCGeometry mesh = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    size_t row = 3 * sizeof(float);
    memcpy(rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, row, vertices),
           positions, row * vertices);
    memcpy(rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, row, count), triangles,
           row * count);
    rtcSetGeometryBuildQuality(mesh, RTC_BUILD_QUALITY_HIGH);
    rtcSetSceneBuildQuality(scene, RTC_BUILD_QUALITY_HIGH);
    rtcCommitGeometry(mesh);
    rtcAttachGeometry(scene, mesh);
    rtcCommitScene(scene);
    return scene;
}

/* Whether Embree is told that a packet's rays stay together. Which is faster depends on the frame. */
EXPORTED bool embree_coherent;

static void intersect(RTCScene scene, struct RTCRayHit16 *packet) {
    _Alignas(64) int valid[LANES];
    memset(valid, -1, sizeof valid);
#if EMBREE_MAJOR == 3
    struct RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    context.flags =
        embree_coherent ? RTC_INTERSECT_CONTEXT_FLAG_COHERENT : RTC_INTERSECT_CONTEXT_FLAG_INCOHERENT;
    rtcIntersect16(valid, scene, &context, packet);
#else
    struct RTCIntersectArguments arguments;
    rtcInitIntersectArguments(&arguments);
    arguments.flags = embree_coherent ? RTC_RAY_QUERY_FLAG_COHERENT : RTC_RAY_QUERY_FLAG_INCOHERENT;
    rtcIntersect16(valid, scene, packet, &arguments);
#endif
}

static void cast_packet(RTCScene scene, const ray_camera *camera, int left, int top, int width, float *depths) {
    struct RTCRayHit16 packet;
    struct RTCRay16 *rays = &packet.ray;
    const float(*m)[3] = camera->ray_from_pixel;
    for (int lane = 0; lane < LANES; lane++) {
        int row = lane / SIDE;
        float x = (float)(left + lane % SIDE);
        float y = (float)(top + row);
        rays->org_x[lane] = camera->eye[0];
        rays->org_y[lane] = camera->eye[1];
        rays->org_z[lane] = camera->eye[2];
        rays->dir_x[lane] = m[0][0] * x + m[0][1] * y + m[0][2];
        rays->dir_y[lane] = m[1][0] * x + m[1][1] * y + m[1][2];
        rays->dir_z[lane] = m[2][0] * x + m[2][1] * y + m[2][2];
        rays->tnear[lane] = rays->time[lane] = 0;
        rays->tfar[lane] = INFINITY;
        rays->mask[lane] = ~0U;
        rays->flags[lane] = 0;
        packet.hit.geomID[lane] = RTC_INVALID_GEOMETRY_ID;
    }
    intersect(scene, &packet);
    for (int lane = 0; lane < LANES; lane++)
        depths[(top + lane / SIDE) * width + left + lane % SIDE] =
            packet.hit.geomID[lane] == RTC_INVALID_GEOMETRY_ID ? 0 : rays->tfar[lane];
}

void embree_depth(RTCScene scene, const ray_camera *cameras, int frames, int width, int height, float *depths) {
    int bands = height / SIDE;
#pragma omp parallel for schedule(dynamic)
    for (int step = 0; step < frames * bands; step++) {
        int frame = step / bands;
        for (int left = 0; left < width; left += SIDE)
            cast_packet(scene, &cameras[frame], left, step % bands * SIDE, width,
                        depths + (size_t)frame * width * height);
    }
}
