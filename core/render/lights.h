#ifndef FR_RENDER_LIGHTS_H
#define FR_RENDER_LIGHTS_H

#include "render/plan.h"

#define FR_TOWARD_KEY_LIGHT -0.48F, 0.60F, 0.64F

fr_view_light fr_view_light_of(const fr_light *light, const fr_mat4 *view_from_world);

/* Brings the scene's lights, or the studio rig, into view space. */
bool fr_plan_lighting(fr_job *job, fr_arena *arena, fr_plan *plan, const fr_snapshot *scene);

#endif
