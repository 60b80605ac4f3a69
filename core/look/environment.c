#include "look/environment.h"

#include "base/memory.h"
#include "look/distant_lights.h"
#include "look/prefilter.h"
#include "pool/pool.h"

enum { LARGEST_TABLE = 512 };

static const int BLURRED_SIDES[FR_ENVIRONMENT_LEVELS] = {0, 256, 128, 64, 32, 32, 16, 16, 32};

/* A level that would be no coarser than level 0 is level 0. */
static size_t lay_out_levels(fr_environment *environment, int side) {
    size_t count = fr_sphere_map_size(side);
    for (int level = 0; level < FR_ENVIRONMENT_LEVELS; level++) {
        bool own = level > 0 && BLURRED_SIDES[level] < side;
        environment->level_first[level] = own ? (int32_t)count : 0;
        environment->level_side[level] = own ? BLURRED_SIDES[level] : side;
        count += own ? fr_sphere_map_size(BLURRED_SIDES[level]) : 0;
    }
    return count;
}

/* Turns the weights from list[1] on into cumulative shares, and returns their sum. */
static float accumulate(float *list, int count) {
    double total = 0;
    for (int i = 1; i <= count; i++)
        total += list[i];
    double sum = 0;
    list[0] = 0;
    for (int i = 1; i <= count; i++) {
        sum += list[i];
        list[i] = (float)(total > 0 ? sum / total : (double)i / count);
    }
    return (float)total;
}

/* The mean of the bilinear radiance along a texel's row, which takes an eighth from each neighbour. */
static quad mean_across(const quad *texel) {
    return 0.75F * texel[0] + 0.125F * (texel[-1] + texel[1]);
}

static void fill_table(float *table, fr_sphere_map map) {
    int pitch = map.side + 2;
    for (int y = 0; y < map.side; y++) {
        float *row = table + (y + 1) * (map.side + 1);
        for (int x = 0; x < map.side; x += FR_LANES) {
            vfloat solid_angle;
            texel_directions(map.side, x, y, &solid_angle);
            for (int lane = 0; lane < FR_LANES; lane++) {
                const quad *texel = fr_sphere_texel(map, x + lane, y);
                quad mean = 0.75F * mean_across(texel) +
                            0.125F * (mean_across(texel - pitch) + mean_across(texel + pitch));
                row[x + lane + 1] = fr_luminance(mean) * solid_angle[lane];
            }
        }
        table[y + 1] = accumulate(row, map.side);
    }
    accumulate(table, map.side);
}

/* Everything but level 0 is made from a copy of it that is no larger than the table. */
static bool prepare(fr_job *job, fr_arena *arena, fr_environment *environment) {
    fr_sphere_map sharp = fr_environment_level(environment, 0);
    fr_sphere_map_fill_border(sharp);
    int side = environment->table_side = FR_MIN(sharp.side, LARGEST_TABLE);
    fr_sphere_map copy = {side, fr_arena_alloc(arena, job, fr_sphere_map_size(side), sizeof(quad))};
    size_t shares = (size_t)(side + 1) * (side + 1) + 2; /* four are read at a time */
    if (!copy.texels || !(environment->table = fr_alloc_zeroed(job, shares, sizeof(float))))
        return false;
    if (side < sharp.side)
        fr_sphere_map_shrink(sharp, copy);
    else
        memcpy(copy.texels, sharp.texels, fr_sphere_map_size(side) * sizeof(quad));
    fill_table(environment->table, copy);
    if (!fr_prefilter(job, arena, environment, copy, 1) ||
        !fr_find_distant_lights(job, arena, environment, copy))
        return false;
    return !environment->key_count || fr_prefilter(job, arena, environment, copy, environment->keyless_level);
}

fr_environment *fr_environment_paint(fr_job *job, int side,
                                     bool (*paint)(fr_job *, fr_sphere_map, const void *), const void *user) {
    fr_environment *environment = fr_alloc_zeroed(job, 1, sizeof *environment);
    if (!environment)
        return NULL;
    fr_arena arena = {.budget = job->budget};
    environment->texels = fr_alloc(job, lay_out_levels(environment, side), sizeof(quad));
    bool ok = environment->texels && paint(job, fr_environment_level(environment, 0), user) &&
              prepare(job, &arena, environment);
    fr_arena_free(&arena);
    if (ok)
        return environment;
    fr_environment_destroy(environment);
    return NULL;
}

void fr_environment_destroy(fr_environment *environment) {
    if (!environment)
        return;
    fr_free(environment->texels);
    fr_free(environment->table);
    fr_free(environment);
}
