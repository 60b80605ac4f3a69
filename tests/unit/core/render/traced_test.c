#include <criterion/criterion.h>

#include "math/mat4.h"
#include "render/render.h"
#include "support/picture.h"

static bool cancel_soon(void *polls) {
    return ++*(int *)polls > 500;
}

/* The whole picture would take minutes. */
Test(traced, stops_within_a_pixel_when_it_is_cancelled) {
    test_picture *p = test_picture_begin(256, 256);
    test_add_card(p, 0, 0, 256, 256, 1);
    test_draw(p);
    fr_placed card = {.mesh = p->instances[0].mesh,
                      .material = &fr_default_appearance,
                      .world_from_model = fr_mat4_identity()};
    fr_look_options look = {sizeof look, FR_LOOK_TRACED, .paths = FR_MAX_PATHS};
    int polls = 0;
    fr_job job = {.budget = p->job.budget, .cancelled = cancel_soon, .user = &polls};
    bool drawn;
    cr_assert(!fr_snapshot_draw(&job, &(fr_snapshot){.instances = &card, .instance_count = 1}, &p->view,
                                &(fr_draw_options){sizeof(fr_draw_options), .look = &look},
                                &(fr_target){256, 256, {p->frame.color}}, &drawn));
    cr_assert_eq(job.error.code, FR_DEADLINE_EXCEEDED);
    cr_assert_eq(polls, 501);
    test_picture_end(p);
}
