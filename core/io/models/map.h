/* A map from bytes to pointers that lives in an arena. */
#ifndef IO_MODELS_MAP_H
#define IO_MODELS_MAP_H

#include "io/context.h"

/* Zeroed, it is empty. */
typedef struct io_map {
    struct io_map_node *root;
    uint64_t seed;
} io_map;

/* The place of the key's value, which starts as NULL; or NULL with the job's error set. The key is copied. */
void **io_map_slot(io_map *map, fr_arena *arena, fr_job *job, io_bytes key);

/* The key's value, or NULL. */
void *io_map_find(const io_map *map, io_bytes key);

#endif
