/* One step of a k-d tree over primitives, for cutting them into groups that lie close together. */
#ifndef FR_MESH_SPLIT_H
#define FR_MESH_SPLIT_H

#include "mesh/spots.h"

/* Moves about half of at least two spots, those on one side of a plane, to the front, and returns how many:
 * never none or all. `depth` counts the splits that led here; however the spots lie, it stays under 100. */
size_t fr_split_spots(fr_spot *spots, size_t count, int depth);

#endif
