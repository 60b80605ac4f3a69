/* Worlds, through the public interface. tests/library has those that hold models. */
#include "frusta.h"
#include "math/mat4.h"
#include "support/close.h"
#include "support/random.h"
#include "support/work.h"

#define OK(call) cr_assert(call, "%s: %s", #call, job.error.message)
#define REFUSED(call, words)                                                                                   \
    cr_assert(!(call) && job.error.code == FR_INVALID_VALUE && strstr(job.error.message, words), "%s: %s",     \
              #call, job.error.message)

enum { SIDE = 40, PIXELS = SIDE * SIDE, CENTRE = PIXELS / 2 + SIDE / 2 };

typedef struct drawing {
    uint8_t color[PIXELS][4];
    float depth[PIXELS], object_position[PIXELS][3];
    uint32_t id[PIXELS];
} drawing;

static fr_job job;
static fr_mesh *box;
static fr_appearance *red;
static fr_world *world;

static void begin(void) {
    job.budget = fr_budget_create(NULL);
    box = fr_mesh_create_shape(&job, FR_SHAPE_BOX);
    red = fr_appearance_create(&job);
    world = fr_world_create(&job);
    OK(fr_appearance_set_color(&job, red, "color", (fr_color){1, 0, 0, 1}) &&
       fr_appearance_set(&job, red, "unlit", 1));
}

static void end(void) {
    fr_world_destroy(world);
    fr_appearance_destroy(red);
    fr_mesh_destroy(box);
    cr_assert_eq(fr_budget_used(job.budget), 0);
    fr_budget_destroy(job.budget);
}

TestSuite(world, .init = begin);

/* The camera is at z = 10, and sees x and y from -10 to 10. */
static bool draw_with(fr_job *means, const fr_world *drawn, const fr_draw_options *options, drawing *into) {
    fr_camera camera = {FR_POSE_LOOK_AT, .eye = {0, 0, 10},
                        .projection = {FR_PROJECTION_ORTHOGRAPHIC, .height = {true, 20}}};
    fr_target target = {SIDE,
                        SIDE,
                        {[FR_OUTPUT_COLOR] = into->color,
                         [FR_OUTPUT_DEPTH] = into->depth,
                         [FR_OUTPUT_OBJECT_POSITION] = into->object_position,
                         [FR_OUTPUT_ID] = into->id}};
    fr_view view;
    return fr_world_view(means, drawn, &camera, (fr_rect){0, 0, SIDE, SIDE}, &view) &&
           fr_world_draw(means, drawn, &view, options, &target);
}

static drawing commit_and_draw(fr_world *drawn) {
    drawing result;
    OK(fr_world_commit(&job, drawn) && draw_with(&job, drawn, NULL, &result));
    return result;
}

static fr_node moved(fr_node node, double x, double z) {
    fr_mat4 matrix = fr_mat4_translation((fr_vec3){x, 0, z});
    fr_world_set_transform(world, node, &matrix);
    return node;
}

static fr_node add_box(fr_node parent, double x) {
    return moved(fr_world_add_mesh(&job, world, parent, box, NULL), x, 0);
}

static void has_objects(const fr_world *given, size_t count, const uint32_t *ids) {
    size_t found;
    const uint32_t *objects = fr_world_objects(given, &found);
    cr_assert(found == count && memcmp(objects, ids, count * sizeof *ids) == 0);
}

/* ---- Changes beside a fresh start -------------------------------------------------------------------------
 */

typedef struct node_state {
    fr_node parent;
    bool is_group, hidden, is_red;
    uint32_t id;
    fr_mat4 matrix;
} node_state;

static fr_mat4 random_matrix(test_random *random) {
    fr_mat4 move = fr_mat4_translation(test_point(random, 4));
    fr_mat4 turn = fr_mat4_rotation(fr_unit(test_point(random, 1)), test_uniform(random, 0, 360));
    return fr_mat4_multiply(&move, &turn);
}

static void add_node(fr_world *to, const node_state *state) {
    fr_node node = state->is_group
                       ? fr_world_add_group(&job, to, state->parent)
                       : fr_world_add_mesh(&job, to, state->parent, box, state->is_red ? red : NULL);
    fr_world_set_transform(to, node, &state->matrix);
    if (state->id)
        fr_world_set_id(to, node, state->id);
    if (state->hidden)
        fr_world_set_visible(to, node, false);
}

static void change_node(test_random *random, fr_node node, node_state *state) {
    switch (test_below(random, 12)) {
    case 0:
        state->hidden = !state->hidden && test_below(random, 2);
        fr_world_set_visible(world, node, !state->hidden);
        break;
    case 1:
        state->id = 50 * (uint32_t)test_below(random, 3);
        fr_world_set_id(world, node, state->id);
        break;
    case 2:
    case 3:
        state->is_red = !state->is_red;
        fr_world_set_appearance(world, node, state->is_red ? red : NULL);
        break;
    default:
        state->matrix = random_matrix(random);
        fr_world_set_transform(world, node, &state->matrix);
    }
}

Test(world, changed_and_committed_again_it_equals_one_built_afresh) {
    enum { ROUNDS = 120, ROUNDS_A_NODE = 5 };
    test_random random = {14};
    node_state states[1 + ROUNDS / ROUNDS_A_NODE] = {0};
    int count = 0, covered = 0;
    for (int round = 0; round < ROUNDS; round++) {
        if (round % ROUNDS_A_NODE == 0) {
            count++;
            states[count].parent = (fr_node)test_below(&random, count) / 2;
            states[count].is_group = count % 4 == 2;
            states[count].matrix = random_matrix(&random);
            add_node(world, &states[count]);
        }
        for (int changes = test_below(&random, 5); changes > 0; changes--) {
            fr_node node = 1 + (fr_node)test_below(&random, count);
            change_node(&random, node, &states[node]);
        }
        fr_world *fresh = fr_world_create(&job);
        for (int node = 1; node <= count; node++)
            add_node(fresh, &states[node]);
        drawing changed = commit_and_draw(world), expected = commit_and_draw(fresh);
        cr_assert_arr_eq(&changed, &expected, sizeof changed, "in round %d", round);
        size_t object_count;
        const uint32_t *ids = fr_world_objects(fresh, &object_count);
        has_objects(world, object_count, ids);
        fr_world_destroy(fresh);
        for (int i = 0; i < PIXELS; i++)
            covered += changed.id[i] != 0;
    }
    cr_assert_gt(covered, ROUNDS * PIXELS / 20);
    end();
}

/* ---- Nodes --------------------------------------------------------------------------------------------------
 */

Test(world, children_take_their_parent_s_place_id_and_visibility) {
    fr_node group = moved(fr_world_add_group(&job, world, FR_ROOT), -4, 2);
    add_box(group, 4);
    fr_node right = add_box(group, 8);
    add_box(FR_ROOT, -4);
    drawing drawn = commit_and_draw(world);
    cr_assert(drawn.id[CENTRE - 8] == 2 && drawn.id[CENTRE] == 1 && drawn.id[CENTRE + 8] == 1);
    cr_assert_float_eq(drawn.depth[CENTRE], 7, 1e-5);
    cr_assert_float_eq(drawn.object_position[CENTRE][0], 4.25, 1e-5);
    TEST_CLOSE(fr_world_bounds(world), 0, (fr_box){{-5, -1, -1}, {5, 1, 3}});

    fr_world_set_id(world, right, 9);
    fr_world_set_id(world, group, 7);
    drawn = commit_and_draw(world);
    cr_assert(drawn.id[CENTRE] == 7 && drawn.id[CENTRE + 8] == 9);
    has_objects(world, 3, (uint32_t[]){2, 7, 9});

    fr_world_set_id(world, group, 0);
    fr_world_set_visible(world, group, false);
    drawn = commit_and_draw(world);
    cr_assert(drawn.id[CENTRE - 8] == 2 && !drawn.id[CENTRE] && !drawn.id[CENTRE + 8]);
    has_objects(world, 3, (uint32_t[]){1, 2, 9});
    TEST_CLOSE(fr_world_bounds(world), 0, (fr_box){{-5, -1, -1}, {-3, 1, 1}});
    end();
}

Test(world, the_later_of_two_nodes_in_one_place_shows) {
    add_box(FR_ROOT, 0);
    add_box(FR_ROOT, 0);
    cr_assert_eq(commit_and_draw(world).id[CENTRE], 2);
    end();
}

/* Placing each node's subtree again would take five billion steps. */
Test(world, a_deep_chain_is_placed_once_when_all_of_it_moves, .timeout = 60) {
    enum { DEPTH = 100000 };
    for (fr_node node = FR_ROOT; node < DEPTH;)
        node = fr_world_add_group(&job, world, node);
    add_box(DEPTH, 0);
    OK(fr_world_commit(&job, world));
    for (fr_node node = 1; node <= DEPTH; node++)
        moved(node, 1, 0);
    OK(fr_world_commit(&job, world));
    cr_assert_eq(fr_world_bounds(world).min.x, DEPTH - 1);
    end();
}

Test(world, a_node_with_a_matrix_that_is_not_finite_leaves_the_others_alone) {
    add_box(FR_ROOT, 0);
    add_box(FR_ROOT, NAN);
    add_box(FR_ROOT, INFINITY);
    drawing drawn = commit_and_draw(world);
    for (int i = 0; i < PIXELS; i++)
        cr_assert_leq(drawn.id[i], 1);
    cr_assert_eq(drawn.id[CENTRE], 1);
    end();
}

Test(world, lights_and_clip_planes_are_copied) {
    add_box(FR_ROOT, 0);
    fr_light light = {FR_LIGHT_AMBIENT, {0, 1, 0, 1}, .intensity = 1};
    fr_vec4 plane = {1, 0, 0, 0};
    OK(fr_world_set_lights(&job, world, &light, 1) && fr_world_set_clip_planes(&job, world, &plane, 1));
    light.intensity = plane.x = 0;
    drawing drawn = commit_and_draw(world);
    cr_assert(drawn.color[CENTRE][0] == 0 && drawn.color[CENTRE][1] > 150 && !drawn.id[CENTRE - 1]);
    OK(fr_world_set_lights(&job, world, &light, 0));
    cr_assert_eq(commit_and_draw(world).color[CENTRE][1], 0);
    OK(fr_world_set_lights(&job, world, NULL, 0));
    cr_assert_gt(commit_and_draw(world).color[CENTRE][0], 100);
    end();
}

Test(world, appearances_are_set_by_name) {
    fr_world_add_mesh(&job, world, FR_ROOT, box, red);
    fr_texture *grey =
        fr_texture_create(&job, &(fr_image){1, 1, (uint8_t[]){99, 99, 99, 255}}, FR_TEXTURE_COLOR);
    OK(fr_appearance_set_map(&job, red, "texture", &(fr_map){.texture = grey}));
    REFUSED(fr_appearance_set(&job, red, "roughnes", 1), "`roughnes`");
    REFUSED(fr_appearance_set(&job, red, "roughness", 2), "between 0 and 1");
    REFUSED(fr_appearance_set(&job, red, "ior", NAN), "`ior`");
    REFUSED(fr_appearance_set(&job, red, "color", 1), "fr_appearance_set_color");
    REFUSED(fr_appearance_set_color(&job, red, "color", (fr_color){0, 1, -1, 1}), "`color`");
    REFUSED(fr_appearance_set_map(&job, red, "bump", &(fr_map){0}), "`bump`");
    REFUSED(fr_appearance_set_map(&job, red, "texture", &(fr_map){.uv_set = FR_UV_SETS}), "UV set");
    drawing drawn = commit_and_draw(world);
    cr_assert_arr_eq(drawn.color[CENTRE], ((uint8_t[]){99, 0, 0, 255}), 4);
    fr_texture_destroy(grey);
    end();
}

/* ---- Mistakes and faults ------------------------------------------------------------------------------------
 */

Test(world, mistakes_are_named) {
    drawing drawn;
    REFUSED(fr_world_add_group(&job, world, 5), "no node 5");
    REFUSED(fr_world_set_clip_planes(&job, world, (fr_vec4[7]){0}, 7), "at most 6");
    REFUSED(draw_with(&job, world, NULL, &drawn), "fr_world_commit");
    fr_node node = add_box(FR_ROOT, 0);
    OK(fr_world_commit(&job, world));
    REFUSED(fr_world_set_animation(&job, world, node, NULL, 0), "no animation");
    REFUSED(draw_with(&job, world, &(fr_draw_options){0}, &drawn), "`size`");
    fr_draw_options options = {sizeof options, .antialias = 3};
    REFUSED(draw_with(&job, world, &options, &drawn), "`antialias`");
    options = (fr_draw_options){sizeof options, .look = &(fr_look_options){.look = FR_LOOK_STUDIO}};
    REFUSED(draw_with(&job, world, &options, &drawn), "look's `size`");
    fr_world *next = fr_world_create(&job);
    options = (fr_draw_options){sizeof options, .next_world = next};
    REFUSED(draw_with(&job, world, &options, &drawn), "fr_world_commit");
    fr_world_destroy(next);
    REFUSED(
        fr_world_draw(&job, world, &(fr_view){0}, NULL, &(fr_target){1, 1, {[FR_MAX_OUTPUTS - 1] = &drawn}}),
        "later release");
    moved(node, 1, 0);
    REFUSED(draw_with(&job, world, NULL, &drawn), "fr_world_commit");
    end();
}

Test(world, options_end_where_their_size_says) {
    fr_draw_options options = {offsetof(fr_draw_options, look), .background = {1, 2, 3, 4},
                               .look = &(fr_look_options){sizeof(fr_look_options), .paths = -1}};
    drawing drawn;
    OK(fr_world_commit(&job, world) && draw_with(&job, world, &options, &drawn));
    cr_assert_eq(drawn.color[0][3], 4);
    options.size = sizeof options;
    REFUSED(draw_with(&job, world, &options, &drawn), "paths");
    end();
}

Test(world, its_memory_counts_in_the_budget_that_it_was_created_with) {
    fr_job other = {.budget = fr_budget_create(NULL)};
    OK(fr_world_add_mesh(&other, world, FR_ROOT, box, NULL) &&
       fr_world_set_lights(&other, world, &(fr_light){0}, 1) && fr_world_commit(&other, world));
    cr_assert_eq(fr_budget_used(other.budget), 0);
    fr_budget_destroy(other.budget);
    end();
}

/* After a commit that failed, the next one must mend the world. */
static bool build_and_draw(io_context *context, void *user) {
    (void)user;
    fr_job *means = &context->job;
    fr_world *built = fr_world_create(means);
    bool added = built && fr_world_set_lights(means, built, &(fr_light){0}, 1);
    for (fr_node parent = FR_ROOT; added && parent < 4; parent++)
        added = fr_world_add_mesh(means, built, parent, box, red);
    drawing drawn;
    bool committed = added && fr_world_commit(means, built);
    if (added && !committed) {
        REFUSED(draw_with(&job, built, NULL, &drawn), "fr_world_commit");
        cr_assert_eq(commit_and_draw(built).id[CENTRE], 1);
    }
    bool ok = committed && draw_with(means, built, NULL, &drawn);
    fr_world_destroy(built);
    return ok;
}

Test(world, it_fails_cleanly_at_every_allocation_and_check) {
    test_every_fault(build_and_draw, NULL);
    end();
}
