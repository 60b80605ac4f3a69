/* Cuts an environment into lights. Small, strong sources become key lights. The rest is split again and again
 * where power and spread are greatest, as in Viriyothai and Debevec, "Variance minimization light probe
 * sampling", 2009. */
#include "look/distant_lights.h"

#include "math/elementary.h"
#include "math/vec.h"

enum { CELLS_ACROSS = 32, CELLS = CELLS_ACROSS * CELLS_ACROSS };

/* A key light is what exceeds KEY_CONTRAST times the mean radiance within 12 degrees of a peak. It must have
 * KEY_SHARE of all the power, and most of that excess within 22 degrees. */
static const float KEY_CONTRAST = 8, KEY_SHARE = 0.05F, KEY_COSINE = 0.978F, SURROUND_COSINE = 0.927F;

/* Sums over a part of the sphere. */
typedef struct moments {
    fr_vec3 power;   /* red, green and blue */
    fr_vec3 heading; /* directions times their weights */
    double weight, solid_angle;
} moments;

static moments moments_of(fr_vec3 direction, quad radiance, double solid_angle, double least) {
    double weight = (fr_luminance(radiance) + least) * solid_angle;
    return (moments){fr_scale((fr_vec3){radiance[0], radiance[1], radiance[2]}, solid_angle),
                     fr_scale(direction, weight), weight, solid_angle};
}

static void add_moments(moments *sum, const moments *more) {
    *sum = (moments){fr_add(sum->power, more->power), fr_add(sum->heading, more->heading),
                     sum->weight + more->weight, sum->solid_angle + more->solid_angle};
}

/* The mean direction is shorter than 1 by as much as the patch's spread takes from its irradiance. */
static fr_distant_light light_of(const moments *patch) {
    double length = FR_MIN(fr_length(patch->heading) / patch->weight, 1);
    fr_distant_light light = {.radius = (float)sqrt(2 * (1 - length * length)),
                              .coverage = (float)(patch->solid_angle * length / FR_PI)};
    fr_vec3_store(light.toward, fr_unit(patch->heading));
    fr_vec3_store(light.color, fr_scale(patch->power, length / FR_PI));
    return light;
}

static fr_vec3 lane_of(v3 vectors, int lane) {
    return (fr_vec3){vectors.x[lane], vectors.y[lane], vectors.z[lane]};
}

static void list_cells(fr_sphere_map map, double least, moments *cells) {
    for (int y = 0; y < CELLS_ACROSS; y++)
        for (int x = 0; x < CELLS_ACROSS; x += FR_LANES) {
            vfloat solid_angle;
            v3 direction = texel_directions(CELLS_ACROSS, x, y, &solid_angle);
            for (int i = 0; i < FR_LANES; i++)
                *cells++ =
                    moments_of(lane_of(direction, i), *fr_sphere_texel(map, x + i, y), solid_angle[i], least);
        }
}

/* What exceeds `limit` in a cone. With `remove` the map loses it. */
static moments excess_within(fr_sphere_map map, fr_vec3 axis, float cosine, float limit, bool remove) {
    moments sum = {0};
    for (int y = 0; y < map.side; y++)
        for (int x = 0; x < map.side; x++) {
            quad *texel = fr_sphere_texel(map, x, y);
            float luminance = fr_luminance(*texel);
            if (luminance <= limit)
                continue;
            vfloat solid_angle;
            fr_vec3 direction = lane_of(texel_directions(map.side, x, y, &solid_angle), 0);
            if (fr_dot(direction, axis) < cosine)
                continue;
            moments excess = moments_of(direction, *texel * (1 - limit / luminance), solid_angle[0], 0);
            add_moments(&sum, &excess);
            if (remove)
                *texel *= limit / luminance;
        }
    return sum;
}

/* `cells` are those of the map, and `all` is their sum before any key light was taken. */
static bool take_key_light(fr_sphere_map map, const moments *cells, const moments *all,
                           fr_distant_light *light) {
    const moments *peak = cells;
    for (const moments *cell = cells; cell < cells + CELLS; cell++)
        if (cell->weight * peak->solid_angle > peak->weight * cell->solid_angle)
            peak = cell;
    float limit = KEY_CONTRAST * (float)(all->weight / all->solid_angle);
    if (peak->weight <= 1.5 * limit * peak->solid_angle)
        return false;
    fr_vec3 axis = fr_unit(excess_within(map, fr_unit(peak->heading), KEY_COSINE, limit, false).heading);
    double power = excess_within(map, axis, KEY_COSINE, limit, false).weight;
    if (power < KEY_SHARE * all->weight ||
        power < 0.75 * excess_within(map, axis, SURROUND_COSINE, limit, false).weight)
        return false;
    moments key = excess_within(map, axis, KEY_COSINE, limit, true);
    *light = light_of(&key);
    light->coverage = 0;
    return true;
}

/* Cells that lie side by side in their list. */
typedef struct region {
    moments *cells;
    int count;
    moments sum;
} region;

static region region_of(moments *cells, int count) {
    region r = {.cells = cells, .count = count};
    for (int i = 0; i < count; i++)
        add_moments(&r.sum, &cells[i]);
    return r;
}

/* Dark regions count a little by their size, as they too are needed to tell how hollow a place is. */
static double urgency(const region *r, double mean) {
    double spread = 1 - fr_length(r->sum.heading) / r->sum.weight;
    return r->count > 1 ? (r->sum.weight + 0.15 * mean * r->sum.solid_angle) * spread : -1;
}

static fr_vec3 offset_in(const region *r, const moments *cell) {
    return fr_sub(fr_scale(cell->heading, 1 / cell->weight), fr_scale(r->sum.heading, 1 / r->sum.weight));
}

/* Cuts across the axis of greatest variance, which a few rounds of power iteration find well enough. */
static region split(region *r) {
    fr_vec3 axis = {0.48, 0.6, 0.64};
    for (int round = 0; round < 3; round++) {
        fr_vec3 next = {0};
        for (const moments *cell = r->cells; cell < r->cells + r->count; cell++) {
            fr_vec3 offset = offset_in(r, cell);
            next = fr_add(next, fr_scale(offset, cell->weight * fr_dot(offset, axis)));
        }
        axis = fr_unit(next);
    }
    int before = 0;
    for (int i = 0; i < r->count; i++)
        if (fr_dot(offset_in(r, &r->cells[i]), axis) < 0) {
            moments moved = r->cells[i];
            r->cells[i] = r->cells[before];
            r->cells[before++] = moved;
        }
    before = FR_MAX(FR_MIN(before, r->count - 1), 1);
    region other = region_of(r->cells + before, r->count - before);
    *r = region_of(r->cells, before);
    return other;
}

static void add_fill_lights(fr_environment *environment, moments *cells) {
    region regions[FR_FILL_LIGHTS] = {region_of(cells, CELLS)};
    double mean = regions[0].sum.weight / regions[0].sum.solid_angle;
    for (int count = 1; count < FR_FILL_LIGHTS; count++) {
        region *worst = regions;
        for (region *r = regions; r < regions + count; r++)
            worst = urgency(r, mean) > urgency(worst, mean) ? r : worst;
        regions[count] = split(worst);
    }
    for (int i = 0; i < FR_FILL_LIGHTS; i++)
        environment->lights[environment->key_count + i] = light_of(&regions[i].sum);
    environment->light_count = environment->key_count + FR_FILL_LIGHTS;
}

/* A lobe that is wider than a key light no longer shows its shape, and is better served by the BRDF itself. */
static int first_level_wider_than(const fr_environment *environment) {
    int level = 1;
    for (int i = 0; i < environment->key_count; i++)
        while (!environment->level_first[level] ||
               FR_FIRST_LEVEL_ALPHA * (float)(1 << level) < 1.5F * environment->lights[i].radius)
            level++;
    return level;
}

bool fr_find_distant_lights(fr_job *job, fr_arena *arena, fr_environment *environment, fr_sphere_map copy) {
    fr_sphere_map coarse = {CELLS_ACROSS,
                            fr_arena_alloc(arena, job, fr_sphere_map_size(CELLS_ACROSS), sizeof(quad))};
    moments *cells = fr_arena_alloc(arena, job, CELLS, sizeof *cells);
    if (!coarse.texels || !cells)
        return false;
    fr_sphere_map_shrink(copy, coarse);
    list_cells(coarse, 0, cells);
    moments all = region_of(cells, CELLS).sum;
    fr_vec3_store(environment->mean, fr_scale(all.power, 1 / all.solid_angle));
    double least = 1e-4 * all.weight / all.solid_angle + 1e-30; /* so that a black cell has a direction */
    list_cells(coarse, least, cells);
    while (all.weight > 0 && environment->key_count < FR_MAX_KEY_LIGHTS &&
           take_key_light(copy, cells, &all, &environment->lights[environment->key_count])) {
        environment->key_count++;
        fr_sphere_map_shrink(copy, coarse);
        list_cells(coarse, least, cells);
    }
    environment->keyless_level = first_level_wider_than(environment);
    add_fill_lights(environment, cells);
    return true;
}
