/* Which edges run along a model's axes, and whether there are too many of them for chance. */
#ifndef FR_VISION_MANHATTAN_SUPPORT_H
#define FR_VISION_MANHATTAN_SUPPORT_H

#include "vision/manhattan/fit.h"

/* Whether two axes are marked, or have more edges than clutter would give them. */
bool fr_manhattan_is_supported(const fr_manhattan_problem *problem, const fr_edges *edges,
                               const fr_manhattan *model);

/* Appends the longest edges of each axis to its lines, which are from fr_alloc. An axis that is given by its
 * point, or would have only one line, stays as it is. */
bool fr_manhattan_add_edges(fr_job *job, const fr_manhattan_problem *problem, const fr_edges *edges,
                            const fr_manhattan *model, fr_photo_axis axes[3]);

#endif
