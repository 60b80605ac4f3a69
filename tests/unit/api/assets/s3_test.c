/* Nothing here is sent. tests/storage has the tests that talk to a store. */
#include <criterion/criterion.h>
#include <stdlib.h>

#include "assets/s3/signature.h"

static io_context context;

static void begin(void) {
    clearenv();
    setenv("AWS_ACCESS_KEY_ID", "AKIAIOSFODNN7EXAMPLE", 1);
    setenv("AWS_SECRET_ACCESS_KEY", "wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY\n", 1);
}

static void end(void) {
    fr_arena_free(&context.arena);
}

TestSuite(s3, .init = begin, .fini = end);

static api_s3_settings settings_for(const char *url) {
    api_s3_settings settings;
    cr_assert(api_s3_settings_read(&context, url, &settings), "%s", context.job.error.message);
    return settings;
}

static void expect_address(const char *url, const char *address) {
    api_s3_settings read = settings_for(url);
    cr_expect_str_eq(io_printf(&context, "%s://%s%s/%s", read.scheme, read.host, read.path, read.prefix),
                     address);
}

static void expect_refusal(const char *url, const char *words) {
    cr_expect_not(api_s3_settings_read(&context, url, &(api_s3_settings){0}), "%s", url);
    cr_expect(strstr(context.job.error.message, words), "%s", context.job.error.message);
}

/* The worked examples of "Signature Calculations for the Authorization Header" in the S3 API Reference. */
Test(s3, signs_as_in_the_reference) {
    static const char *const examples[][2] = {
        {"lifecycle=", "fea454ca298b7da1c68078a5d1bdbfbbe0d65c699e0f91ac7a200a0136783543"},
        {"max-keys=2&prefix=J", "34b48302e7b5fa45bde8084f4b7868a86f0a534bc59db6670ed5711ef69dc6f7"}};
    api_s3_settings settings = settings_for("s3://examplebucket");
    settings.host = "examplebucket.s3.amazonaws.com";
    for (size_t i = 0; i < FR_COUNT(examples); i++) {
        api_s3_message message = {"GET", "/", examples[i][0], .body = api_s3_hash_of(&(io_buffer_list){0})};
        const char *headers[API_S3_MAX_HEADERS + 1];
        cr_assert(api_s3_sign(&context, &settings, &message, 1369353600, headers));
        cr_expect_str_eq(headers[2], "x-amz-date: 20130524T000000Z");
        cr_expect_str_eq(headers[3],
                         io_printf(&context,
                                   "Authorization: AWS4-HMAC-SHA256 "
                                   "Credential=AKIAIOSFODNN7EXAMPLE/20130524/us-east-1/s3/aws4_request, "
                                   "SignedHeaders=host;x-amz-content-sha256;x-amz-date, Signature=%s",
                                   examples[i][1]));
        cr_expect_null(headers[4]);
    }
}

Test(s3, the_address_follows_the_variables) {
    expect_address("s3://models", "https://models.s3.us-east-1.amazonaws.com/");
    setenv("AWS_DEFAULT_REGION", "cn-north-1", 1);
    expect_address("s3://models/", "https://models.s3.cn-north-1.amazonaws.com.cn/");
    setenv("AWS_REGION", "eu-west-1", 1);
    expect_address("s3://models.example/a/b/", "https://s3.eu-west-1.amazonaws.com/models.example/a/b/");
    setenv("AWS_ENDPOINT_URL", "http://127.0.0.1:8333/", 1);
    expect_address("s3://models/a", "http://127.0.0.1:8333/models/a/");
    setenv("AWS_ENDPOINT_URL_S3", "HTTPS://[::1]:9000/store", 1);
    expect_address("s3://models/a", "https://[::1]:9000/store/models/a/");
}

Test(s3, a_mistake_names_its_variable) {
    expect_refusal("https://models/a", "s3://BUCKET");
    expect_refusal("s3:///a", "s3://BUCKET");
    expect_refusal("s3://host:9000/models", "AWS_ENDPOINT_URL");
    expect_refusal("s3://models/a/../b", "prefix");
    setenv("AWS_ENDPOINT_URL", "127.0.0.1:8333", 1);
    expect_refusal("s3://models", "AWS_ENDPOINT_URL");
    setenv("AWS_ENDPOINT_URL", "http://user:hidden@127.0.0.1", 1);
    expect_refusal("s3://models", "no user name");
    cr_expect_null(strstr(context.job.error.message, "hidden"));
    unsetenv("AWS_ENDPOINT_URL");
    setenv("AWS_MAX_ATTEMPTS", "0", 1);
    expect_refusal("s3://models", "AWS_MAX_ATTEMPTS");
    unsetenv("AWS_MAX_ATTEMPTS");
    setenv("AWS_SESSION_TOKEN", "two\nlines", 1);
    expect_refusal("s3://models", "AWS_SESSION_TOKEN");
    unsetenv("AWS_SESSION_TOKEN");
    unsetenv("AWS_SECRET_ACCESS_KEY");
    expect_refusal("s3://models", "AWS_SECRET_ACCESS_KEY is not set");
    unsetenv("AWS_ACCESS_KEY_ID");
    expect_refusal("s3://models", "no credentials");
}
