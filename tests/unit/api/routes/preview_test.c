#include <criterion/criterion.h>
#include <stdio.h>

#include "support/pixels.h"

#define WEDGE "v 0 0 0\nv 2 0 0\nv 0 1 0\nv 0 0 3\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"
#define FACET(a, b, c)                                                                                         \
    "facet normal 0 0 0\nouter loop\nvertex " a "\nvertex " b "\nvertex " c "\nendloop\nendfacet\n"
#define WEDGE_STL "solid w\n" FACET("0 0 0", "2 0 0", "0 0 3") FACET("2 0 0", "0 1 0", "0 0 3") "endsolid w\n"

static const char *upload(const char *file) {
    static char id[API_ASSET_ID_LENGTH + 1];
    snprintf(id, sizeof id, "%s",
             json_string_value(json_object_get(test_ok(test_post("/v1/assets", "%s", file))->json, "id")));
    return id;
}

static const test_reply *preview(const char *file, const char *query) {
    char target[256];
    snprintf(target, sizeof target, "/v1/preview?width=24&height=16&%s", query);
    return test_post(target, "%s", file);
}

static const test_reply *asset_preview(const char *id, const char *query) {
    char target[256];
    snprintf(target, sizeof target, "/v1/assets/%s/preview?width=24&height=16&%s", id, query);
    return test_request("GET", target, (io_bytes){0});
}

static bool same(const test_reply *a, const test_reply *b) {
    return test_ok(a)->body.size == test_ok(b)->body.size &&
           memcmp(a->body.data, b->body.data, a->body.size) == 0;
}

Test(preview, is_shorthand_for_a_render_request) {
    static const char *const cases[][3] = {
        {"", "'camera': {}", ""},
        {"format=jpeg&quality=50", "'format': 'jpeg', 'quality': 50", ""},
        {"background=123456&color=#f00", "'background': '#123456'", "'color': 'red'"},
        {"background=0,0.5,1&color=teal", "'background': [0, 0.5, 1]", "'color': 'teal'"},
        {"azimuth=-70&elevation= 45.5", "'camera': {'orbit': {'azimuth': -70, 'elevation': 45.5}}", ""},
        {"view=top&up=z", "'camera': {'orbit': {'view': 'top', 'up': 'z'}}", ""},
        {"up=1,1,0", "'camera': {'orbit': {'up': [1, 1, 0]}}", ""},
        {"view=right&projection=perspective",
         "'camera': {'orbit': 'right', 'projection': {'type': 'perspective'}}", ""},
        {"projection=orthographic", "'camera': {'projection': {'type': 'orthographic'}}", ""},
        {"projection=cabinet", "'camera': {'projection': {'type': 'cabinet'}}", ""},
        {"antialias=16", "'antialias': 16", ""},
        {"wireframe", "'camera': {}", "'wireframe': true"},
        {"wireframe=0&edges=true", "'camera': {}", "'edges': 'black'"},
        {"wireframe=True&edges=False", "'camera': {}", "'wireframe': true"},
        {"edges=00f", "'camera': {}", "'edges': 'blue'"},
        {"turntable=3&fps=5", "'turntable': 3, 'fps': 5", ""}};
    const char *id = upload(WEDGE);
    for (size_t i = 0; i < FR_COUNT(cases); i++) {
        const test_reply *rendered = test_post(
            "/v1/render",
            "{'width': 24, 'height': 16, %s, 'scene': {'objects': [{'model': '%s', 'material': {%s}}]}}",
            cases[i][1], id, cases[i][2]);
        cr_expect(same(rendered, preview(WEDGE, cases[i][0])), "%s", cases[i][0]);
        cr_expect(same(rendered, asset_preview(id, cases[i][0])), "%s", cases[i][0]);
        cr_expect_eq(same(rendered, preview(WEDGE, "")), i == 0, "%s", cases[i][0]);
    }
}

static size_t pixels_of(const test_reply *reply, const char *rgba) {
    size_t count = 0;
    for (size_t at = 0; at < test_ok(reply)->body.size; at += 4)
        count += memcmp(reply->body.data + at, rgba, 4) == 0;
    return count;
}

Test(preview, a_sparse_cloud_gets_large_points_in_mid_grey) {
    static const char target[] = "/v1/preview?width=256&height=256&format=raw&antialias=1";
    static const char cloud[] = "v 0 0 0\nv 1 0 0\nv 0 1 0\np 1 2 3\n";
    cr_expect_eq(pixels_of(test_post(target, cloud), "\x80\x80\x80\xff"), 3 * 4 * 4);
    cr_expect_eq(pixels_of(test_post(target, "v 0 0 0 1 0 0\nv 1 0 0 1 0 0\np 1 2\n"), "\xff\0\0\xff"),
                 2 * 4 * 4);
    cr_expect_eq(pixels_of(test_post("/v1/preview?format=raw&antialias=1&point_size=1&color=blue", cloud),
                           "\0\0\xff\xff"),
                 3);
}

Test(preview, an_stl_stands_on_z) {
    cr_expect(same(preview(WEDGE_STL, ""), preview(WEDGE_STL, "up=z")));
    cr_expect(!same(preview(WEDGE_STL, ""), preview(WEDGE_STL, "up=y")));
    cr_expect(
        same(preview(WEDGE_STL, ""),
             test_post("/v1/render", "{'width': 24, 'height': 16, 'scene': {'objects': [{'model': '%s'}]}}",
                       upload(WEDGE_STL))));
}

Test(preview, finds_the_model_and_its_side_files_in_a_form) {
    api_part parts[] = {{"a", "w.mtl", io_bytes_of("newmtl m\nKd 0 1 0\n")},
                        {"submit", NULL, io_bytes_of("Send")},
                        {"b", "w.obj", io_bytes_of("mtllib w.mtl\nusemtl m\n" WEDGE)}};
    api_parameter query[] = {{"width", "9"}, {"height", "9"}, {"format", "json"}};
    api_request request = {"POST", "/v1/preview", query, FR_COUNT(query), .parts = parts, .part_count = 3};
    const test_reply *reply = test_ok(test_send(request));
    cr_expect_gt(test_value(reply, "color", 4, 4, 1), 2 * test_value(reply, "color", 4, 4, 0));
    cr_expect_eq(reply->warnings.count, 0);
    request.parts++;
    request.part_count--;
    cr_expect(test_warns(test_ok(test_send(request)), "w.mtl"));
}

Test(preview, a_bad_option_is_named) {
    test_expect_problem(preview(WEDGE, "azimut=3"), 422, "unknown_key", "/azimut", "`azimuth`?");
    test_expect_problem(preview(WEDGE, "width=3"), 422, "invalid_value", "/width", "twice");
    test_expect_problem(preview(WEDGE, "azimuth=1,5"), 422, "invalid_value", "/azimuth", "a number");
    test_expect_problem(preview(WEDGE, "azimuth=nan"), 422, "invalid_value", "/azimuth", "a number");
    test_expect_problem(preview(WEDGE, "elevation=1e999"), 422, "invalid_value", "/elevation", "a number");
    test_expect_problem(preview(WEDGE, "background="), 422, "invalid_value", "/background", "%23");
    test_expect_problem(preview(WEDGE, "color=\xff\"\n"), 422, "invalid_value", "/color", "a colour");
    test_expect_problem(preview(WEDGE, "view=side"), 422, "invalid_value", "/view", "front");
    test_expect_problem(preview(WEDGE, "up=0,0,0"), 422, "invalid_value", "/up", NULL);
    test_expect_problem(preview(WEDGE, "projection=ortho"), 422, "invalid_value", "/projection",
                        "`orthographic`?");
    test_expect_problem(preview(WEDGE, "wireframe=yes"), 422, "invalid_value", "/wireframe", "true or false");
    test_expect_problem(preview(WEDGE, "turntable=999999"), 413, "limit_exceeded", "/turntable",
                        "--max-pixels");
    test_expect_problem(preview("", ""), 400, "unreadable", "", "--data-binary");
}

Test(preview, the_etag_covers_the_asset_and_the_query) {
    char path[128];
    const char *id = upload(WEDGE);
    snprintf(path, sizeof path, "/v1/assets/%s/preview", id);
    const char *tag = test_header(test_ok(asset_preview(id, "")), "ETag");
    cr_expect_str_neq(tag, test_header(asset_preview(id, "azimuth=1"), "ETag"));

    char list[128];
    snprintf(list, sizeof list, "\"other\", W/%s", tag);
    api_parameter reordered[] = {{"height", "16"}, {"width", "24"}};
    api_request request = {"GET", path, reordered, 2, .if_none_match = list};
    const test_reply *reply = test_send(request);
    cr_expect_eq(reply->response.status, 304);
    cr_expect_eq(reply->body.size, 0);
    cr_expect_str_eq(test_header(reply, "ETag"), tag);
    request.query_count = 1;
    cr_expect_eq(test_send(request)->response.status, 200);
    request.if_none_match = "*";
    cr_expect_eq(test_send(request)->response.status, 304);

    char asset[128];
    snprintf(asset, sizeof asset, "/v1/assets/%s", id);
    test_ok(test_request("DELETE", asset, (io_bytes){0}));
    test_expect_problem(test_send(request), 404, "asset_not_found", "", NULL);
    cr_expect_str_neq(tag, test_header(asset_preview(upload(WEDGE_STL), ""), "ETag"));
}

Test(preview, a_file_that_lost_its_line_breaks_names_the_curl_flag) {
    test_expect_problem(preview("v 0 0 0v 1 0 0v 0 1 0f 1 2 3", ""), 400, "unreadable", "", "--data-binary");
    test_expect_problem(test_post("/v1/assets", "plyformat ascii 1.0"), 415, "unsupported_format", "",
                        "--data-binary");
    cr_expect_null(strstr(preview("v 0 0 0v\n", "")->body.data, "--data-binary"));
}

Test(preview, takes_options_from_the_fields_of_a_form) {
    api_part parts[] = {{"model", "w.obj", io_bytes_of(WEDGE)},
                        {"height", NULL, io_bytes_of("16")},
                        {"color", NULL, io_bytes_of("f00")},
                        {"view", NULL, io_bytes_of("")}};
    api_parameter query[] = {{"width", "24"}, {"height", "16"}};
    api_request request = {"POST", "/v1/preview", query, 1, .parts = parts, .part_count = FR_COUNT(parts)};
    cr_expect(same(test_send(request), preview(WEDGE, "color=red")));
    request.query_count = 2;
    test_expect_problem(test_send(request), 422, "invalid_value", "/height", "twice");
}
