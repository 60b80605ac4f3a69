/* A map from bytes to pointers that lives in an arena. */
#ifndef IO_MODELS_MAP_H
#define IO_MODELS_MAP_H

#include "io/context.h"

/* Zeroed, it is empty. */
typedef struct api_map {
    struct api_map_node *root;
    uint64_t seed;
} api_map;

/* The place of the key's value, which starts as NULL; or NULL with the job's error set. The key is copied. */
void **api_map_slot(api_map *map, fr_arena *arena, fr_job *job, api_bytes key);

/* The key's value, or NULL. */
void *api_map_find(const api_map *map, api_bytes key);

#endif
