#include "render/outputs.h"

#include <math.h>

const char *const fr_output_names[FR_OUTPUT_COUNT + 1] = {"color",    "depth", "pseudodepth", "normal",
                                                          "position", "id",    "primitive"};

const fr_output_kind fr_output_kinds[FR_OUTPUT_COUNT] = {
    [FR_OUTPUT_COLOR] = {FR_UINT8, 4, {0}},
    [FR_OUTPUT_DEPTH] = {FR_FLOAT32, 1, {0}},
    [FR_OUTPUT_PSEUDODEPTH] = {FR_FLOAT32, 1, {1}},
    [FR_OUTPUT_NORMAL] = {FR_FLOAT32, 3, {0}},
    [FR_OUTPUT_POSITION] = {FR_FLOAT32, 3, {NAN}},
    [FR_OUTPUT_ID] = {FR_UINT32, 1, {0}},
    [FR_OUTPUT_PRIMITIVE] = {FR_INT32, 1, {.integer = -1}},
};

bool fr_target_add(fr_job *job, fr_arena *arena, fr_target *target, fr_output output) {
    if (!target->arrays[output])
        target->arrays[output] = fr_arena_alloc(arena, job, 1, fr_target_bytes(target, output));
    return target->arrays[output] != NULL;
}
