#include "sinks/packing.h"

#include "math/simd.h"
#include "pool/pool.h"

enum { LEAST_FRAMES = 8, LEAST_FRAME_BYTES = 64 << 10, MOST_LOOSE_BYTES = 32 << 20 };

/* In words. The shortest run saves more than its buffers cost, and a longer one takes several buffers. */
enum { SHORTEST_RUN = 64, LONGEST_RUN = 4 << 10, STRIDE = SHORTEST_RUN / 2 };

enum { SLOT_BITS = 8, SLOTS = 1 << SLOT_BITS, MOST_VALUES = SLOTS / 2 };

/* The longest run of one word in a plane, at which all its runs point. */
typedef struct value {
    uint32_t word;
    size_t longest;       /* 0 in a free slot */
    const uint32_t *kept; /* once it is copied */
} value;

typedef struct stretch {
    size_t count; /* of words */
    value *run;   /* NULL for words that are kept as they are */
} stretch;

typedef struct layout {
    stretch *stretches;
    size_t count, kept_words, value_count;
    value values[SLOTS]; /* by the hash of the word */
} layout;

/* The first place from `at` on that holds another word, or `end`. */
static size_t end_of_run(const uint32_t *words, size_t at, size_t end) {
    uint32_t word = words[at];
    for (; at + STRIDE <= end; at += STRIDE) {
        vint differences = {0};
        FR_UNROLL
        for (size_t i = 0; i < STRIDE; i += FR_LANES)
            differences |= vi_load(words + at + i) ^ (int32_t)word;
        if (!vi_all(differences == 0))
            break;
    }
    while (at + FR_LANES <= end && vi_all(vi_load(words + at) == (int32_t)word))
        at += FR_LANES;
    while (at < end && words[at] == word)
        at++;
    return at;
}

/* NULL if the table is full. */
static value *find_value(layout *plan, uint32_t word) {
    size_t slot = word * 0x9e3779b1 >> (32 - SLOT_BITS);
    while (plan->values[slot].longest && plan->values[slot].word != word)
        slot = (slot + 1) % SLOTS;
    value *found = &plan->values[slot];
    if (!found->longest && plan->value_count == MOST_VALUES)
        return NULL;
    plan->value_count += !found->longest;
    found->word = word;
    return found;
}

static void add_words(layout *plan, size_t count) {
    if (count)
        plan->stretches[plan->count++] = (stretch){count, NULL};
    plan->kept_words += count;
}

static void add_run(layout *plan, value *run, size_t count) {
    plan->stretches[plan->count++] = (stretch){count, run};
    if (count > run->longest) {
        plan->kept_words += count - run->longest;
        run->longest = count;
    }
}

/* Any run that is long enough holds two words a stride apart, so the words between are not looked at. */
static void lay_out(layout *plan, const uint32_t *words, size_t count) {
    size_t done = 0;
    for (size_t at = 0; at + STRIDE < count;) {
        if (words[at] != words[at + STRIDE]) {
            at += STRIDE;
            continue;
        }
        size_t start = at;
        while (start > done && words[start - 1] == words[at])
            start--;
        size_t end = end_of_run(words, at, FR_MIN(start + LONGEST_RUN, count));
        value *run = end - start >= SHORTEST_RUN ? find_value(plan, words[at]) : NULL;
        if (run) {
            add_words(plan, start - done);
            add_run(plan, run, end - start);
            done = end;
        }
        at = run ? end : FR_MAX(end, at + STRIDE);
    }
    add_words(plan, count - done);
}

static void copy_kept_words(const layout *plan, const uint32_t *words, io_bytes *items, uint32_t *kept) {
    for (const stretch *each = plan->stretches; each < plan->stretches + plan->count; each++) {
        value *run = each->run;
        const uint32_t *start = kept;
        if (!run) {
            kept = mempcpy(kept, words, each->count * sizeof *words);
        } else if (run->kept) {
            start = run->kept;
        } else {
            run->kept = kept;
            for (size_t i = 0; i < run->longest; i++)
                *kept++ = run->word;
        }
        *items++ = (io_bytes){(const char *)start, each->count * sizeof *words};
        words += each->count;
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

/* A plane's list and its bytes are one block. Bytes after its last whole word have a buffer of their own. */
bool api_packing_add(fr_job *job, fr_arena *scratch, api_packing *packing, size_t index, io_bytes plane) {
    const uint32_t *words = (const uint32_t *)plane.data;
    size_t count = plane.size / sizeof *words, tail = plane.size % sizeof *words;
    layout plan = {.stretches = fr_arena_alloc(scratch, job, 2 * (count / SHORTEST_RUN) + 1, sizeof(stretch))};
    if (!plan.stretches)
        return false;
    lay_out(&plan, words, count);
    if (plan.count * sizeof(io_bytes) > (count - plan.kept_words) * sizeof *words) { /* too few runs repeat */
        plan.count = plan.kept_words = 0;
        add_words(&plan, count);
    }
    /* The plane's share of the claim is swapped for what it really takes. */
    packing->claimed -= plane.size;
    fr_budget_release(packing->budget, plane.size);
    size_t buffers = plan.count + (tail > 0);
    io_bytes *items = fr_alloc(job, buffers * sizeof *items + plan.kept_words * sizeof *words + tail, 1);
    if (!items)
        return false;
    uint32_t *kept = (uint32_t *)(items + buffers);
    copy_kept_words(&plan, words, items, kept);
    if (tail)
        items[plan.count] = (io_bytes){memcpy(kept + plan.kept_words, words + count, tail), tail};
    packing->planes[index] = (io_buffer_list){items, buffers, buffers, plane.size};
    return true;
}
