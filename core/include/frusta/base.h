/* Values, errors, memory and threads: what every other part of libfrusta works with. */
#ifndef FRUSTA_BASE_H
#define FRUSTA_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define FR_API __attribute__((visibility("default")))

/* The version of this header. */
#define FR_VERSION "1.1.0"
/* The version of the library that the program runs with, which may be later. Since 1.1. */
FR_API const char *fr_version(void);

/* ---- Values ------------------------------------------------------------------------------------------- */

typedef struct fr_vec2 {
    double x, y;
} fr_vec2;

typedef struct fr_vec3 {
    double x, y, z;
} fr_vec3;

/* A homogeneous point, or the plane whose inside is where the dot product with (x, y, z, 1) is at least 0. */
typedef struct fr_vec4 {
    double x, y, z, w;
} fr_vec4;

/* Matrices are indexed m[row][column] and multiply column vectors. */
typedef struct fr_mat3 {
    double m[3][3];
} fr_mat3;

typedef struct fr_mat4 {
    double m[4][4];
} fr_mat4;

/* Empty when min.x > max.x. */
typedef struct fr_box {
    fr_vec3 min, max;
} fr_box;

/* Whole pixels, from the top-left corner of the frame. */
typedef struct fr_rect {
    int x, y, width, height;
} fr_rect;

/* Linear light with straight alpha, each 0 to 1. */
typedef struct fr_color {
    float r, g, b, a;
} fr_color;

/* sRGB bytes R, G, B, A with straight alpha; top row first, with no padding between rows. */
typedef struct fr_image {
    int width, height;
    uint8_t *pixels;
} fr_image;

/* The linear colour of sRGB values in 0 to 1. Alpha passes through. */
FR_API fr_color fr_color_from_srgb(double r, double g, double b, double a);

/* A value that is chosen for you unless it is `given`: `.near = {true, 0.1}`. */
typedef struct fr_optional {
    bool given;
    double value;
} fr_optional;

typedef struct fr_optional_vec3 {
    bool given;
    fr_vec3 value;
} fr_optional_vec3;

/* ---- Errors, memory, threads -------------------------------------------------------------------------- */

enum {
    FR_OK,
    FR_INVALID_VALUE,
    FR_LIMIT_EXCEEDED,    /* this work is too large, whatever else is running */
    FR_OUT_OF_MEMORY,     /* the memory is taken by other work, or the system has none */
    FR_DEADLINE_EXCEEDED, /* or cancelled */
    FR_FIRST_CALLER_CODE = 64
};

typedef struct fr_error {
    int code;
    char field[256];   /* the path to the value at fault, such as "/projection/near", or "" */
    char message[512]; /* the cause and the cure */
} fr_error;

/* Counts the bytes in use against a limit. What a budget holds also counts in its parent. A budget with no
 * parent keeps freed blocks for reuse, which spares repeated renders their page faults: up to an eighth of its
 * limit and 48 MB (or 16 MB for each thread of its pool, if that is more), which do not count as in use. */
typedef struct fr_budget fr_budget;

typedef struct fr_budget_options {
    size_t limit; /* bytes; 0 for none */
    fr_budget *parent;
    /* Asked to free memory when `bytes` more would pass the limit; true if it freed any. Any thread. */
    bool (*reclaim)(void *user, size_t bytes);
    /* Asked before every allocation; false makes it fail. Any thread. */
    bool (*admit)(void *user, size_t bytes);
    void *user;
} fr_budget_options;

FR_API fr_budget *fr_budget_create(const fr_budget_options *options);
/* Everything allocated under the budget must be gone. */
FR_API void fr_budget_destroy(fr_budget *budget);
FR_API size_t fr_budget_used(const fr_budget *budget);

/* Worker threads, and the working memory that they reuse from job to job. */
typedef struct fr_pool fr_pool;

typedef struct fr_pool_options {
    int threads;       /* 0 for the CPUs that the process may use, by affinity and cgroup quota */
    fr_budget *budget; /* pays for the working memory */
} fr_pool_options;

FR_API fr_pool *fr_pool_create(const fr_pool_options *options);
FR_API void fr_pool_destroy(fr_pool *pool);
FR_API int fr_pool_threads(const fr_pool *pool);

/* The pixels do not depend on the instruction set. */
typedef enum fr_simd { FR_SIMD_BEST, FR_SIMD_BASELINE, FR_SIMD_AVX2, FR_SIMD_AVX512 } fr_simd;

FR_API bool fr_simd_supported(fr_simd simd);
/* The fastest set that this CPU has. */
FR_API fr_simd fr_simd_best(void);
/* "best", "baseline", "avx2" or "avx512". */
FR_API const char *fr_simd_name(fr_simd simd);

/* The means and bounds of a piece of work. Zeroed, it runs on the calling thread without limits. */
typedef struct fr_job {
    fr_pool *pool;
    fr_budget *budget;
    fr_simd simd;                  /* must be supported */
    double deadline;               /* on the clock of fr_now; 0 for none */
    bool (*cancelled)(void *user); /* polled with the deadline, from any thread */
    void *user;
    fr_error error;
} fr_job;

/* Monotonic seconds. */
FR_API double fr_now(void);

#ifdef __cplusplus
}
#endif

#endif
