/* Costly results that stay with a mesh for its next drawing, such as the shadow maps of a scene that it is in.
 * They are found by a key that holds all that they depend on, so a drawing never shows whether one was kept. */
#ifndef FR_MESH_MEMO_H
#define FR_MESH_MEMO_H

#include "frusta/mesh.h"

enum { FR_MEMOS_PER_MESH = 2 };

typedef struct fr_memo fr_memo;

/* A number that no other call gives. In a key it names a mesh or a texture, whose address may be used again. */
uint64_t fr_next_serial(void);
/* For a second copy of this code in one process, whose numbers must differ from those of the first. */
void fr_skip_serials(uint64_t count);

/* Each returns a memo that the caller holds, or NULL. A new one's data is not yet set. */
fr_memo *fr_memo_find(const fr_mesh *mesh, const void *key, size_t key_size);
fr_memo *fr_memo_create(fr_job *job, const void *key, size_t key_size, size_t data_size);

void *fr_memo_data(fr_memo *memo);

/* Keeps it in place of the one that was used longest ago, unless it is large or the mesh's budget is short. */
void fr_memo_keep(const fr_mesh *mesh, fr_memo *memo);

void fr_memo_release(fr_memo *memo);

#endif
