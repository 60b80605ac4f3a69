#include <criterion/criterion.h>

#include "io/prepare.h"
#include "support/random_scene.h"
#include "support/work.h"

static bool draw_random_scene(io_context *context, void *user) {
    test_picture *p = user;
    return fr_render(&context->job, &p->scene, &p->view, &p->options, &p->frame, NULL);
}

Test(faults, a_render_fails_cleanly_at_every_allocation_and_check) {
    test_picture *p = test_random_scene(3);
    p->frame.width = p->frame.height = 24;
    test_draw(p);
    test_every_fault(draw_random_scene, p);
    test_picture_end(p);
}

static bool prepare_and_outline(io_context *context, void *user) {
    const test_picture *p = user;
    fr_mesh_desc desc = {4,
                         (const float[]){0, 0, -1, 1, 0, -1, 0, -1, -1, 1, -1, -2},
                         .smooth_angle = 60,
                         .triangles = {.count = 2, (const uint32_t[]){0, 1, 2, 2, 1, 3}},
                         .points.count = 4,
                         .smooth_groups = (const uint32_t[]){1, 1}};
    fr_material material = fr_material_default();
    material.wireframe = material.edges = true;
    fr_instance instance = {io_mesh_create(context, &desc), .material = &material};
    return instance.mesh && io_texture_create(context, &(fr_image){2, 1, (uint8_t[8]){0}}, FR_TEXTURE_DATA) &&
           fr_render(&context->job, &(fr_scene){&instance, .instance_count = 1}, &p->view, NULL, &p->frame,
                     NULL);
}

Test(faults, preparing_fails_cleanly_at_every_allocation_and_check) {
    test_picture *p = test_picture_begin(4, 4);
    test_draw(p);
    test_every_fault(prepare_and_outline, p);
    test_picture_end(p);
}
