/* Drawing a view into arrays. */
#ifndef FRUSTA_DRAW_H
#define FRUSTA_DRAW_H

#include <frusta/camera.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { FR_MAX_SIDE = 16384 };

typedef enum fr_raster {
    FR_RASTER_STANDARD,
    FR_RASTER_CLASSIC /* the teaching pipeline's pixel mapping and line stepping, with one sample */
} fr_raster;

typedef enum fr_normal_space { FR_NORMAL_WORLD, FR_NORMAL_CAMERA, FR_NORMAL_OPENCV } fr_normal_space;

#ifdef __cplusplus
}
#endif

#endif
