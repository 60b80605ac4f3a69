/* What fr_edges holds. */
#ifndef FR_VISION_EDGES_EDGES_H
#define FR_VISION_EDGES_EDGES_H

#include "vision/edges/segments.h"

struct fr_edges {
    int width, height; /* of the photograph, in whose pixels the edges are */
    size_t count;
    fr_edge items[]; /* from the longest */
};

/* As fr_edges_find, for a decoder that gives the brightness of a photograph of this size already shrunk. */
fr_edges *fr_edges_find_in_grey(fr_job *job, const fr_grey *grey, int width, int height);

#endif
