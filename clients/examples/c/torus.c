/* Draws a torus with libfrusta, and writes it to standard output as a PPM.
 *
 *     cc torus.c $(pkg-config --cflags --libs frusta) -o torus && ./torus > torus.ppm */
#include <frusta.h>
#include <stdio.h>

enum { WIDTH = 320, HEIGHT = 240 };

static bool draw(fr_job *job, const fr_frame *frame) {
    fr_mesh *torus = fr_mesh_create_shape(job, FR_SHAPE_TORUS);
    if (!torus)
        return false;
    fr_material orange = fr_material_default();
    orange.color = fr_color_from_srgb(1, 0.5, 0.2, 1);
    fr_instance instance = {.mesh = torus, .material = &orange};
    fr_scene scene = {.instances = &instance, .instance_count = 1};

    fr_camera camera = {.orbit.elevation = {true, 40}}; /* the rest is chosen to frame the scene */
    fr_render_options options = {.background = {255, 255, 255, 255}};
    fr_view view;
    bool drawn = fr_camera_resolve(job, &camera, &scene, (fr_rect){0, 0, WIDTH, HEIGHT}, &view) &&
                 fr_render(job, &scene, &view, &options, frame, NULL);
    fr_mesh_destroy(torus);
    return drawn;
}

int main(void) {
    static uint8_t rgba[WIDTH * HEIGHT * 4];
    fr_job job = {.pool = fr_pool_create(NULL)};
    bool drawn = draw(&job, &(fr_frame){.width = WIDTH, .height = HEIGHT, .color = rgba});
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
