/* A hash trie: each node holds one key, and the next two bits of a hash pick the child. It never rehashes or
 * frees, which suits an arena. The seed keeps a file from choosing keys that collide. */
#include "io/models/map.h"

typedef struct io_map_node {
    struct io_map_node *children[4];
    void *value;
    size_t size;
    char key[];
} node;

static uint64_t hash_of(uint64_t hash, io_bytes key) {
    for (size_t i = 0; i < key.size; i++) {
        hash = (hash ^ (uint8_t)key.data[i]) * 0x9E3779B97F4A7C15;
        hash ^= hash >> 32;
    }
    return hash;
}

static node **link_to(node **link, uint64_t seed, io_bytes key) {
    for (uint64_t hash = hash_of(seed, key); *link; hash <<= 2) {
        if ((*link)->size == key.size && (key.size == 0 || memcmp((*link)->key, key.data, key.size) == 0))
            break;
        link = &(*link)->children[hash >> 62];
    }
    return link;
}

void **io_map_slot(io_map *map, fr_arena *arena, fr_job *job, io_bytes key) {
    if (!map->root)
        map->seed = (uint64_t)(fr_now() * 1e9) ^ (uintptr_t)map << 16;
    node **link = link_to(&map->root, map->seed, key);
    if (!*link) {
        *link = fr_arena_zeroed(arena, job, 1, sizeof(node) + key.size);
        if (!*link)
            return NULL;
        (*link)->size = key.size;
        if (key.size)
            memcpy((*link)->key, key.data, key.size);
    }
    return &(*link)->value;
}

void *io_map_find(const io_map *map, io_bytes key) {
    node *root = map->root;
    const node *found = *link_to(&root, map->seed, key);
    return found ? found->value : NULL;
}
