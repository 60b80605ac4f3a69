#include "render/material/albedo.h"

#include <pthread.h>

#include "render/material/microfacet.h"

/* A Fibonacci lattice, whose steps are two neighbouring Fibonacci numbers. */
enum { POINTS = 144, POINT_STEP = 89 };

typedef float albedo_table[FR_ALBEDO_ROWS][FR_ALBEDO_COLUMNS][2];

/* The lobe times NoL, over the density of the direction that two numbers in 0 to 1 draw. The normal is z. */
typedef vfloat estimator(v3 v, vfloat roughness, vfloat first, vfloat second, vfloat *VoH);

static vfloat estimate_ggx(v3 v, vfloat roughness, vfloat first, vfloat second, vfloat *VoH) {
    vfloat alpha = ggx_alpha(roughness);
    v3 h = sample_visible_normal(v3_splat((const float[3]){0, 0, 1}), v, alpha, first, second);
    vfloat NoL = v_max(mirror_about(h, v).z, v_splat(0));
    *VoH = v3_dot(v, h);
    return V_smith_ggx(v.z, NoL, alpha) * NoL / visible_normal_density(v.z, alpha);
}

/* Draws l by its height, on which a sheen depends most, with more points near the horizon. */
static vfloat estimate_sheen(v3 v, vfloat roughness, vfloat first, vfloat second, vfloat *VoH) {
    vfloat alpha = charlie_alpha(roughness);
    v3 l = direction_about(v3_splat((const float[3]){0, 0, 1}), first * first, second);
    v3 h = v3_unit(v3_add(v, l));
    *VoH = v3_dot(v, h);
    return D_charlie(h.z, alpha) * V_charlie(v.z, l.z, alpha) * l.z * (4 * FR_PI_F * first);
}

FR_INLINE void integrate(albedo_table table, estimator *estimate) {
    for (int row = 0; row < FR_ALBEDO_ROWS; row++)
        for (int column = 0; column < FR_ALBEDO_COLUMNS; column += FR_LANES) {
            vfloat root = v_from_int(vi_lanes() + column) / (float)(FR_ALBEDO_COLUMNS - 1);
            vfloat NoV = v_max(root * root, v_splat(LEAST_NOV));
            v3 v = {v_sqrt(1 - NoV * NoV), v_splat(0), NoV};
            vfloat head_on = {0};
            vfloat grazing = {0};
            for (int i = 0; i < POINTS; i++) {
                vfloat VoH; /* both lobes are symmetric, so half a turn is enough */
                vfloat value =
                    estimate(v, v_splat((float)row / (FR_ALBEDO_ROWS - 1)), v_splat(((float)i + 0.5F) / POINTS),
                             v_splat(((float)(i * POINT_STEP % POINTS) + 0.5F) / (2 * POINTS)), &VoH);
                head_on += value * (1 - schlick_weight(VoH));
                grazing += value * schlick_weight(VoH);
            }
            vi_store_zipped(table[row][column], (vint)(head_on / (float)POINTS),
                            (vint)(grazing / (float)POINTS));
        }
}

static albedo_table ggx_albedos, sheen_albedos;

static void integrate_ggx(void) {
    integrate(ggx_albedos, estimate_ggx);
}

static void integrate_sheen(void) {
    integrate(sheen_albedos, estimate_sheen);
}

const float *fr_ggx_albedos(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, integrate_ggx);
    return (const float *)ggx_albedos;
}

const float *fr_sheen_albedos(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, integrate_sheen);
    return (const float *)sheen_albedos;
}
