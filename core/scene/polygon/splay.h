/* A sequence that can be searched and changed in amortised O(log n): Sleator and Tarjan's splay tree. The nodes
 * are indices into one array. Node 0 is always in the sequence, before all others. */
#ifndef FR_SCENE_POLYGON_SPLAY_H
#define FR_SCENE_POLYGON_SPLAY_H

#include "frusta.h"

#define FR_SPLAY_NONE UINT32_MAX

typedef struct fr_splay_node {
    uint32_t parent, children[2], next;
} fr_splay_node;

typedef struct fr_splay {
    fr_splay_node *nodes;
    uint32_t root;
} fr_splay;

/* A sequence of node 0 alone. */
fr_splay fr_splay_begin(fr_splay_node *nodes);

/* The last node for which `holds` does, where that is a prefix of the sequence; else node 0. */
uint32_t fr_splay_last(fr_splay *tree, bool (*holds)(const void *user, uint32_t node), const void *user);

void fr_splay_insert_after(fr_splay *tree, uint32_t before, uint32_t node);
void fr_splay_remove_after(fr_splay *tree, uint32_t before);

#endif
