/* Candidates are drawn from the environment's table, and the samples from them by the light that each carries.
 * Talbot, Cline and Egbert, "Importance resampling for global illumination", 2005. */
#include "render/trace/sky.h"

#include "base/memory.h"
#include "look/environment_vectors.h"
#include "math/hash.h"
#include "math/vec.h"

typedef struct candidates {
    int side;
    fr_sky_sample *samples; /* the fourth lane of the light is the running sum of brightness along the row */
    double *row_ends;       /* likewise over the rows */
} candidates;

/* Each in [0, 1). */
static fr_vec2 place_in_cell(int cell, int side) {
    uint32_t jitter = fr_hash((uint32_t)(cell + side));
    int row = cell / side;
    return (fr_vec2){(cell % side + (jitter & 4095) / 4096.0) / side, (row + (jitter >> 20) / 4096.0) / side};
}

static void draw_row(const candidates *all, const fr_setting *setting, int row) {
    float world_from_own[3][3];
    for (int axis = 0; axis < 3; axis++) {
        fr_vec3 own = setting->environment_axes[axis];
        world_from_own[0][axis] = (float)own.x;
        world_from_own[1][axis] = (float)own.y;
        world_from_own[2][axis] = (float)own.z;
    }
    float sum = 0;
    for (int first = row * all->side; first < (row + 1) * all->side; first += FR_LANES) {
        vfloat u = {0};
        vfloat v = {0};
        for (int i = 0; i < FR_LANES; i++) {
            fr_vec2 place = place_in_cell(first + i, all->side);
            u[i] = (float)place.x;
            v[i] = (float)place.y;
        }
        v3 own;
        vfloat density = environment_sample(setting->environment, u, v, &own);
        v3 direction = v3_transform((const float(*)[3])world_from_own, own);
        v3 light =
            v3_scale(environment_radiance(setting->environment, own), 1 / v_max(density, v_splat(1e-12F)));
        vfloat brightness = v3_mean(light);
        for (int i = 0; i < FR_LANES; i++) {
            sum += brightness[i];
            all->samples[first + i] =
                (fr_sky_sample){{direction.x[i], direction.y[i], direction.z[i], density[i]},
                                {light.x[i], light.y[i], light.z[i], sum}};
        }
    }
    all->row_ends[row] = (row ? all->row_ends[row - 1] : 0) + sum;
}

static fr_sky_sample choose(const candidates *all, fr_vec2 place, double gain) {
    double total = all->row_ends[all->side - 1];
    int row = 0;
    for (int stride = all->side / 2; stride; stride /= 2)
        row += all->row_ends[row + stride - 1] <= place.y * total ? stride : 0;
    const fr_sky_sample *chosen = all->samples + row * all->side;
    double along = place.x * chosen[all->side - 1].light[3];
    for (int stride = all->side / 2; stride; stride /= 2)
        chosen += chosen[stride - 1].light[3] <= along ? stride : 0;
    double brightness = ((double)chosen->light[0] + chosen->light[1] + chosen->light[2]) / 3;
    double scale = brightness > 0 ? gain * total / (all->side * all->side) / brightness : 0;
    return (fr_sky_sample){chosen->direction, chosen->light * (float)FR_MIN(scale, 1e30)};
}

bool fr_sample_sky(fr_job *job, fr_arena *arena, const fr_setting *setting, int paths, fr_sky *sky) {
    int side = paths > 32 ? 128 : 64;
    size_t count = (size_t)side * (size_t)side;
    candidates all = {.side = 2 * side};
    fr_sky_sample *samples = NULL;
    if ((all.samples = fr_alloc(job, 4 * count, sizeof *all.samples)) &&
        (all.row_ends = fr_alloc(job, (size_t)all.side, sizeof *all.row_ends)) &&
        (samples = fr_arena_alloc(arena, job, count, sizeof *samples))) {
        for (int row = 0; row < all.side; row++)
            draw_row(&all, setting, row);
        for (int cell = 0; cell < side * side; cell++)
            samples[cell] =
                choose(&all, place_in_cell(cell, side), (double)setting->intensity * setting->exposure);
    }
    fr_free(all.samples);
    fr_free(all.row_ends);
    *sky = (fr_sky){side, samples};
    return samples != NULL;
}
