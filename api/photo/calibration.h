/* Calibrating for a request, and telling its sender what to doubt. */
#ifndef API_PHOTO_CALIBRATION_H
#define API_PHOTO_CALIBRATION_H

#include "io/json/writer.h"
#include "io/photo/fspy.h"
#include "io/photo/photograph.h"

/* Start with `api_calibration calibration = {0}`. All that it points to lives as long as the context's arena.
 */
typedef struct api_calibration {
    bool pictured;
    io_photograph photograph;
    io_fspy project; /* if the photograph came in one */
    fr_photo_marks marks;
    fr_photo_options options;
    const fr_photo_solution *solution;
    const char *advice; /* how to narrow a wide interval; or NULL */
} api_calibration;

/* Takes a photograph, or an fSpy project in its place. A project gives its own camera, unless `afresh`. */
bool api_calibration_open(io_context *context, io_photograph photograph, bool afresh,
                          api_calibration *calibration);

/* Sets the solution and the advice, and adds the context's warnings. */
bool api_calibration_solve(io_context *context, api_calibration *calibration);

void api_calibration_write_warnings(io_writer *writer, const api_calibration *calibration);

#endif
