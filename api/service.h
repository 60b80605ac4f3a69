/* What all calls share: the workers, the memory and the assets. */
#ifndef API_SERVICE_H
#define API_SERVICE_H

#include <stdatomic.h>

#include "frusta/look.h"
#include "frusta/mesh.h"
#include "io/context.h"

#define API_DEFAULT_ASSET_QUOTA (UINT64_C(10) << 30)
#define API_DEFAULT_CACHE_SIZE (UINT64_C(512) << 20)

typedef struct api_service_options {
    io_limits limits;        /* all zeros for io_default_limits */
    int threads;             /* 0 for the CPUs that the process may use */
    fr_simd simd;            /* must be supported */
    fr_look preview_look;    /* of previews that name none */
    const char *asset_dir;   /* NULL keeps assets in the cache alone */
    const char *asset_store; /* s3://bucket/prefix instead of asset_dir, or NULL */
    uint64_t asset_quota;    /* bytes in asset_dir; 0 for the default */
    uint64_t cache_size;     /* bytes of prepared assets; 0 for the default */
    bool describe_only;      /* uploads are described, and not kept as assets */
    /* Asked before every allocation of the service and its calls; false makes it fail. Any thread. */
    bool (*admit)(void *user, size_t bytes);
    void *user;
} api_service_options;

typedef struct api_service {
    api_service_options options; /* with the defaults filled in, and never FR_SIMD_BEST */
    fr_budget *budget;           /* max_memory, over everything; the asset cache gives way first */
    fr_pool *pool;
    struct api_assets *assets;
    _Atomic(fr_mesh *) shapes[FR_SHAPE_AXES + 1]; /* those that have been asked for */
    atomic_size_t calls;                          /* created and not yet destroyed */
    atomic_bool starved_alone; /* the budget ran out under one call, which has yet to be told */
} api_service;

/* NULL, with the reason in `error`, for an asset store that cannot be used or a lack of memory or threads.
 * After a success, `error` has a code only if a bucket does not answer yet. */
api_service *api_service_create(const api_service_options *options, fr_error *error);
/* Finishes the pool's tasks first. By their end, every call must be destroyed. */
void api_service_destroy(api_service *service);

/* The shape's mesh, made at its first use and then kept; NULL with the job's error set. Any thread. */
const fr_mesh *api_service_shape(api_service *service, fr_job *job, fr_shape shape);

#endif
