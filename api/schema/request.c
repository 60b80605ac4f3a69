#include "schema/request.h"

#include "schema/motion.h"
#include "schema/output_spec.h"
#include "schema/scene.h"
#include "schema/unshown.h"

static const char *const raster_names[] = {"standard", "classic", NULL};
static const char *const normal_space_names[] = {"world", "camera", "opencv", NULL};

bool api_read_render_options(io_field root, fr_draw_options *options) {
    io_field antialias = io_member(&root, "antialias");
    double samples = antialias.json ? json_number_value(antialias.json) : 4;
    if (samples != 1 && samples != 4 && samples != 16)
        return io_expected(antialias, "1, 4 or 16 samples");
    int raster = FR_RASTER_STANDARD;
    int normal_space = FR_NORMAL_WORLD;
    if (!io_read_enum(io_member(&root, "raster"), raster_names, &raster) ||
        !io_read_enum(io_member(&root, "normal_space"), normal_space_names, &normal_space))
        return false;
    *options = (fr_draw_options){.antialias = (int)samples, .raster = raster, .normal_space = normal_space};
    return true;
}

bool api_read_render_request(api_call *call, io_field root, const api_scene *kept, api_plan *plan) {
    *plan = (api_plan){0};
    int arrangement;
    api_scene scene = kept ? *kept : (api_scene){0};
    if (!io_read_choice(root, (const char *const[]){API_ARRANGEMENT_KEYS, NULL}, &arrangement) ||
        !api_read_output_spec(call, root, scene.joint_lists.length > 0, &plan->spec) ||
        !api_read_render_options(root, &plan->options) ||
        !api_read_background(call, io_member(&root, "background"), &plan->background) ||
        (!kept &&
         !api_read_scene(call, io_member(&root, "scene"), api_output_spec_reuses(&plan->spec), &scene)))
        return false;
    io_field scene_field = io_member(&root, "scene");
    api_surroundings surroundings = {io_member(&scene_field, "environment"), io_member(&scene_field, "ground"),
                                     .up = io_member(&scene_field, "up")};
    fr_look_options *look = api_read_look(call, &root, &surroundings);
    if (!look || !api_read_motion(root, &scene, plan) || !api_read_views(call, root, &scene.setting, plan))
        return false;
    if (plan->shot_count)
        api_stand_look(look, &plan->shots->camera);
    plan->options.look = look;
    api_warn_of_unshown(&root, look->look, &scene.drawn);
    return true;
}
