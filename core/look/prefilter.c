/* Wide lobes are summed over a coarse map. A narrow lobe is a Gaussian core and a long tail, and its tail is
 * close to the lobe of twice the width. So each narrow level is one step of a Gaussian pyramid, mixed with the
 * next level. No step samples at random, so a tiny, bright source leaves no speckles. */
#include "look/prefilter.h"

#include "base/job.h"

enum { FIRST_WIDE_LEVEL = 5, COARSE_SIDE = 16, COARSE_TEXELS = COARSE_SIDE * COARSE_SIDE };

static const float TAIL_SHARE = 0.3F;

static bool allocate(fr_job *job, fr_arena *arena, int side, fr_sphere_map *map) {
    *map = (fr_sphere_map){side, fr_arena_alloc(arena, job, fr_sphere_map_size(side), sizeof(quad))};
    return map->texels != NULL;
}

/* Four taps around each direction, 0.72 of a mean texel away. With the shrinking before it and the bilinear
 * lookup after it, that makes a Gaussian of 1.3 times the level's alpha. */
static void blur(fr_sphere_map from, fr_sphere_map to) {
    vfloat reach = v_splat(0.72F * 3.545F / (float)to.side);
    for (int y = 0; y < to.side; y++)
        for (int x = 0; x < to.side; x += FR_LANES) {
            vfloat solid_angle;
            v3 center = texel_directions(to.side, x, y, &solid_angle);
            v3 east = v3_scale(v3_unit((v3){center.z, v_splat(0), -center.x}), reach);
            v3 north = v3_cross(center, east);
            v3 sum = v3_add(v3_add(sample_sphere_map(from, v3_add(center, east)),
                                   sample_sphere_map(from, v3_sub(center, east))),
                            v3_add(sample_sphere_map(from, v3_add(center, north)),
                                   sample_sphere_map(from, v3_sub(center, north))));
            store_radiance(fr_sphere_texel(to, x, y), v3_scale(sum, v_splat(0.25F)));
        }
    fr_sphere_map_fill_border(to);
}

/* A texel of the coarse map. */
typedef struct patch {
    float toward[3], solid_angle;
    quad radiance;
} patch;

static void list_patches(fr_sphere_map coarse, patch *patches) {
    for (int y = 0; y < COARSE_SIDE; y++)
        for (int x = 0; x < COARSE_SIDE; x += FR_LANES) {
            vfloat solid_angle;
            v3 d = texel_directions(COARSE_SIDE, x, y, &solid_angle);
            for (int i = 0; i < FR_LANES; i++)
                *patches++ =
                    (patch){{d.x[i], d.y[i], d.z[i]}, solid_angle[i], *fr_sphere_texel(coarse, x + i, y)};
        }
}

/* Each direction weighs D(h) NoL, as in Karis, "Real shading in Unreal Engine 4", 2013. */
static void convolve(const patch *patches, float alpha, fr_sphere_map to) {
    float slope = (alpha * alpha - 1) / 2;
    for (int y = 0; y < to.side; y++)
        for (int x = 0; x < to.side; x += FR_LANES) {
            vfloat solid_angle;
            v3 center = texel_directions(to.side, x, y, &solid_angle);
            v3 sum = {0};
            vfloat total = {0};
            for (const patch *p = patches; p < patches + COARSE_TEXELS; p++) {
                vfloat cosine = v_max(v3_along(p->toward, center), v_splat(0));
                vfloat spread = cosine * slope + (slope + 1);
                vfloat weight = cosine * p->solid_angle / (spread * spread);
                sum = v3_add(sum,
                             (v3){weight * p->radiance[0], weight * p->radiance[1], weight * p->radiance[2]});
                total += weight;
            }
            store_radiance(fr_sphere_texel(to, x, y), v3_scale(sum, 1 / total));
        }
    fr_sphere_map_fill_border(to);
}

static void add_tail(fr_sphere_map core, fr_sphere_map wider, fr_sphere_map to) {
    for (int y = 0; y < to.side; y++)
        for (int x = 0; x < to.side; x += FR_LANES) {
            vfloat solid_angle;
            v3 tail = sample_sphere_map(wider, texel_directions(to.side, x, y, &solid_angle));
            store_radiance(fr_sphere_texel(to, x, y),
                           v3_mix(load_radiance(fr_sphere_texel(core, x, y)), tail, v_splat(TAIL_SHARE)));
        }
    fr_sphere_map_fill_border(to);
}

bool fr_prefilter(fr_job *job, fr_arena *arena, fr_environment *environment, fr_sphere_map source, int first) {
    fr_sphere_map cores[FIRST_WIDE_LEVEL] = {0};
    fr_sphere_map shrunk = source;
    for (int level = first; level < FIRST_WIDE_LEVEL; level++) {
        int side = environment->level_side[level];
        if (!environment->level_first[level])
            continue;
        if (!fr_job_check(job) || !allocate(job, arena, side, &shrunk) ||
            !allocate(job, arena, side, &cores[level]))
            return false;
        fr_sphere_map_shrink(source, shrunk);
        blur(shrunk, cores[level]);
        source = cores[level];
    }
    fr_sphere_map coarse;
    if (!allocate(job, arena, COARSE_SIDE, &coarse))
        return false;
    fr_sphere_map_shrink(shrunk, coarse);
    patch patches[COARSE_TEXELS];
    list_patches(coarse, patches);
    for (int level = FR_ENVIRONMENT_LEVELS - 1; level >= first && environment->level_first[level]; level--) {
        fr_sphere_map map = fr_environment_level(environment, level);
        if (level >= FIRST_WIDE_LEVEL)
            convolve(patches, FR_MIN(FR_FIRST_LEVEL_ALPHA * (float)(1 << (level - 1)), 1), map);
        else
            add_tail(cores[level], fr_environment_level(environment, level + 1), map);
    }
    return true;
}
