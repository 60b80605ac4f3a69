/* The routes and the cache, with no folder. */
#include <criterion/criterion.h>
#include <pthread.h>
#include <stdlib.h>

#include "errors.h"
#include "support/files.h"
#include "uploads.h"

static void expect_json(const test_reply *reply, const char *text) {
    json_t *expected = json_loads(text, 0, NULL);
    cr_expect(json_equal(test_ok(reply)->json, expected), "%s", reply->body.data);
    json_decref(expected);
}

static api_assets_stats stats(void) {
    return api_assets_describe(test_service()->assets);
}

Test(assets, are_uploaded_described_and_deleted) {
    const char *description =
        "{\"id\": \"" TRIANGLE_ID "\", \"format\": \"obj\", \"bytes\": 32, \"triangles\": 1,"
        "\"lines\": 0, \"points\": 0, \"bounds\": [[0, 0, 0], [1, 2, 0]], \"parts\": [\"default\"], "
        "\"warnings\": []}";
    expect_json(upload_text(TRIANGLE), description);
    expect_json(upload_text(TRIANGLE), description);
    expect_json(ask_for("GET", TRIANGLE_ID), description);
    cr_expect(stats().count == 1 && stats().hits == 2 && stats().misses == 1);

    const test_reply *deleted = ask_for("DELETE", TRIANGLE_ID);
    cr_expect(deleted->response.status == 204 && deleted->body.size == 0);
    test_expect_problem(ask_for("GET", TRIANGLE_ID), 404, "asset_not_found", NULL, "POST /v1/assets");
    test_expect_problem(ask_for("DELETE", TRIANGLE_ID), 404, "asset_not_found", NULL, NULL);
    cr_expect(stats().count == 0 && stats().bytes == 0 && stats().evictions == 0);
}

Test(assets, an_image_has_a_size_and_no_geometry) {
    const test_reply *reply = upload_image();
    json_object_del(reply->json, "bytes");
    expect_json(reply,
                "{\"id\": \"" IMAGE_ID "\", \"format\": \"png\", \"triangles\": 0, \"lines\": 0, \"points\": 0,"
                "\"bounds\": null, \"width\": 3, \"height\": 2, \"warnings\": []}");
}

Test(assets, an_id_may_be_in_upper_case_but_nothing_else) {
    char id[] = TRIANGLE_ID;
    test_ok(upload_text(TRIANGLE));
    for (char *digit = id; *digit; digit++)
        *digit = (char)(*digit >= 'a' ? *digit - 'a' + 'A' : *digit);
    cr_expect_str_eq(id_in(ask_for("GET", id)), TRIANGLE_ID);
    test_expect_problem(ask_for("GET", "frusta-format"), 404, "asset_not_found", NULL, "64 hex digits");
    test_expect_problem(ask_for("DELETE", TRIANGLE_ID "0"), 404, "asset_not_found", NULL, "64 hex digits");
}

Test(assets, a_form_of_one_file_is_that_file) {
    api_part browser[] = {{"submit", NULL, io_bytes_of("Upload")},
                          {"unused", "", {0}},
                          {"file", "any name.stl", io_bytes_of(TRIANGLE)}};
    cr_expect_str_eq(id_in(upload_parts(browser, FR_COUNT(browser))), TRIANGLE_ID);
    cr_expect_str_eq(id_in(upload_parts(&(api_part){"model", NULL, io_bytes_of(TRIANGLE)}, 1)), TRIANGLE_ID);
}

Test(assets, a_form_of_several_files_has_one_id_in_any_order) {
    api_part parts[] = {{"x", "quad.obj", io_bytes_of(QUAD)}, {"x", "red paint.mtl", io_bytes_of(PAINT)}};
    cr_expect_str_eq(id_in(upload_parts(parts, 2)), FORM_ID);
    cr_expect_str_eq(id_in(upload_form()), FORM_ID);
    cr_expect_eq(upload_form()->warnings.count, 0);
    parts[1].filename = "quad.obj";
    test_expect_problem(upload_parts(parts, 2), 422, "invalid_value", NULL,
                        "two files of the form are named \"quad.obj\"");
    parts[1].filename = "two\nlines";
    test_expect_problem(upload_parts(parts, 2), 422, "invalid_value", NULL, "control character");
}

Test(assets, keep_the_warnings_of_their_preparation) {
    const test_reply *reply = ask_for("GET", id_in(upload_text(QUAD)));
    const char *warning = json_string_value(json_array_get(json_object_get(reply->json, "warnings"), 0));
    cr_expect(warning && strstr(warning, "paint.mtl"), "%s", reply->body.data);
    cr_expect(test_warns(reply, "paint.mtl"));
}

Test(assets, a_bad_upload_is_refused_and_not_kept) {
    test_expect_problem(upload_text(""), 400, "unreadable", NULL, "no file");
    test_expect_problem(upload_text("GIF89a...."), 415, "unsupported_format", NULL, "GIF");
    const test_reply *reply = upload_text(TRIANGLE "f 1 2 9\n");
    cr_expect_eq(reply->response.status / 100, 4);
    cr_expect_eq(json_integer_value(json_object_get(reply->json, "line")), 5, "%s", reply->body.data);
    cr_expect_eq(stats().count, 0);
}

static uint64_t size_of_numbered(void) {
    upload_numbered(0);
    return stats().bytes;
}

Test(cache, evicts_the_asset_used_longest_ago) {
    uint64_t size = size_of_numbered();
    test_use_service(&(api_service_options){.threads = 1, .cache_size = 3 * size});
    api_asset_id first = upload_numbered(1), second = upload_numbered(2), third = upload_numbered(3);
    cr_expect_eq(status_of(first.text), 200);
    api_asset_id fourth = upload_numbered(4);
    test_expect_problem(ask_for("GET", second.text), 404, "asset_not_found", NULL, "evicted");
    cr_expect(status_of(first.text) == 200 && status_of(third.text) == 200 && status_of(fourth.text) == 200);
    cr_expect(stats().count == 3 && stats().bytes == 3 * size && stats().evictions == 1);
}

Test(cache, counts_exactly_what_deleting_frees) {
    test_ok(upload_form());
    test_ok(upload_image());
    uint64_t counted = stats().bytes, used = fr_budget_used(test_service()->budget);
    test_ok(ask_for("DELETE", FORM_ID));
    test_ok(ask_for("DELETE", IMAGE_ID));
    cr_expect_eq(used - fr_budget_used(test_service()->budget), counted);
}

Test(cache, refuses_an_asset_that_it_cannot_hold) {
    test_use_service(&(api_service_options){.threads = 1, .cache_size = 100});
    test_expect_problem(upload_text(TRIANGLE), 413, "limit_exceeded", NULL, "--cache-size");
}

Test(cache, a_deleted_or_evicted_asset_lasts_for_its_request) {
    uint64_t size = size_of_numbered();
    api_service *service = test_use_service(&(api_service_options){.threads = 1, .cache_size = size});
    for (int deletes = 0; deletes < 2; deletes++) {
        api_asset_id id = upload_numbered(1);
        api_call *call = api_call_create(service);
        const io_model *model = api_assets_get(&call->context, &call->assets, io_bytes_of(id.text))->model;
        if (deletes)
            test_ok(ask_for("DELETE", id.text));
        else
            upload_numbered(2);
        cr_assert_eq(status_of(id.text), 404);
        cr_expect_eq(
            fr_snapshot_bounds(&(fr_snapshot){.instances = model->instances, .instance_count = 1}).max.y, 2);
        size_t used = fr_budget_used(service->budget) - fr_budget_used(call->context.job.budget);
        api_call_destroy(call);
        cr_expect_eq(used - fr_budget_used(service->budget), size);
    }
}

Test(cache, gives_way_to_a_request_but_for_the_assets_in_use) {
    io_limits limits = io_default_limits();
    limits.max_memory = 8 << 20;
    api_service *service = test_use_service(&(api_service_options){.threads = 1, .limits = limits});
    api_asset_id held = upload_numbered(1);
    api_call *call = api_call_create(service);
    cr_assert(api_assets_get(&call->context, &call->assets, io_bytes_of(held.text)));
    api_asset_id idle = upload_numbered(2);
    size_t room = limits.max_memory - fr_budget_used(service->budget);
    cr_expect(fr_budget_reserve(call->context.job.budget, &call->context.job, room + 1));
    fr_budget_release(call->context.job.budget, room + 1);
    api_call_destroy(call);
    cr_expect(status_of(held.text) == 200 && status_of(idle.text) == 404);
}

Test(cache, an_asset_that_never_fits_in_memory_is_too_large) {
    io_limits limits = io_default_limits();
    limits.max_memory = 1 << 20;
    test_use_service(&(api_service_options){.threads = 1, .limits = limits});
    io_bytes bunny = test_read_file(TEST_BUNNY);
    test_expect_problem(test_request("POST", "/v1/assets", bunny), 413, "limit_exceeded", NULL, "--max-memory");
    free((char *)bunny.data);
}

/* Returns NULL unless it met something wrong. */
static void *churn(void *service) {
    api_assets *assets = ((api_service *)service)->assets;
    bool right = true;
    for (int i = 0; i < 300 && right; i++) {
        api_call *call = api_call_create(service);
        io_context *context = &call->context;
        io_file file = {
            .content = io_bytes_of(io_printf(context, "v 0 0 0\nv 1 0 0\nv 0 %d 0\nf 1 2 3\n", 1 + i % 7))};
        const api_asset *added = api_assets_add(context, &call->assets, &file, 1);
        const api_asset *got =
            added ? api_assets_get(context, &call->assets, io_bytes_of(added->id.text)) : NULL;
        if (added && i % 3 == 0)
            api_assets_delete(context, &call->assets, io_bytes_of(added->id.text));
        api_assets_reclaim(assets, i % 5 == 0);
        right = added &&
                (got ? got->model->bounds.max.y == 1 + i % 7 : context->job.error.code == API_ASSET_NOT_FOUND);
        api_call_destroy(call);
    }
    return right ? NULL : service;
}

Test(cache, serves_many_threads) {
    api_service *service =
        test_use_service(&(api_service_options){.threads = 2, .cache_size = 3 * size_of_numbered()});
    pthread_t threads[4];
    for (size_t i = 0; i < FR_COUNT(threads); i++)
        cr_assert_eq(pthread_create(&threads[i], NULL, churn, service), 0);
    for (size_t i = 0; i < FR_COUNT(threads); i++) {
        void *wrong;
        pthread_join(threads[i], &wrong);
        cr_expect_null(wrong);
    }
    api_assets_reclaim(service->assets, SIZE_MAX);
    cr_expect(stats().count == 0 && stats().bytes == 0);
}
