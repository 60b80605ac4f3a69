#include "render/trace/tracer.h"

#include "math/mat4.h"
#include "pool/kernels.h"
#include "pool/pool.h"

enum { DEFAULT_PATHS = 16, ROWS_A_STEP = 16 };

/* A punctual light's strength is for a distance of 1 in the world. */
static fr_view_light punctual_of(const fr_tracer *tracer, fr_light light) {
    const fr_bvh *bvh = tracer->bvh;
    light.intensity *= tracer->setting->exposure;
    if (light.type == FR_LIGHT_POINT || light.type == FR_LIGHT_SPOT) {
        light.position = fr_bvh_point(bvh, light.position);
        light.intensity = light.intensity / bvh->scale / bvh->scale;
    }
    light.intensity = FR_MIN(light.intensity, 1e30);
    fr_mat4 same = fr_mat4_identity();
    return fr_view_light_of(&light, &same);
}

static bool place_punctual_lights(fr_job *job, fr_arena *arena, fr_tracer *tracer, const fr_snapshot *scene) {
    fr_view_light *punctual_lights = fr_arena_alloc(arena, job, scene->light_count, sizeof *punctual_lights);
    for (size_t i = 0; punctual_lights && scene->lights && i < scene->light_count; i++) {
        fr_view_light punctual = punctual_of(tracer, scene->lights[i]);
        if (punctual.type != FR_LIGHT_AMBIENT)
            punctual_lights[tracer->punctual_count++] = punctual;
        for (int channel = 0; punctual.type == FR_LIGHT_AMBIENT && channel < 3; channel++)
            tracer->ambient[channel] += punctual.color[channel];
    }
    tracer->punctual_lights = punctual_lights;
    return punctual_lights != NULL;
}

bool fr_tracer_begin(fr_job *job, fr_arena *arena, fr_tracer *tracer, const fr_snapshot *scene,
                     const fr_setting *setting, fr_vec3 eye) {
    *tracer = (fr_tracer){.kernel = FR_KERNEL_FOR(job->simd, &fr_trace_kernel_baseline, &fr_trace_kernel_avx2,
                                                  &fr_trace_kernel_avx512),
                          .setting = setting,
                          .bvh = fr_bvh_create(job, arena, scene, eye),
                          .paths = setting->paths ? setting->paths : DEFAULT_PATHS,
                          .intensity = setting->intensity * setting->exposure};
    if (!tracer->bvh)
        return false;
    tracer->environment = tracer->intensity > 0 ? setting->environment : NULL;
    for (int axis = 0; axis < 3; axis++)
        fr_vec3_store(tracer->environment_from_ray[axis], setting->environment_axes[axis]);
    double height = setting->ground_height - fr_dot(setting->environment_axes[1], tracer->bvh->origin);
    tracer->ground_height = (float)fr_clamp(height / tracer->bvh->scale, -1e9, 1e9);
    for (const fr_placed *p = scene->instances; p < scene->instances + scene->instance_count; p++)
        tracer->refracts |=
            fr_transmits(p->material) && (p->material->thickness > 0 || p->material->roughness > 0);
    return (!tracer->environment || fr_sample_sky(job, arena, tracer->setting, tracer->paths, &tracer->sky)) &&
           place_punctual_lights(job, arena, tracer, scene) &&
           fr_list_emitters(job, arena, tracer->bvh, &tracer->emitters);
}

typedef struct film_work {
    const fr_tracer *tracer;
    fr_signal signal;
    int step, top, bottom;
    uint8_t *pixels;
    size_t pitch;
} film_work;

static bool filter_rows(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)job, (void)scratch;
    const film_work *d = user;
    for (int y = (int)index * ROWS_A_STEP; y < FR_MIN(((int)index + 1) * ROWS_A_STEP, d->tracer->film.height);
         y++)
        d->tracer->kernel->filter(&d->tracer->film, d->signal, d->step, y);
    return true;
}

static bool develop_rows(fr_job *job, fr_arena *scratch, void *user, size_t index) {
    (void)job, (void)scratch;
    const film_work *d = user;
    for (int y = FR_MAX((int)index * ROWS_A_STEP, d->top);
         y < FR_MIN(((int)index + 1) * ROWS_A_STEP, d->bottom); y++)
        d->tracer->kernel->develop(d->tracer, y, d->pixels + (size_t)(y - d->top) * d->pitch);
    return true;
}

bool fr_tracer_develop(fr_job *job, const fr_tracer *tracer, int top, int bottom, uint8_t *pixels,
                       size_t pitch) {
    film_work d = {.tracer = tracer, .top = top, .bottom = bottom, .pixels = pixels, .pitch = pitch};
    size_t steps = (size_t)(tracer->film.height + ROWS_A_STEP - 1) / ROWS_A_STEP;
    for (d.signal = 0; (int)d.signal < tracer->film.signals; d.signal++) {
        if (d.signal == FR_SIGNAL_BACKDROP && !tracer->refracts)
            continue;
        for (d.step = 0; d.step <= FR_FILTER_PASSES; d.step++)
            if (!fr_parallel_for(job, steps, filter_rows, &d))
                return false;
    }
    return fr_parallel_for(job, steps, develop_rows, &d);
}
