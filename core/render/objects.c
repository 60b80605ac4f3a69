#include "render/objects.h"

#include <string.h>

#include "base/job.h"
#include "pool/pool.h"
#include "render/outputs.h"
#include "render/render.h"

typedef struct describer {
    const fr_snapshot *scene;
    const fr_view *view;
    fr_draw_options options;
    const fr_target *target;
    fr_annotation *annotations; /* or NULL */
    fr_placed *sorted;          /* the instances, object by object */
    size_t *starts;             /* of each object's, and the end of the last */
} describer;

static const fr_rect NO_BOX = {-1, -1, -1, -1};

static size_t index_of(const fr_snapshot *scene, uint32_t id) {
    size_t low = 0;
    for (size_t high = scene->object_count; high - low > 1;) {
        size_t middle = low + (high - low) / 2;
        *(scene->object_ids[middle] <= id ? &low : &high) = middle;
    }
    return low;
}

/* A counting sort, which keeps the order within an object. */
static bool sort_instances(fr_job *job, fr_arena *arena, describer *d) {
    const fr_snapshot *scene = d->scene;
    d->sorted = fr_arena_alloc(arena, job, scene->instance_count, sizeof *d->sorted);
    d->starts = fr_arena_zeroed(arena, job, scene->object_count + 2, sizeof *d->starts);
    if (!d->sorted || !d->starts)
        return false;
    for (size_t i = 0; i < scene->instance_count; i++)
        d->starts[index_of(scene, scene->instances[i].id) + 2]++;
    for (size_t object = 0; object < scene->object_count; object++)
        d->starts[object + 2] += d->starts[object + 1];
    for (size_t i = 0; i < scene->instance_count; i++)
        d->sorted[d->starts[index_of(scene, scene->instances[i].id) + 1]++] = scene->instances[i];
    return true;
}

/* Rows come from the top down. */
static void add_run(fr_rect *box, int y, int start, int end) {
    if (box->x < 0)
        *box = (fr_rect){start, y, end - start, 1};
    int right = FR_MAX(box->x + box->width, end);
    box->x = FR_MIN(box->x, start);
    *box = (fr_rect){box->x, box->y, right - box->x, y + 1 - box->y};
}

static void measure_mask(const fr_target *target, const uint8_t *mask, fr_annotation *annotation) {
    size_t width = (size_t)target->width;
    for (int y = 0; y < target->height; y++, mask += width) {
        const uint8_t *first = memchr(mask, 1, width);
        if (!first)
            continue;
        const uint8_t *end = (const uint8_t *)memrchr(mask, 1, width) + 1;
        add_run(&annotation->amodal_box, y, (int)(first - mask), (int)(end - mask));
        int32_t count = 0;
        for (const uint8_t *pixel = first; pixel < end; pixel++)
            count += *pixel;
        annotation->amodal_pixels += count;
    }
}

static bool draw_alone(fr_job *job, fr_arena *scratch, void *user, size_t object) {
    const describer *d = user;
    size_t pixels = fr_target_pixels(d->target);
    uint8_t *masks = d->target->arrays[FR_OUTPUT_AMODAL];
    uint8_t *mask = masks ? masks + object * pixels : fr_arena_alloc(scratch, job, pixels, 1);
    if (!mask)
        return false;
    memset(mask, 0, pixels);
    fr_snapshot alone = *d->scene;
    alone.instances = d->sorted + d->starts[object];
    alone.instance_count = d->starts[object + 1] - d->starts[object];
    fr_target coverage = {d->target->width, d->target->height, {[FR_OUTPUT_AMODAL] = mask}};
    bool drawn;
    if (!fr_rasterize(job, &alone, d->view, &d->options, NULL, &coverage, &drawn))
        return false;
    if (d->annotations)
        measure_mask(d->target, mask, &d->annotations[object]);
    return true;
}

static bool count_visible(fr_job *job, const describer *d, const uint32_t *ids) {
    fr_rect viewport = d->view->viewport;
    int left = FR_MAX(viewport.x, 0);
    int right = (int)FR_MIN((int64_t)viewport.x + viewport.width, d->target->width);
    int bottom = (int)FR_MIN((int64_t)viewport.y + viewport.height, d->target->height);
    for (int y = FR_MAX(viewport.y, 0); y < bottom; y++) {
        const uint32_t *row = ids + (size_t)y * (size_t)d->target->width;
        if (!fr_job_check_at(job, (size_t)y * 64))
            return false;
        for (int start = left, end = left; start < right; start = end) {
            while (end < right && row[end] == row[start])
                end++;
            if (!row[start])
                continue;
            fr_annotation *annotation = &d->annotations[index_of(d->scene, row[start])];
            annotation->visible_pixels += end - start;
            add_run(&annotation->visible_box, y, start, end);
        }
    }
    return true;
}

bool fr_describe_objects(fr_job *job, const fr_snapshot *scene, const fr_view *view,
                         const fr_draw_options *options, const fr_target *target, const uint32_t *ids) {
    if (scene->object_count == 0)
        return true;
    describer d = {scene, view, *options, target, .annotations = target->arrays[FR_OUTPUT_ANNOTATIONS]};
    for (size_t i = 0; d.annotations && i < scene->object_count; i++)
        d.annotations[i] = (fr_annotation){scene->object_ids[i], 0, 0, NO_BOX, NO_BOX};
    fr_arena *arena = fr_scratch_acquire(job);
    bool ok = arena && sort_instances(job, arena, &d) && (!d.annotations || count_visible(job, &d, ids)) &&
              fr_parallel_for(job, scene->object_count, draw_alone, &d);
    fr_scratch_release(job, arena);
    return ok;
}
