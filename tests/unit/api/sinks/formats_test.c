/* That the files are well formed is checked with NumPy and Pillow, in tests/crosscheck. */
#include <criterion/criterion.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>

#include "drawing/outputs.h"
#include "pool/pool.h"
#include "support/pixels.h"

static const test_reply *square_at(double z, const char *keys) {
    return test_post("/v1/render",
                     "{'width': 8, 'height': 4, 'camera': {'eye': [0, 0, 0], 'projection': {'type': "
                     "'orthographic', 'height': 1, 'near': -9}},"
                     "'scene': {'objects': [{'mesh': {" TEST_SQUARE
                     "}, 'id': 65536, 'translate': [0, 0, %g]}]}, %s}",
                     z, keys);
}

Test(formats, the_default_follows_the_outputs_and_frames) {
    static const char *const cases[][2] = {{"'outputs': ['color']", "image/png"},
                                           {"'outputs': ['depth']", "image/png"},
                                           {"'turntable': 2", "image/apng"},
                                           {"'turntable': 2, 'outputs': ['depth']", "application/x-npz"},
                                           {"'outputs': ['color', 'id']", "application/x-npz"},
                                           {"'format': 'jpeg'", "image/jpeg"}};
    for (size_t i = 0; i < FR_COUNT(cases); i++)
        cr_expect_str_eq(test_ok(square_at(-1, cases[i][0]))->response.content_type, cases[i][1]);
}

Test(formats, raw_is_described_by_its_headers) {
    const test_reply *reply = test_ok(square_at(-3, "'format': 'raw', 'outputs': ['depth']"));
    cr_expect_str_eq(test_header(reply, "Frusta-Shape"), "4,8");
    cr_expect_str_eq(test_header(reply, "Frusta-Dtype"), "float32");
    float depths[4][8];
    cr_assert_eq(reply->body.size, sizeof depths);
    memcpy(depths, reply->body.data, sizeof depths);
    cr_expect_float_eq(depths[1][4], 3, 1e-6);
    cr_expect_eq(depths[2][4], 0);
    reply = test_ok(square_at(-3, "'format': 'raw', 'turntable': 1"));
    cr_expect_str_eq(test_header(reply, "Frusta-Shape"), "1,4,8,4");
    cr_expect_str_eq(test_header(reply, "Frusta-Dtype"), "uint8");
}

Test(formats, a_value_that_does_not_fit_a_png_names_the_cure) {
    static const char depth[] = "'outputs': ['depth']";
    test_ok(square_at(-65.535, depth));
    test_expect_problem(square_at(-65.536, depth), 422, "invalid_value", "/depth_scale",
                        "set `depth_scale` to 100,");
    test_ok(square_at(-65.536, "'outputs': ['depth'], 'depth_scale': 100"));
    test_ok(square_at(-0.0006, depth));
    test_expect_problem(square_at(-0.0004, depth), 422, "invalid_value", "/depth_scale",
                        "set `depth_scale` to");
    test_expect_problem(square_at(0, depth), 422, "invalid_value", NULL, "npy");
    test_expect_problem(square_at(1, depth), 422, "invalid_value", "/format", "move the camera back");
    test_expect_problem(square_at(-99, "'outputs': ['depth'], 'format': 'apng'"), 422, "invalid_value",
                        "/depth_scale", NULL);
    test_expect_problem(square_at(-1, "'outputs': ['id']"), 422, "invalid_value", "/format", "65536");
}

static const test_reply *post_frames(const char *output, int first, int count) {
    char frames[512] = "";
    for (int i = first, used = 0; i < first + count; i++)
        used += sprintf(frames + used, "%s{'orbit': {'azimuth': %d, 'margin': 0.3}}", used ? "," : "", 10 * i);
    return test_ok(test_post("/v1/render",
                             "{'width': 333, 'height': 99, 'format': 'raw', 'outputs': ['%s'], 'frames': [%s],"
                             "'background': 'red', 'scene': {'objects': [{'shape': 'torus'}]}}",
                             output, frames));
}

Test(formats, a_packed_batch_holds_the_frames_that_come_one_by_one) {
    enum { FRAMES = 9 };
    for (const char *const *output = fr_output_names; *output; output++) {
        if (strcmp(*output, "flow") == 0) /* it depends on the next frame */
            continue;
        const test_reply *batch = post_frames(*output, 0, FRAMES);
        for (int i = 0; i < FRAMES; i++) {
            io_bytes one = post_frames(*output, i, 1)->body;
            cr_assert_eq(batch->body.size, FRAMES * one.size);
            cr_expect(memcmp(batch->body.data + i * one.size, one.data, one.size) == 0, "%s %d", *output, i);
        }
    }
}

Test(formats, a_batch_of_misses_holds_less_memory_than_it_sends) {
    api_call *call = api_call_create(test_service());
    call->request =
        (api_request){"POST", "/v1/render", .body = io_bytes_of("{\"turntable\": 8, \"outputs\": [\"id\"]}")};
    api_call_run(call);
    cr_expect_lt(fr_budget_used(call->context.job.budget), call->response.body.size / 10);
    api_call_destroy(call);
}

typedef struct queued_call {
    fr_task task;
    api_call *call;
    atomic_int *finished;
    int place;
    sem_t done;
} queued_call;

static void run_queued(fr_task *task) {
    queued_call *queued = (queued_call *)task;
    api_call_run(queued->call);
    queued->place = ++*queued->finished;
    sem_post(&queued->done);
}

static void prepare(queued_call *queued, atomic_int *finished, const char *body) {
    *queued =
        (queued_call){.task.run = run_queued, .call = api_call_create(test_service()), .finished = finished};
    queued->call->request = (api_request){.method = "POST", .path = "/v1/render", .body = io_bytes_of(body)};
    sem_init(&queued->done, 0, 0);
}

/* Queues the small request from inside the batch, at its first check. */
static bool submit_once(void *user) {
    queued_call *small = atomic_exchange((_Atomic(queued_call *) *)user, NULL);
    if (small)
        fr_pool_submit(small->call->service->pool, &small->task);
    return false;
}

Test(formats, a_small_request_overtakes_a_batch_that_holds_the_only_worker) {
    static const char *const batches[] = {
        "{\"width\": 8, \"height\": 8, \"turntable\": 20}",
        "{\"width\": 8, \"height\": 8, \"turntable\": 20, \"format\": \"npz\"}"};
    test_use_service(&(api_service_options){.threads = 1});
    for (size_t i = 0; i < FR_COUNT(batches); i++) {
        atomic_int finished = 0;
        queued_call calls[2];
        prepare(&calls[0], &finished, batches[i]);
        prepare(&calls[1], &finished, "{\"width\": 8, \"height\": 8}");
        _Atomic(queued_call *) pending = &calls[1];
        calls[0].call->context.job.cancelled = submit_once;
        calls[0].call->context.job.user = &pending;
        fr_pool_submit(test_service()->pool, &calls[0].task);
        for (int which = 0; which < 2; which++) {
            sem_wait(&calls[which].done);
            cr_expect_eq(calls[which].call->response.status, 200);
            cr_expect_eq(calls[which].place, 2 - which);
            api_call_destroy(calls[which].call);
        }
    }
}
