/* A sink takes the finished frames of a call, and makes its response of them. */
#ifndef API_SINKS_SINK_H
#define API_SINKS_SINK_H

#include "call.h"
#include "drawing/output_spec.h"

typedef struct api_sink {
    api_call *call;
    api_output_spec spec;
    void *state;                 /* the sink's own */
    bool drawn[FR_OUTPUT_COUNT]; /* the outputs of the spec, and any that `begin` adds */
    /* Frames are drawn straight into the planes that this has, one frame after another. For its other outputs a
     * frame has memory that lasts only until `take` returns. */
    fr_target held;
    size_t first_held; /* the number of the frame with which they start */
    fr_arena scratch;  /* is emptied after `finish` */
} api_sink;

typedef struct api_sink_type {
    bool (*begin)(api_sink *sink);
    /* Gets each frame as soon as it is drawn: in any order, and from several threads at once. May be NULL. */
    bool (*take)(fr_job *job, fr_arena *scratch, api_sink *sink, size_t frame, const fr_target *canvas);
    /* Fills the call's response, once every frame has been taken. */
    bool (*finish)(api_sink *sink);

    /* A sink that streams has these two, and makes the loop wait for the reader after each part. Its `finish`
     * makes the last part, even after a failure, which it finds in the job. */

    /* Forgets the last part, and makes room for `frames`, starting at `first_held`. */
    bool (*begin_part)(api_sink *sink, size_t frames);
    /* Makes the response's body of the part's frames, up to the first that it has not taken. */
    bool (*end_part)(api_sink *sink);
} api_sink_type;

/* Gives `held` room in `arena` for `frames` of one output, or of every output that is drawn. */
bool api_sink_hold_output(api_sink *sink, fr_arena *arena, fr_output output, size_t frames);
bool api_sink_hold(api_sink *sink, fr_arena *arena, size_t frames);

/* The `begin` of a sink that encodes `held` when all of it is drawn, as a still picture does. */
bool api_sink_hold_all(api_sink *sink);

#endif
