#include "scene/animation.h"

#include "base/macros.h"
#include "math/elementary.h"
#include "math/mat4.h"

/* glTF's formula takes the quaternion as written, and so do other readers. That differs from the true rotation
 * by the factor below, so a rounded quaternion puts a vertex where they do. One that is far from unit length is
 * normalised instead. */
static fr_mat4 rotation_of(fr_vec4 quaternion) {
    fr_mat4 matrix = fr_mat4_identity();
    double square = fr_dot4(quaternion, quaternion);
    if (square == 0)
        return matrix;
    double factor = fabs(square - 1) < 0.01 ? square : 1;
    fr_mat4 exact = fr_mat4_from_quaternion(quaternion);
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            matrix.m[row][column] += factor * (exact.m[row][column] - matrix.m[row][column]);
    return matrix;
}

fr_mat4 fr_trs_matrix(const fr_trs *trs) {
    fr_mat4 matrix = rotation_of(trs->rotation);
    const double offsets[] = {trs->translation.x, trs->translation.y, trs->translation.z};
    for (int row = 0; row < 3; row++) {
        matrix.m[row][0] *= trs->scale.x;
        matrix.m[row][1] *= trs->scale.y;
        matrix.m[row][2] *= trs->scale.z;
        matrix.m[row][3] = offsets[row];
    }
    return matrix;
}

/* A time, as the share `t` of the way from one key to the next. At 0 there need be no next key. */
typedef struct moment {
    size_t key;
    double t, seconds_to_next;
} moment;

static moment find_moment(const fr_channel *channel, double time) {
    const float *times = channel->times;
    size_t key = 0;
    /* Keys are floats, so a time that a user copied from one must reach it. */
    for (size_t end = channel->key_count; end - key > 1;) {
        size_t middle = key + (end - key) / 2;
        *(times[middle] <= (float)time ? &key : &end) = middle;
    }
    if (key + 1 == channel->key_count || time <= times[key] || channel->interpolation == FR_STEP)
        return (moment){key, 0, 0};
    double seconds = (double)times[key + 1] - times[key];
    return (moment){key, (time - times[key]) / seconds, seconds};
}

/* The cubic Hermite spline of appendix C.5. */
static double on_spline(const float *number, size_t width, moment at) {
    double t = at.t;
    double t2 = t * t;
    double t3 = t2 * t;
    return (2 * t3 - 3 * t2 + 1) * number[0] + at.seconds_to_next * (t3 - 2 * t2 + t) * number[width] +
           (3 * t2 - 2 * t3) * number[3 * width] + at.seconds_to_next * (t3 - t2) * number[2 * width];
}

static double sample(const fr_channel *channel, moment at, size_t column) {
    size_t width = channel->width;
    bool spline = channel->interpolation == FR_CUBIC_SPLINE;
    const float *number = channel->values + (spline ? 3 * at.key + 1 : at.key) * width + column;
    if (at.t == 0)
        return *number;
    return spline ? on_spline(number, width, at) : (1 - at.t) * number[0] + at.t * number[width];
}

static fr_vec3 sample_vector(const fr_channel *channel, moment at) {
    return (fr_vec3){sample(channel, at, 0), sample(channel, at, 1), sample(channel, at, 2)};
}

static fr_vec4 sample_quaternion(const fr_channel *channel, moment at) {
    fr_vec4 q = fr_extend(sample_vector(channel, at), sample(channel, at, 3));
    double length = sqrt(fr_dot4(q, q));
    return length > 0 ? fr_scale4(q, 1 / length) : (fr_vec4){0, 0, 0, 1};
}

/* Along the shorter arc, as in appendix C.4. */
static fr_vec4 slerp(fr_vec4 from, fr_vec4 to, double t) {
    double cosine = fr_dot4(from, to);
    double sine = sqrt(FR_MAX(1 - cosine * cosine, 0));
    double angle = fr_atan2(sine, fabs(cosine));
    double left = sine > 1e-6 ? fr_sin((1 - t) * angle) / sine : 1 - t;
    double right = sine > 1e-6 ? fr_sin(t * angle) / sine : t;
    return fr_add_scaled4(fr_scale4(from, left), to, cosine < 0 ? -right : right);
}

void fr_channel_move(const fr_channel *channel, double time, fr_trs *trs) {
    moment at = find_moment(channel, time);
    if (channel->path != FR_PATH_ROTATION)
        *(channel->path == FR_PATH_SCALE ? &trs->scale : &trs->translation) = sample_vector(channel, at);
    else if (at.t == 0 || channel->interpolation == FR_CUBIC_SPLINE)
        trs->rotation = sample_quaternion(channel, at);
    else
        trs->rotation = slerp(sample_quaternion(channel, (moment){.key = at.key}),
                              sample_quaternion(channel, (moment){.key = at.key + 1}), at.t);
}

void fr_channel_weigh(const fr_channel *channel, double time, float *weights, size_t count) {
    moment at = find_moment(channel, time);
    for (size_t i = 0; i < FR_MIN(count, channel->width); i++)
        weights[i] = (float)sample(channel, at, i);
}
