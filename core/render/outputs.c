#include "render/outputs.h"

#include <math.h>

const char *const fr_output_names[FR_OUTPUT_COUNT + 1] = {
    "color",    "depth", "pseudodepth",     "normal", "position", "id",         "primitive",
    "distance", "part",  "object_position", "flow",   "amodal",   "annotations"};

const fr_output_kind fr_output_kinds[FR_OUTPUT_COUNT] = {
    [FR_OUTPUT_COLOR] = {FR_UINT8, 4, FR_EACH_PIXEL, {0}},
    [FR_OUTPUT_DEPTH] = {FR_FLOAT32, 1, FR_EACH_PIXEL, {0}},
    [FR_OUTPUT_PSEUDODEPTH] = {FR_FLOAT32, 1, FR_EACH_PIXEL, {1}},
    [FR_OUTPUT_NORMAL] = {FR_FLOAT32, 3, FR_EACH_PIXEL, {0}},
    [FR_OUTPUT_POSITION] = {FR_FLOAT32, 3, FR_EACH_PIXEL, {NAN}},
    [FR_OUTPUT_ID] = {FR_UINT32, 1, FR_EACH_PIXEL, {0}},
    [FR_OUTPUT_PRIMITIVE] = {FR_INT32, 1, FR_EACH_PIXEL, {.integer = -1}},
    [FR_OUTPUT_DISTANCE] = {FR_FLOAT32, 1, FR_EACH_PIXEL, {0}},
    [FR_OUTPUT_PART] = {FR_INT32, 1, FR_EACH_PIXEL, {.integer = -1}},
    [FR_OUTPUT_OBJECT_POSITION] = {FR_FLOAT32, 3, FR_EACH_PIXEL, {NAN}},
    [FR_OUTPUT_FLOW] = {FR_FLOAT32, 2, FR_EACH_PIXEL, {NAN}},
    [FR_OUTPUT_AMODAL] = {FR_UINT8, 1, FR_EACH_OBJECT_AND_PIXEL, {0}},
    [FR_OUTPUT_ANNOTATIONS] = {FR_INT32, sizeof(fr_annotation) / 4, FR_EACH_OBJECT, {0}},
};

bool fr_target_add(fr_job *job, fr_arena *arena, fr_target *target, fr_output output) {
    if (!target->arrays[output])
        target->arrays[output] = fr_arena_alloc(arena, job, 1, fr_target_bytes(target, output));
    return target->arrays[output] != NULL;
}
