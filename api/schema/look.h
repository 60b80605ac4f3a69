/* How a picture is lit: `look`, `samples`, `tone_mapping` and `exposure`, and the `environment`, `ground` and
 * `up` that the scene stands in. */
#ifndef API_SCHEMA_LOOK_H
#define API_SCHEMA_LOOK_H

#include "call.h"
#include "drawing/plan.h"
#include "io/json/field.h"

#define API_LOOK_KEYS "look", "samples", "tone_mapping", "exposure"

/* By fr_look. */
extern const char *const api_look_names[];

/* Whether the text names a built-in environment, and so no source. */
bool api_is_builtin_environment(const char *text);

/* A scene's keys, or a preview's. */
typedef struct api_surroundings {
    io_field environment, ground, up;
    bool preview;
} api_surroundings;

/* The result lasts as long as the call. */
fr_look_options *api_read_look(api_call *call, const io_field *request, const api_surroundings *scene);

/* Unless the scene gave `up`, takes that of the camera's orbit. */
void api_stand_look(fr_look_options *look, const fr_camera *camera);

#endif
