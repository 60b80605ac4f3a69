/* Which of three perpendicular directions is x, y and z, and which way each points. */
#ifndef FR_VISION_MANHATTAN_AXES_H
#define FR_VISION_MANHATTAN_AXES_H

#include "vision/manhattan/fit.h"

/* Follows the marks. What they leave open is chosen as a person would: z up, x to the right, and the frame
 * right-handed. The model's leans are cleared. */
void fr_manhattan_name_axes(const fr_manhattan_problem *problem, fr_manhattan *model);

#endif
