/* Draws a model file into a PNG, a JPEG or a WebP.
 *
 *     cc picture.c $(pkg-config --cflags --libs frusta-io) -o picture && ./picture chair.glb chair.png */
#include <frusta/io.h>
#include <stdio.h>

int main(int argc, char **argv) {
    if (argc != 3) {
        fprintf(stderr, "usage: picture MODEL IMAGE\n");
        return 2;
    }
    static uint8_t rgba[512 * 512 * 4];
    fr_job job = {.pool = fr_pool_create(NULL)};
    fr_model *model = fr_model_load(&job, argv[1], NULL);
    fr_world *world = model ? fr_world_create(&job) : NULL;
    fr_camera camera = {.z_up = model && fr_model_describe(model)->z_up}; /* the rest frames the model */
    fr_view view;
    bool saved = world && fr_world_add_model(&job, world, FR_ROOT, model) && fr_world_commit(&job, world) &&
                 fr_world_view(&job, world, &camera, (fr_rect){0, 0, 512, 512}, &view) &&
                 fr_world_draw(&job, world, &view, NULL, &(fr_target){512, 512, {[FR_OUTPUT_COLOR] = rgba}}) &&
                 fr_image_save(&job, argv[2], &(fr_image){512, 512, rgba}, NULL);
    if (!saved)
        fprintf(stderr, "%s\n", job.error.message);
    fr_world_destroy(world);
    fr_model_destroy(model);
    fr_pool_destroy(job.pool);
    return !saved;
}
