#include "uploads.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/files.h"

const test_reply *upload_text(const char *text) {
    return test_request("POST", "/v1/assets", io_bytes_of(text));
}

const test_reply *upload_parts(const api_part *parts, size_t count) {
    return test_send(
        (api_request){.method = "POST", .path = "/v1/assets", .parts = parts, .part_count = count});
}

const test_reply *upload_form(void) {
    api_part parts[] = {{"a", "red paint.mtl", io_bytes_of(PAINT)}, {"b", "quad.obj", io_bytes_of(QUAD)}};
    return upload_parts(parts, FR_COUNT(parts));
}

const test_reply *upload_image(void) {
    io_bytes file = test_read_file(FORMAT_1_FOLDER "/" IMAGE_ID);
    const test_reply *reply = test_request("POST", "/v1/assets", file);
    free((char *)file.data);
    return reply;
}

api_asset_id upload_numbered(int number) {
    char text[80];
    snprintf(text, sizeof text, "# %04d\n" TRIANGLE, number);
    api_asset_id id;
    cr_assert(api_asset_id_parse(io_bytes_of(id_in(upload_text(text))), &id));
    return id;
}

const test_reply *ask_for(const char *method, const char *id) {
    char path[128];
    snprintf(path, sizeof path, "/v1/assets/%s", id);
    return test_request(method, path, (io_bytes){0});
}

int status_of(const char *id) {
    return ask_for("GET", id)->response.status;
}

const char *id_in(const test_reply *reply) {
    return json_string_value(json_object_get(test_ok(reply)->json, "id"));
}
