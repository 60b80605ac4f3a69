#include "mesh/memo.h"

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#include "base/memory.h"
#include "mesh/mesh.h"

enum { LARGEST_KEPT = 12 << 20 };

struct fr_memo {
    atomic_size_t holders;
    fr_budget *budget;
    size_t data_size, key_size;
    char bytes[]; /* the data, and then the key */
};

/* Over the memos of every mesh. It is held only while they are compared or exchanged. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static _Atomic uint64_t last_serial;

uint64_t fr_next_serial(void) {
    return ++last_serial;
}

void fr_skip_serials(uint64_t count) {
    last_serial += count;
}

static bool has_key(const fr_memo *memo, const void *key, size_t key_size) {
    return memo && memo->key_size == key_size && memcmp(memo->bytes + memo->data_size, key, key_size) == 0;
}

/* Puts a memo first, and returns the one that stood at `place`. */
static fr_memo *push(const fr_mesh *mesh, int place, fr_memo *memo) {
    fr_memo **memos = ((fr_mesh *)mesh)->memos;
    fr_memo *old = memos[place];
    for (; place > 0; place--)
        memos[place] = memos[place - 1];
    memos[0] = memo;
    memo->holders++;
    return old;
}

fr_memo *fr_memo_find(const fr_mesh *mesh, const void *key, size_t key_size) {
    fr_memo *found = NULL;
    pthread_mutex_lock(&lock);
    for (int i = 0; i < FR_MEMOS_PER_MESH && !found; i++)
        if (has_key(mesh->memos[i], key, key_size))
            found = push(mesh, i, mesh->memos[i]);
    pthread_mutex_unlock(&lock);
    return found;
}

fr_memo *fr_memo_create(fr_job *job, const void *key, size_t key_size, size_t data_size) {
    fr_memo *memo = fr_alloc(job, 1, sizeof *memo + data_size + key_size);
    if (!memo)
        return NULL;
    *memo = (fr_memo){1, job->budget, data_size, key_size};
    memcpy(memo->bytes + data_size, key, key_size);
    return memo;
}

void *fr_memo_data(fr_memo *memo) {
    return memo->bytes;
}

/* A job's budget may end before the mesh does, so the mesh's pays for a copy. */
void fr_memo_keep(const fr_mesh *mesh, fr_memo *memo) {
    if (memo->data_size + memo->key_size > LARGEST_KEPT)
        return;
    const char *key = memo->bytes + memo->data_size;
    fr_memo *kept = memo->budget == mesh->budget ? memo
                                                 : fr_memo_create(&(fr_job){.budget = mesh->budget}, key,
                                                                  memo->key_size, memo->data_size);
    if (!kept)
        return;
    if (kept != memo)
        memcpy(kept->bytes, memo->bytes, memo->data_size);
    pthread_mutex_lock(&lock);
    fr_memo *old = push(mesh, has_key(mesh->memos[0], key, memo->key_size) ? 0 : FR_MEMOS_PER_MESH - 1, kept);
    pthread_mutex_unlock(&lock);
    fr_memo_release(old);
    if (kept != memo)
        fr_memo_release(kept);
}

void fr_memo_release(fr_memo *memo) {
    if (memo && --memo->holders == 0)
        fr_free(memo);
}
