/* Draws a torus with libfrusta alone, and writes it to standard output as a PPM.
 *
 *     cc torus.c $(pkg-config --cflags --libs frusta) -o torus && ./torus > torus.ppm */
#include <frusta.h>
#include <stdio.h>

enum { WIDTH = 320, HEIGHT = 240 };

static bool draw(fr_job *job, const fr_world *world, const fr_target *target) {
    fr_camera camera = {.orbit.elevation = {true, 40}}; /* the rest is chosen to frame the world */
    fr_draw_options options = {.size = sizeof options, .background = {255, 255, 255, 255}};
    fr_view view;
    return fr_world_view(job, world, &camera, (fr_rect){0, 0, WIDTH, HEIGHT}, &view) &&
           fr_world_draw(job, world, &view, &options, target);
}

int main(void) {
    static uint8_t rgba[WIDTH * HEIGHT * 4];
    fr_job job = {.pool = fr_pool_create(NULL)};
    fr_mesh *torus = fr_mesh_create_shape(&job, FR_SHAPE_TORUS);
    fr_appearance *orange = fr_appearance_create(&job);
    fr_world *world = fr_world_create(&job);
    bool drawn = torus && orange && world &&
                 fr_appearance_set_color(&job, orange, "color", fr_color_from_srgb(1, 0.5, 0.2, 1)) &&
                 fr_world_add_mesh(&job, world, FR_ROOT, torus, orange) && fr_world_commit(&job, world) &&
                 draw(&job, world, &(fr_target){WIDTH, HEIGHT, {[FR_OUTPUT_COLOR] = rgba}});
    fr_world_destroy(world);
    fr_appearance_destroy(orange);
    fr_mesh_destroy(torus);
    fr_pool_destroy(job.pool);
    if (!drawn) {
        fprintf(stderr, "%s\n", job.error.message);
        return 1;
    }
    printf("P6 %d %d 255\n", WIDTH, HEIGHT);
    for (size_t at = 0; at < sizeof rgba; at += 4)
        fwrite(rgba + at, 1, 3, stdout);
    return 0;
}
