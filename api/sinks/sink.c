#include "sinks/sink.h"

bool api_sink_hold_output(api_sink *sink, fr_arena *arena, fr_output output, size_t frames) {
    sink->held.arrays[output] =
        fr_arena_alloc(arena, &sink->call->context.job, frames, api_output_bytes(&sink->spec, output));
    return sink->held.arrays[output] != NULL;
}

bool api_sink_hold(api_sink *sink, fr_arena *arena, size_t frames) {
    for (int output = 0; output < FR_OUTPUT_COUNT; output++)
        if (sink->drawn[output] && !api_sink_hold_output(sink, arena, output, frames))
            return false;
    return true;
}

bool api_sink_hold_all(api_sink *sink) {
    return api_sink_hold(sink, &sink->scratch, sink->spec.frame_count);
}
