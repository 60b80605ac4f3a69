/* The straight edges of a picture. */
#ifndef FR_VISION_EDGES_SEGMENTS_H
#define FR_VISION_EDGES_SEGMENTS_H

#include "base/memory.h"
#include "frusta/photo.h"
#include "vision/edges/grey.h"

typedef struct fr_edge {
    fr_segment segment;
    double variance; /* of its direction, in square radians, from the scatter of its edgels */
} fr_edge;

/* Appends an fr_edge for each, in the grey picture's pixels. */
bool fr_find_segments(fr_job *job, const fr_grey *grey, fr_buffer *edges);

#endif
