/* From camera rays to the film. Each blended or clear surface along a ray starts a path of its own, weighed by
 * what shows of it, so that transparency adds no noise. The ground comes last. */
#ifndef FR_RENDER_TRACE_PIXELS_H
#define FR_RENDER_TRACE_PIXELS_H

#include "look/tone_mapping.h"
#include "render/trace/path.h"

#define LEAST_WEIGHT 1e-3F    /* behind which nothing shows */
#define CLEAR_ROUGHNESS 0.04F /* a thin wall that is smoother blurs nothing */
#define MIRROR_ROUGHNESS 0.2F
#define FARTHEST_GROUND 1e4F

/* One path of a pixel in each lane, and what it has found so far: a vector of fr_pixel_sums. */
typedef struct samples {
    const fr_camera_ray *rays[FR_LANES];
    uint32_t next_hit[FR_LANES];
    unsigned open; /* lanes that go on */
    v3 direction;
    vfloat width, spread; /* of the pixel */
    v3 weight;            /* of what comes next */
    vfloat uncovered;     /* the same, but as if glass were opaque */

    v3 light[FR_SIGNALS], albedo[FR_SIGNALS];
    v3 emitted, unlit, normal;
    vfloat coverage, guide_weight, depth, depth_step;
} samples;

FR_INLINE bool is_lit(const fr_placed *placed, const fr_first_hit *first) {
    int corners = first->set->corners;
    return !placed->material->unlit && (corners == 3 || (corners == 1 && placed->mesh->normals_given));
}

/* The cone of one of a pixel's rays is narrower than the pixel. */
FR_INLINE float cone_share(const fr_pixel_batch *batch) {
    return batch->rays_per_pixel >= 8 ? 0.35F : batch->rays_per_pixel >= 4 ? 0.6F : 1;
}

static float width_at(const fr_tracer *tracer, const fr_camera_ray *ray, const fr_first_hit *first) {
    const fr_mesh *mesh = tracer->bvh->scene->instances[first->hit.instance].mesh;
    facet f = {&tracer->bvh->instances[first->hit.instance],
               .point = fr_point_on(mesh, first->set, first->hit.ordinal, first->hit.u, first->hit.v)};
    return ray->width + ray->spread * quad_dot3(position_of(&f), quad_load(ray->direction));
}

static void add_unlit(samples *s, unsigned lane, const fr_tracer *tracer, const fr_first_hit *first,
                      float width) {
    const fr_appearance *material = tracer->bvh->scene->instances[first->hit.instance].material;
    quad color = {material->edge_color.r, material->edge_color.g, material->edge_color.b,
                  material->edge_color.a};
    if (!first->is_edge) {
        facet f;
        find_facet(&f, tracer->bvh, &first->hit, first->set);
        f.point.footprint = first->set->corners == 3 ? width * width / f.area : 0;
        color = fr_base_color_at(&f.point, material);
        const fr_map *map = &material->maps[FR_SLOT_EMISSIVE];
        if (f.point.mesh->always_emits && !material->unlit)
            color += (quad){fr_emission(material, 0), fr_emission(material, 1), fr_emission(material, 2)} *
                     (map->texture ? fr_map_at(&f.point, map) : quad_splat(1));
    }
    color = quad_min(color, quad_splat(1));
    float alpha = first->is_last ? 1 : color[3];
    for (int channel = 0; channel < 3; channel++) {
        vfloat *weight = (vfloat *)&s->weight + channel;
        ((vfloat *)&s->unlit)[channel][lane] += (*weight)[lane] * alpha * color[channel];
        (*weight)[lane] *= 1 - alpha;
    }
    s->uncovered[lane] *= 1 - alpha;
}

/* Looks up the lane's next lit surface, and lays in the unlit ones before it. False if it has none. */
static bool next_surface(samples *s, unsigned lane, const fr_pixel_batch *batch, paths *p) {
    const fr_camera_ray *ray = s->rays[lane];
    while (s->next_hit[lane] < ray->end) {
        const fr_first_hit *first = &batch->hits[s->next_hit[lane]++];
        float width = width_at(p->tracer, ray, first) * cone_share(batch);
        if (!is_lit(&p->tracer->bvh->scene->instances[first->hit.instance], first)) {
            add_unlit(s, lane, p->tracer, first, width);
            continue;
        }
        look_up_vertex(p->rows, (int)lane, p->tracer, &first->hit, first->set, quad_load(ray->direction),
                       width);
        if (first->is_last)
            p->rows->rows[lane][VERTEX_AT(alpha)] = 1;
        return true;
    }
    return false;
}

/* It is seen only from above. */
static bool meets_ground(const samples *s, unsigned lane, paths *p) {
    const fr_camera_ray *ray = s->rays[lane];
    const float *up = p->tracer->environment_from_ray[1];
    quad origin = quad_load(ray->origin);
    quad direction = quad_load(ray->direction);
    float slope = quad_dot3(direction, (quad){up[0], up[1], up[2]});
    float t = (p->tracer->ground_height - quad_dot3(origin, (quad){up[0], up[1], up[2]})) / slope;
    quad position = origin + direction * t;
    if (!(slope < 0 && t > ray->eye && quad_dot3(position, position) < FARTHEST_GROUND * FARTHEST_GROUND))
        return false;
    look_up_ground(p->rows, (int)lane, p->tracer, position);
    return true;
}

FR_INLINE void add_signal(samples *s, fr_signal signal, vint lanes, v3 weight, v3 light, v3 albedo) {
    s->light[signal] = v3_add(s->light[signal], v3_where(lanes, v3_mul(weight, light)));
    s->albedo[signal] = v3_add(s->albedo[signal], v3_where(lanes, v3_mul(weight, albedo)));
}

/* What the filter tells surfaces apart by. */
FR_INLINE void add_guides(samples *s, vint lanes, const vertex *at, vfloat weight, vfloat depth) {
    vfloat slant = v_max(v_abs(v3_dot(at->face, s->direction)), v_splat(0.05F));
    s->guide_weight += v_select(lanes, weight, v_splat(0));
    s->normal = v3_add(s->normal, v3_where(lanes, v3_scale(at->material.normal, weight)));
    s->depth += v_select(lanes, weight * depth, v_splat(0));
    s->depth_step += v_select(lanes, weight * (s->width + s->spread * depth) / slant, v_splat(0));
}

/* A very bright sample would turn its whole pixel white, and leave a highlight with jagged edges. So where its
 * light is free of noise, as a glow's and a mirror's is, it is tone mapped by itself and joins the unlit
 * colours. Returns those of the lanes, which must show this surface alone. */
static vint develop_highlights(samples *s, const paths *p, vint lanes, vint mirrors) {
    v3 light = v3_add(s->emitted, v3_add(p->light.diffuse, p->light.specular));
    lanes &= v3_greatest(v3_select(mirrors, light, s->emitted)) > 1;
    if (!vi_any(lanes))
        return lanes;
    s->unlit = v3_select(lanes, tone_map(light, p->tracer->setting->tone_mapping), s->unlit);
    s->emitted = v3_where(~lanes, s->emitted);
    s->coverage = v_select(lanes, v_splat(0), s->coverage);
    return lanes;
}

/* For the lanes whose rows hold a surface or the ground. */
static bool shade_layer(samples *s, paths *p, vint surfaces, vint grounded, float cone) {
    const vertex *at = &p->at;
    bsdf *b = &p->scatterer.bsdf;
    v3 toward_eye = v3_scale(s->direction, v_splat(-1));
    bsdf_prepare(b, &at->material, toward_eye, transpose_rows(&p->at, p->rows, &toward_eye));
    vint clear = (at->eta == 0) & (at->material.roughness < CLEAR_ROUGHNESS);
    v3 passed = v3_where(clear, b->transmitted);
    b->transmitted = v3_where(~clear, b->transmitted);
    v3 weight = v3_scale(s->weight, at->alpha);
    vint alone = surfaces & (s->uncovered == 1) & (at->alpha == 1) & (at->material.transmission == 0);
    vint mirrors = (at->material.metallic > 0.9F) & (at->material.roughness < MIRROR_ROUGHNESS);
    v3 diffuse = v3_add(b->diffuse, b->sheen);
    v3 specular = v3_add(b->specular, v3_all(b->coat));
    v3 bent = b->transmitted;
    vfloat depth = v3_dot(at->position, s->direction);
    add_guides(s, surfaces, at, v3_mean(v3_mul(weight, v3_add(v3_add(diffuse, specular), bent))), depth);
    v3 emitted = v3_scale(v3_mul(weight, at->material.emission), b->under_coat * p->tracer->setting->exposure);
    s->emitted = v3_add(s->emitted, v3_where(surfaces, emitted));
    s->coverage += v_select(surfaces, s->uncovered * at->alpha, v_splat(0));
    s->uncovered *= v_select(surfaces, 1 - at->alpha, v_splat(1));
    s->weight =
        v3_select(surfaces, v3_mul(s->weight, v3_mix(v3_all(v_splat(1)), passed, at->alpha)), s->weight);

    p->alive = (surfaces | grounded) & (v3_greatest(weight) > LEAST_WEIGHT);
    p->width = (s->width + s->spread * depth) * cone;
    p->spread = s->spread * cone;
    surfaces &= p->alive;
    grounded &= p->alive;
    if (!follow_paths(p, grounded))
        return false;
    if (p->tracer->setting->tone_mapping != FR_TONE_MAPPING_NONE)
        surfaces &= ~develop_highlights(s, p, alone, mirrors & (p->sees_glow | ~p->bounced));
    add_signal(s, FR_SIGNAL_DIFFUSE, surfaces, weight, p->light.diffuse, diffuse);
    add_signal(s, FR_SIGNAL_SPECULAR, surfaces, weight, p->light.specular, v3_add(specular, bent));
    add_signal(s, FR_SIGNAL_BACKDROP, surfaces, weight, p->backdrop, bent);
    add_signal(s, FR_SIGNAL_SHADOW, grounded, weight, v3_sub(p->unshadowed, p->light.diffuse), p->unshadowed);
    add_signal(s, FR_SIGNAL_BOUNCE, grounded, weight, p->light.specular, p->unshadowed);
    return true;
}

static bool shade_samples(samples *s, paths *p, const fr_pixel_batch *batch) {
    const fr_tracer *tracer = p->tracer;
    for (uint32_t layer = 0; s->open; layer++) {
        unsigned surfaces = 0;
        FOR_LANES (lane, s->open)
            surfaces |= (unsigned)next_surface(s, lane, batch, p) << lane;
        unsigned behind = s->open & ~surfaces;
        unsigned grounded = 0;
        if (behind)
            add_signal(s, FR_SIGNAL_BACKDROP, mask_of_lanes(behind), s->weight,
                       backdrop_toward(tracer, s->direction), v3_all(v_splat(1)));
        FOR_LANES (lane, tracer->setting->ground ? behind : 0)
            grounded |= (unsigned)meets_ground(s, lane, p) << lane;
        p->random.first_use = layer * MOST_VERTICES * RANDOM_USES;
        if (!fr_job_check(p->job) ||
            ((surfaces | grounded) &&
             !shade_layer(s, p, mask_of_lanes(surfaces), mask_of_lanes(grounded), cone_share(batch))))
            return false;
        s->open = surfaces & vi_signs(v3_greatest(s->weight) > LEAST_WEIGHT);
    }
    return true;
}

/* Lane by lane, so that a pixel's paths are summed in their order at any width of vector. */
static void add_to_sums(const samples *s, vfloat half, const int *pixels, int count, fr_pixel_sums *sums) {
    enum { QUADS = sizeof(fr_pixel_sums) / sizeof(quad) };
    quad rows[QUADS][FR_LANES];
    for (int i = 0; i < FR_SIGNALS; i++) {
        v_to_rows(rows[i], s->light[i].x, s->light[i].y, s->light[i].z, half * v3_mean(s->light[i]));
        v_to_rows(rows[FR_SIGNALS + i], s->albedo[i].x, s->albedo[i].y, s->albedo[i].z,
                  half * v3_mean(s->albedo[i]));
    }
    quad(*rest)[FR_LANES] = rows + 2 * FR_SIGNALS;
    v_to_rows(rest[0], s->emitted.x, s->emitted.y, s->emitted.z, s->coverage);
    v_to_rows(rest[1], s->unlit.x, s->unlit.y, s->unlit.z, s->guide_weight);
    v_to_rows(rest[2], s->normal.x, s->normal.y, s->normal.z, v_splat(0));
    v_to_rows(rest[3], s->depth, s->depth_step, v_splat(0), v_splat(0));
    for (int lane = 0; lane < count; lane++) {
        FR_UNROLL
        for (int i = 0; i < QUADS; i++)
            ((quad *)&sums[pixels[lane]])[i] += rows[i][lane];
    }
}

/* Follows all the paths of the pixels, and stores them on the film. */
static bool trace_pixels(fr_job *job, const fr_tracer *tracer, const fr_pixel_batch *batch) {
    fr_pixel_sums sums[FR_BATCH_PIXELS];
    memset(sums, 0, (size_t)batch->count * sizeof *sums);
    vertex_rows rows = {0};
    paths p = {.job = job, .tracer = tracer, .rows = &rows};
    for (int pixel = 0, path = 0, ray = 0; pixel < batch->count;) {
        samples s = {.weight = v3_all(v_splat(1)), .uncovered = v_splat(1)};
        int pixels[FR_LANES] = {0};
        int32_t numbers[FR_LANES] = {0};
        quad directions[FR_LANES] = {0};
        int count = 0;
        for (; count < FR_LANES && pixel < batch->count; count++) {
            s.rays[count] = &batch->rays[pixel * batch->rays_per_pixel + ray];
            s.next_hit[count] = s.rays[count]->first;
            s.spread[count] = s.rays[count]->spread;
            directions[count] = quad_load(s.rays[count]->direction); /* and the width */
            pixels[count] = pixel;
            numbers[count] = path++;
            ray = ray + 1 < batch->rays_per_pixel ? ray + 1 : 0;
            if (path == tracer->paths) {
                pixel++;
                path = ray = 0;
            }
        }
        vfloat columns[4];
        v_from_rows(columns, directions);
        s.direction = (v3){columns[0], columns[1], columns[2]};
        s.width = columns[3];
        s.open = (1U << count) - 1;
        p.random = sequence_of(vi_gather(batch->x, vi_load(pixels)) - tracer->viewport.x,
                               vi_gather(batch->y, vi_load(pixels)) - tracer->viewport.y, vi_load(numbers),
                               tracer->paths);
        if (!shade_samples(&s, &p, batch))
            return false;
        add_to_sums(&s, v_flip(2 * vi_load(numbers) >= tracer->paths, v_splat(1)), pixels, count, sums);
    }
    for (int pixel = 0; pixel < batch->count; pixel++)
        fr_film_store(&tracer->film, batch->x[pixel], batch->y[pixel], &sums[pixel], tracer->paths);
    return true;
}

#endif
