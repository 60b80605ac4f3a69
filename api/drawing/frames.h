/* The loop over frames, which has each painted and pushes it into a sink. */
#ifndef API_DRAWING_FRAMES_H
#define API_DRAWING_FRAMES_H

#include "sinks/formats.h"

/* Where frames come from. */
typedef struct api_painter {
    /* Writes all of every plane that the canvas has. Frames are painted from several threads at once. */
    bool (*paint)(fr_job *job, fr_arena *scratch, void *user, size_t frame, const fr_target *canvas);
    /* Adds the warnings that only the painted frames could give. May be NULL. */
    void (*review)(io_context *context, void *user);
    void *user;
} api_painter;

/* Makes the frames the call's response, in the spec's format, and ends the render and encode stages. `state` is
 * what the format's sink starts with; those of the table take NULL.
 *
 * A stream gets only its first frame here, and then waits. If it has more, or the painter reviews, the
 * painter's `user` must last as long as the call. */
bool api_run_frames(api_call *call, const api_output_spec *spec, api_painter painter, void *state);

/* Makes the next part of a stream. */
void api_resume_frames(struct api_frame_loop *loop);

#endif
