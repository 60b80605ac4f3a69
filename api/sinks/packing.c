#include "sinks/packing.h"

#include "pool/pool.h"

enum { LEAST_FRAMES = 8, LEAST_FRAME_BYTES = 64 << 10, MOST_LOOSE_BYTES = 32 << 20 };

enum {
    BLOCK = 256,            /* runs are whole blocks, so that each saves more than its buffers cost */
    LONGEST_RUN = 16 << 10, /* of one buffer */
    SLOT_BITS = 6
};

/* Bytes among those that are kept. */
typedef struct stretch {
    size_t start, size;
    const char *source; /* in the plane; NULL if an earlier stretch has brought them */
} stretch;

typedef struct layout {
    stretch *stretches;
    size_t count, kept;
    struct kept_run {
        uint32_t word;
        size_t start, size;
    } runs[1 << SLOT_BITS]; /* by the hash of the word */
} layout;

static size_t run_length(const char *at, size_t room) {
    if (room < BLOCK || memcmp(at, at + sizeof(uint32_t), BLOCK - sizeof(uint32_t)) != 0)
        return 0;
    size_t length = BLOCK;
    while (length + BLOCK <= FR_MIN(room, LONGEST_RUN) && memcmp(at, at + length, BLOCK) == 0)
        length += BLOCK;
    return length;
}

static void keep(layout *plan, const char *source, size_t size) {
    if (!plan->count || !plan->stretches[plan->count - 1].source)
        plan->stretches[plan->count++] = (stretch){plan->kept, 0, source};
    plan->stretches[plan->count - 1].size += size;
    plan->kept += size;
}

static void add_run(layout *plan, const char *source, size_t size) {
    uint32_t word;
    memcpy(&word, source, sizeof word);
    struct kept_run *earlier = &plan->runs[word * 0x9e3779b1 >> (32 - SLOT_BITS)];
    if (earlier->word == word && earlier->size >= size) {
        plan->stretches[plan->count++] = (stretch){earlier->start, size, NULL};
    } else {
        *earlier = (struct kept_run){word, plan->kept, size};
        keep(plan, source, size);
    }
}

static void lay_out(layout *plan, io_bytes plane) {
    for (size_t at = 0; at < plane.size;) {
        size_t run = run_length(plane.data + at, plane.size - at);
        size_t size = run ? run : FR_MIN(plane.size - at, BLOCK);
        if (run)
            add_run(plan, plane.data + at, size);
        else
            keep(plan, plane.data + at, size);
        at += size;
    }
}

/* Each thread holds a loose frame beside the reply, for which there must be room. */
bool api_packing_pays(const io_context *context, size_t frames, size_t frame_bytes) {
    return frames >= LEAST_FRAMES && frame_bytes >= LEAST_FRAME_BYTES &&
           frame_bytes * (size_t)fr_pool_threads(context->job.pool) <= MOST_LOOSE_BYTES &&
           frame_bytes * frames <= context->limits.max_memory / 2;
}

static void end_packing(void *object) {
    api_packing *packing = object;
    fr_budget_release(packing->budget, packing->claimed);
    for (size_t i = 0; i < packing->count; i++)
        fr_free(packing->planes[i].items);
}

api_packing *api_packing_begin(fr_job *job, fr_arena *arena, size_t count, size_t bytes) {
    api_packing *packing = fr_arena_zeroed(arena, job, 1, sizeof *packing + count * sizeof(io_buffer_list));
    if (!packing || !fr_budget_reserve(job->budget, job, bytes))
        return NULL;
    packing->budget = job->budget;
    packing->claimed = bytes;
    packing->count = count;
    return fr_arena_defer(arena, job, end_packing, packing) ? packing : NULL;
}

/* A plane's list and its bytes are one block. */
bool api_packing_add(fr_job *job, fr_arena *scratch, api_packing *packing, size_t index, io_bytes plane) {
    layout plan = {.stretches = fr_arena_alloc(scratch, job, plane.size / BLOCK + 1, sizeof(stretch))};
    if (!plan.stretches)
        return false;
    lay_out(&plan, plane);
    /* The plane's share of the claim is swapped for what it really takes. */
    packing->claimed -= plane.size;
    fr_budget_release(packing->budget, plane.size);
    io_bytes *items = fr_alloc(job, plan.count * sizeof *items + plan.kept, 1);
    if (!items)
        return false;
    char *kept = (char *)(items + plan.count);
    for (size_t i = 0; i < plan.count; i++) {
        stretch each = plan.stretches[i];
        if (each.source)
            memcpy(kept + each.start, each.source, each.size);
        items[i] = (io_bytes){kept + each.start, each.size};
    }
    packing->planes[index] = (io_buffer_list){items, plan.count, plan.count, plane.size};
    return true;
}
