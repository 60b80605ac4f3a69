#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

#include "http/harness.h"
#include "io/images/image.h"
#include "support/files.h"
#include "support/work.h"

/* Of the pixels that are not transparent. */
static fr_rect covered_part(const fr_image *image) {
    fr_rect part = {image->width, image->height, 0, 0};
    for (int y = 0; y < image->height; y++)
        for (int x = 0; x < image->width; x++)
            if (image->pixels[4 * (y * image->width + x) + 3])
                part = (fr_rect){FR_MIN(part.x, x), FR_MIN(part.y, y), FR_MAX(part.width, x + 1), y + 1};
    return (fr_rect){part.x, part.y, part.width - part.x, part.height - part.y};
}

Test(render, the_bunny_comes_back_whole_and_centred) {
    http_server *server = HTTP_SERVER("--threads", "2");
    io_bytes bunny = test_read_file(TEST_BUNNY);
    const http_reply *reply = http_post(server, "/v1/preview", bunny);
    http_expect_status(reply, 200);
    cr_expect_str_eq(http_header(reply, "Content-Type"), "image/png");
    cr_expect_str_eq(http_header(reply, "Frusta-Warning"), "");
    static const char *const stages[] = {"queue;dur=", "parse;dur=", "render;dur=", "encode;dur="};
    for (size_t i = 0; i < FR_COUNT(stages); i++)
        cr_expect(http_header_holds(reply, "Server-Timing", stages[i]));

    io_context *context = test_context_begin(NULL);
    fr_image image;
    cr_assert(io_image_read(context, reply->body, IO_IMAGE_AS_STORED, &image) &&
              io_adopt(context, image.pixels));
    fr_rect part = covered_part(&image);
    cr_expect_float_eq(FR_MAX(part.width, part.height), 0.9 * 512, 3);
    cr_expect_float_eq(part.x + part.width / 2.0, 256, 2);
    cr_expect_float_eq(part.y + part.height / 2.0, 256, 2);
    test_context_end(context);
    free((char *)bunny.data);
    http_server_stop(server);
}

Test(render, an_error_leaves_the_connection_open_and_a_warning_is_a_header) {
    http_server *server = HTTP_SERVER("--threads", "2");
    http_expect_problem(http_post_text(server, "/v1/render", "{\"width\": NaN}"), 422, "invalid_value",
                        "/width");
    const http_reply *reply =
        http_post_text(server, "/v1/render", "{\"width\": 3, \"height\": 2, \"format\": \"raw\"}");
    http_expect_status(reply, 200);
    cr_expect_not(reply->new_connection);
    cr_expect_eq(reply->body.size, 24);
    cr_expect_str_eq(http_header(reply, "Frusta-Shape"), "2,3,4");
    cr_expect(http_header_holds(reply, "Frusta-Warning", "nothing is in view"));
    http_server_stop(server);
}

Test(render, a_form_brings_its_model_and_an_asset_s_preview_is_revalidated) {
    http_server *server = HTTP_SERVER("--threads", "2");
    io_bytes triangle = io_bytes_of("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    http_part parts[] = {
        {"request", "r.json",
         io_bytes_of("{\"background\": \"#123\", \"scene\": {\"objects\": [{\"model\": \"t.obj\"}]}}")},
        {"model", "t.obj", triangle}};
    const http_reply *rendered =
        http_send(server, &(http_request){.path = "/v1/render", .parts = parts, .part_count = 2});
    http_expect_status(rendered, 200);

    char path[160];
    snprintf(path, sizeof path, "/v1/assets/%s/preview?background=%%23123",
             http_field(http_post(server, "/v1/assets", triangle), "id"));
    const http_reply *preview = http_get(server, path);
    cr_assert_eq(preview->body.size, rendered->body.size);
    cr_expect_arr_eq(preview->body.data, rendered->body.data, preview->body.size);

    char condition[96];
    snprintf(condition, sizeof condition, "If-None-Match: %s", http_header(preview, "ETag"));
    const http_reply *again = http_send(server, &(http_request){.path = path, .headers = {condition}});
    http_expect_status(again, 304);
    cr_expect_str_eq(http_header(again, "ETag"), http_header(preview, "ETag"));
    http_server_stop(server);
}
