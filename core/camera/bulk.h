/* The part of a scene that is worth framing. */
#ifndef FR_CAMERA_BULK_H
#define FR_CAMERA_BULK_H

#include "base/arena.h"
#include "scene/snapshot.h"

/* A scene to measure, which may be an excerpt, and its exact bounds. */
typedef struct fr_extent {
    fr_snapshot scene;
    fr_box bounds;
} fr_extent;

typedef struct fr_bulk {
    fr_extent visible; /* without what leaves no mark */
    fr_extent framed;  /* also without what is clipped or outlying, where that would make the rest a speck */
    size_t outliers;   /* primitives */
    bool narrowed;     /* `framed` is less than `visible` */
} fr_bulk;

/* All of a scene, which may be NULL. */
fr_bulk fr_whole_bulk(const fr_snapshot *scene);

/* Leaves a whole bulk as it is unless that would be framed badly. For an ordinary scene this looks at each
 * instance and at a few primitives, and takes nothing from the arena. */
bool fr_narrow_bulk(fr_job *job, fr_arena *arena, fr_bulk *bulk);

#endif
