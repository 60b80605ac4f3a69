#include "service.h"

#include <stdlib.h>

#include "assets/assets.h"

static bool reclaim(void *user, size_t bytes) {
    api_service *service = user;
    if (service->assets && api_assets_reclaim(service->assets, bytes))
        return true;
    bool alone = service->calls == 1;
    if (fr_budget_used(service->budget) + bytes <= service->options.limits.max_memory)
        return true; /* another call has just ended */
    service->starved_alone = alone;
    return false;
}

static bool admit(void *user, size_t bytes) {
    const api_service *service = user;
    return service->options.admit(service->options.user, bytes);
}

static api_service_options with_defaults(api_service_options options) {
    if (!options.limits.max_body)
        options.limits = io_default_limits();
    if (options.simd == FR_SIMD_BEST)
        options.simd = fr_simd_best();
    if (!options.asset_quota)
        options.asset_quota = API_DEFAULT_ASSET_QUOTA;
    if (!options.cache_size)
        options.cache_size = API_DEFAULT_CACHE_SIZE;
    return options;
}

static bool start(fr_job *job, api_service *service) {
    const api_service_options *options = &service->options;
    service->budget = fr_budget_create(&(fr_budget_options){.limit = options->limits.max_memory,
                                                            .reclaim = reclaim,
                                                            .admit = options->admit ? admit : NULL,
                                                            .user = service});
    if (service->budget)
        service->pool = fr_pool_create(&(fr_pool_options){options->threads, service->budget});
    if (!service->pool)
        return fr_fail(job, FR_OUT_OF_MEMORY, NULL,
                       "the system cannot start the worker threads; ask for fewer");
    service->assets = api_assets_open(job, &(api_assets_options){.budget = service->budget,
                                                                 .cache_size = options->cache_size,
                                                                 .folder = options->asset_dir,
                                                                 .bucket = options->asset_store,
                                                                 .quota = options->asset_quota,
                                                                 .describe_only = options->describe_only});
    return service->assets != NULL;
}

api_service *api_service_create(const api_service_options *options, fr_error *error) {
    fr_job job = {.error = {FR_OUT_OF_MEMORY, "", "the system has no memory"}};
    api_service *service = calloc(1, sizeof *service);
    bool started = false;
    if (service) {
        service->options = with_defaults(*options);
        job.error = (fr_error){0};
        started = start(&job, service);
    }
    *error = job.error;
    if (started)
        return service;
    api_service_destroy(service);
    return NULL;
}

void api_service_destroy(api_service *service) {
    if (!service)
        return;
    fr_pool_destroy(service->pool);
    if (service->assets)
        api_assets_close(service->assets);
    for (size_t i = 0; i < FR_COUNT(service->shapes); i++)
        fr_mesh_destroy(service->shapes[i]);
    fr_budget_destroy(service->budget);
    free(service);
}

const fr_mesh *api_service_shape(api_service *service, fr_job *job, fr_shape shape) {
    fr_mesh *kept = service->shapes[shape];
    if (kept)
        return kept;
    fr_job lasting = *job;
    lasting.budget = service->budget;
    fr_mesh *made = fr_mesh_create_shape(&lasting, shape);
    job->error = lasting.error;
    if (!made || atomic_compare_exchange_strong(&service->shapes[shape], &kept, made))
        return made;
    fr_mesh_destroy(made); /* another call was first */
    return kept;
}
