/* Keyframe animation, as section 3.11 and appendix C of glTF 2.0 define it. */
#ifndef FR_SCENE_ANIMATION_H
#define FR_SCENE_ANIMATION_H

#include "frusta/base.h"

/* Scales, then turns by the quaternion (x, y, z, w), then moves. */
typedef struct fr_trs {
    fr_vec3 translation;
    fr_vec4 rotation;
    fr_vec3 scale;
} fr_trs;

fr_mat4 fr_trs_matrix(const fr_trs *trs);

typedef enum fr_path { FR_PATH_TRANSLATION, FR_PATH_ROTATION, FR_PATH_SCALE, FR_PATH_WEIGHTS } fr_path;
typedef enum fr_interpolation { FR_LINEAR, FR_STEP, FR_CUBIC_SPLINE } fr_interpolation;

/* One property of one node over time. Before the first key and after the last, it stands still. */
typedef struct fr_channel {
    uint32_t node;
    fr_path path;
    fr_interpolation interpolation;
    size_t key_count;    /* at least 1 */
    const float *times;  /* seconds, never falling */
    size_t width;        /* numbers in a value: 3, 4 for a rotation, or one for each morph target */
    const float *values; /* one a key; a spline has three, of which the first and last are tangents */
} fr_channel;

typedef struct fr_clip {
    const char *name;  /* may be empty */
    const char *fault; /* why it cannot be played, or NULL */
    bool partial;      /* it also drives what a rig does not hold, such as materials */
    double duration;   /* the time of its last key */
    const fr_channel *channels;
    size_t channel_count;
} fr_clip;

/* Replaces the part of `trs` that the channel drives. */
void fr_channel_move(const fr_channel *channel, double time, fr_trs *trs);
/* Sets those of the `count` weights that the channel has. */
void fr_channel_weigh(const fr_channel *channel, double time, float *weights, size_t count);

#endif
