#include "sinks/sink.h"

bool api_sink_hold(api_sink *sink, fr_arena *arena, size_t frames) {
    for (int output = 0; output < FR_OUTPUT_COUNT; output++) {
        if (!sink->drawn[output])
            continue;
        sink->held.arrays[output] =
            fr_arena_alloc(arena, &sink->call->context.job, frames, api_output_bytes(&sink->spec, output));
        if (!sink->held.arrays[output])
            return false;
    }
    return true;
}

bool api_sink_hold_all(api_sink *sink) {
    return api_sink_hold(sink, &sink->scratch, sink->spec.frame_count);
}
