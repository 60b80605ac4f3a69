#include <criterion/criterion.h>
#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/files.h"
#include "support/work.h"
#include "uploads.h"

static const char *const FORMAT_1_FILES[] = {"frusta-format", TRIANGLE_ID, FORM_ID, IMAGE_ID};

static char root[] = "/tmp/frusta-assets-XXXXXX";

/* Each test has a process of its own, and works in a new folder. */
static void begin(void) {
    cr_assert(mkdtemp(root) && chdir(root) == 0);
}

static void end(void) {
    test_remove_folder(root);
}

TestSuite(folder, .init = begin, .fini = end);

static void restart(uint64_t quota) {
    test_use_service(&(api_service_options){.threads = 1, .asset_dir = ".", .asset_quota = quota});
}

static api_service *start_replica(const char *path, fr_error *error) {
    return api_service_create(&(api_service_options){.threads = 1, .asset_dir = path}, error);
}

static int ask_replica(api_service *replica, const char *method, const char *path, const char *body) {
    api_call *call = api_call_create(replica);
    call->request = (api_request){.method = method, .path = path, .body = io_bytes_of(body)};
    return test_finish(call)->response.status;
}

static void write_file(const char *path, io_bytes content) {
    FILE *file = fopen(path, "wbe");
    cr_assert(file && fwrite(content.data, 1, content.size, file) == content.size && fclose(file) == 0);
}

static size_t count_files(const char *pattern) {
    glob_t found = {0};
    size_t count = glob(pattern, 0, NULL, &found) == 0 ? found.gl_pathc : 0;
    globfree(&found);
    return count;
}

static size_t count_assets(void) {
    return count_files("*") - 2; /* the format file and the incoming folder */
}

static io_bytes read_format_1(const char *name) {
    char path[sizeof FORMAT_1_FOLDER + 80];
    snprintf(path, sizeof path, "%s/%s", FORMAT_1_FOLDER, name);
    return test_read_file(path);
}

Test(folder, of_format_1_opens) {
    for (size_t i = 0; i < FR_COUNT(FORMAT_1_FILES); i++) {
        io_bytes file = read_format_1(FORMAT_1_FILES[i]);
        write_file(FORMAT_1_FILES[i], file);
        free((char *)file.data);
    }
    restart(0);
    cr_expect_eq(json_integer_value(json_object_get(ask_for("GET", TRIANGLE_ID)->json, "triangles")), 1);
    cr_expect_eq(json_integer_value(json_object_get(ask_for("GET", IMAGE_ID)->json, "width")), 3);
    const test_reply *form = test_ok(ask_for("GET", FORM_ID));
    cr_expect_eq(json_integer_value(json_object_get(form->json, "bytes")), strlen(QUAD PAINT));
    cr_expect_eq(form->warnings.count, 0, "the material file is found");
}

Test(folder, is_written_in_format_1) {
    restart(0);
    test_ok(upload_text(TRIANGLE));
    test_ok(upload_form());
    test_ok(upload_image());
    cr_expect_eq(upload_text("no model")->response.status / 100, 4);
    cr_expect(count_assets() == 3 && count_files("incoming/*") == 0);
    for (size_t i = 0; i < FR_COUNT(FORMAT_1_FILES); i++) {
        io_bytes expected = read_format_1(FORMAT_1_FILES[i]), found = test_read_file(FORMAT_1_FILES[i]);
        cr_expect(found.size == expected.size && memcmp(found.data, expected.data, found.size) == 0);
        free((char *)expected.data);
        free((char *)found.data);
    }
}

Test(folder, keeps_a_lone_file_that_looks_like_a_form) {
    const char *text = "frusta form\n0 a\n32 b\n" TRIANGLE;
    restart(0);
    api_asset_id id;
    api_asset_id_parse(io_bytes_of(id_in(upload_text(text))), &id);
    restart(0);
    cr_expect_eq(json_integer_value(json_object_get(ask_for("GET", id.text)->json, "bytes")),
                 (json_int_t)strlen(text));
}

Test(folder, serves_what_the_cache_cannot_hold) {
    test_use_service(&(api_service_options){.threads = 1, .asset_dir = "made/on/demand", .cache_size = 100});
    test_ok(upload_form());
    test_ok(ask_for("GET", FORM_ID));
    cr_expect_eq(count_files("made/on/demand/" FORM_ID), 1);
    cr_expect_eq(ask_for("DELETE", FORM_ID)->response.status, 204);
    test_expect_problem(ask_for("GET", FORM_ID), 404, "asset_not_found", NULL, NULL);
    test_expect_problem(ask_for("DELETE", FORM_ID), 404, "asset_not_found", NULL, NULL);
}

Test(folder, replicas_see_each_others_uploads_and_deletes) {
    restart(0);
    api_service *replica = start_replica(".", &(fr_error){0});
    test_ok(upload_text(TRIANGLE));
    cr_expect_eq(ask_replica(replica, "GET", "/v1/assets/" TRIANGLE_ID, ""), 200);
    cr_expect_eq(ask_replica(replica, "DELETE", "/v1/assets/" TRIANGLE_ID, ""), 204);
    cr_expect_eq(status_of(TRIANGLE_ID), 404, "although it was in the cache");

    test_ok(upload_text(TRIANGLE));
    cr_expect_eq(ask_replica(replica, "DELETE", "/v1/assets/" TRIANGLE_ID, ""), 204);
    test_ok(upload_text(TRIANGLE));
    cr_expect_eq(count_assets(), 1, "an upload is stored although it was in the cache");
    api_service_destroy(replica);
}

static void expect_damage(const char *id, io_bytes stored) {
    write_file(id, stored);
    test_expect_problem(ask_for("GET", id), 500, "asset_damaged", NULL, "upload the asset again");
}

Test(folder, reports_any_damage_and_an_upload_repairs_it) {
    restart(0);
    for (int form = 0; form < 2; form++) {
        const char *id = form ? FORM_ID : TRIANGLE_ID;
        io_bytes whole = read_format_1(id);
        char *bytes = (char *)whole.data;
        for (size_t at = 0; at < whole.size; at++) {
            expect_damage(id, (io_bytes){bytes, at});
            bytes[at] ^= 0x21;
            expect_damage(id, whole);
            bytes[at] ^= 0x21;
        }
        free(bytes);
        test_ok(form ? upload_form() : upload_text(TRIANGLE));
        restart(0);
        cr_expect_eq(status_of(id), 200);
    }
    cr_expect_eq(status_of(TRIANGLE_ID), 200);
    write_file(TRIANGLE_ID, io_bytes_of("damaged while it was in the cache"));
    test_ok(upload_text(TRIANGLE));
    restart(0);
    cr_expect_eq(status_of(TRIANGLE_ID), 200);
}

Test(folder, holds_to_its_quota) {
    restart(2 * strlen("# 0000\n" TRIANGLE));
    api_asset_id first = upload_numbered(1), second = upload_numbered(2);
    test_expect_problem(upload_text(TRIANGLE), 507, "storage_full", NULL, "--asset-quota");
    cr_expect(status_of(TRIANGLE_ID) == 404 && count_assets() == 2);
    upload_numbered(1); /* which takes no more room */
    write_file(second.text, io_bytes_of("damaged"));
    upload_numbered(2);
    test_ok(ask_for("DELETE", first.text));
    test_ok(upload_text(TRIANGLE));
    restart(2 * strlen("# 0000\n" TRIANGLE));
    test_expect_problem(upload_form(), 507, "storage_full", NULL, "holds 71 bytes");
}

/* A limit on the size of files fails a write part of the way through, as a full disk does. */
Test(folder, a_full_disk_leaves_no_half_file) {
    restart(0);
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){20, usual.rlim_max});
    const test_reply *reply = upload_form();
    setrlimit(RLIMIT_FSIZE, &usual);
    test_expect_problem(reply, 507, "storage_full", NULL, "no room");
    cr_expect(status_of(FORM_ID) == 404 && count_assets() == 0 && count_files("incoming/*") == 0);
    test_ok(upload_form());
}

Test(folder, sweeps_up_after_dead_writers_only) {
    mkdir("incoming", 0777);
    const char *const names[] = {"incoming/upload-dead", "incoming/upload-live", "incoming/notes.txt"};
    for (size_t i = 0; i < FR_COUNT(names); i++)
        write_file(names[i], io_bytes_of("half"));
    int writer = open(names[1], O_WRONLY | O_CLOEXEC);
    cr_assert_eq(flock(writer, LOCK_EX), 0);
    restart(0);
    cr_expect(count_files(names[0]) == 0 && count_files("incoming/*") == 2);
    close(writer);
    test_ok(upload_text(TRIANGLE));
    cr_expect(count_files(names[2]) == 1 && count_files("incoming/*") == 1);
}

Test(folder, that_cannot_be_used_stops_the_start) {
    fr_error error;
    write_file("frusta-format", io_bytes_of("2\n"));
    cr_expect_null(start_replica(".", &error));
    cr_expect(strstr(error.message, "not in format 1"), "%s", error.message);
    cr_expect_eq(count_files("*"), 1, "and is left as it was");
    cr_expect_null(start_replica("frusta-format/assets", &error));
    cr_expect(strstr(error.message, "frusta-format/assets (Not a directory)"), "%s", error.message);
}

Test(folder, that_vanishes_fails_an_upload) {
    restart(0);
    rmdir("incoming");
    test_expect_problem(upload_text(TRIANGLE), 500, "storage_failed", NULL, "could not be stored");
    cr_expect_eq(status_of(TRIANGLE_ID), 404);
}

/* With no room in the cache, the form is read back from the folder. */
static bool store_and_load(io_context *context, void *user) {
    (void)user;
    io_file files[] = {{io_bytes_of("quad.obj"), io_bytes_of(QUAD)},
                       {io_bytes_of("red paint.mtl"), io_bytes_of(PAINT)}};
    api_assets *assets = api_assets_open(
        &(fr_job){0},
        &(api_assets_options){.budget = context->job.budget, .cache_size = 0, .folder = ".", .quota = 1 << 20});
    api_assets_session session = {.assets = assets};
    bool done = api_assets_add(context, &session, files, FR_COUNT(files)) &&
                api_assets_get(context, &session, io_bytes_of(FORM_ID));
    fr_arena_free(&context->arena);
    api_assets_close(assets);
    cr_assert_eq(count_files("incoming/*"), 0);
    remove(FORM_ID);
    return done;
}

Test(folder, survives_every_fault) {
    test_every_fault(store_and_load, NULL);
}

Test(folder, the_cache_counts_the_shadow_maps_that_stay_with_a_model) {
    const char *preview = "/v1/assets/" TRIANGLE_ID "/preview?size=16&look=studio";
    restart(0);
    test_ok(upload_text(TRIANGLE));
    uint64_t bare = api_assets_describe(test_service()->assets).bytes;
    test_ok(test_request("GET", preview, (io_bytes){0}));
    cr_expect_gt(api_assets_describe(test_service()->assets).bytes, bare + 100000);

    test_use_service(&(api_service_options){.threads = 1, .asset_dir = ".", .cache_size = bare + 100000});
    for (int round = 0; round < 2; round++) {
        test_ok(test_request("GET", preview, (io_bytes){0}));
        cr_expect_eq(api_assets_describe(test_service()->assets).bytes, 0);
    }
}
