#include "settings.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static fr_job job;

static bool read_list(server_settings *settings, const char **arguments) {
    int count = 0;
    while (arguments[count])
        count++;
    return server_settings_read(settings, &job, count, (char **)arguments);
}

#define READ(settings, ...) read_list(settings, (const char *[]){"frustad", __VA_ARGS__, NULL})

Test(settings, defaults) {
    server_settings settings;
    cr_assert(READ(&settings, NULL));
    cr_expect_str_eq(settings.host, "127.0.0.1");
    cr_expect(settings.port == 8080 && settings.queue == 256 && settings.timeout == 30);
    cr_expect(settings.asset_quota == 10737418240 && settings.cache_size == 536870912);
    cr_expect(settings.limits.max_body == 268435456 && settings.limits.max_json == 67108864);
    cr_expect(settings.limits.max_pixels == 128000000 && settings.limits.max_triangles == 100000000);
    cr_expect(!settings.token && !settings.asset_dir && !settings.cors_origin && !settings.health_check);
}

Test(settings, sizes_count_in_1024s_and_counts_in_1000s) {
    server_settings settings;
    cr_assert(READ(&settings, "--max-body=1.5G", "--max-json", "2k", "--max-memory", "512Mi", "--cache-size",
                   "3MB", "--asset-quota", "1TiB", "--max-pixels", "8.3M", "--queue", "1K", "--timeout",
                   "250ms"));
    cr_expect(settings.limits.max_body == 1610612736 && settings.limits.max_json == 2048);
    cr_expect(settings.limits.max_memory == 536870912 && settings.cache_size == 3145728);
    cr_expect(settings.asset_quota == 1099511627776 && settings.limits.max_pixels == 8300000);
    cr_expect(settings.queue == 1000 && settings.timeout == 0.25);
}

Test(settings, a_flag_wins_over_its_variable) {
    setenv("FRUSTA_ASSET_DIR", "/from/variable", 1);
    setenv("FRUSTA_PORT", "not read", 1);
    setenv("FRUSTA_QUEUE", "", 1);
    setenv("FRUSTA_VERSION", "1.2", 1);
    server_settings settings;
    cr_assert(READ(&settings, "--port", "9"), "%s", job.error.message);
    cr_expect_str_eq(settings.asset_dir, "/from/variable");
    cr_expect(settings.port == 9 && settings.queue == 256 && !settings.version);
}

Test(settings, a_wrong_value_is_named_with_its_flag) {
    const char *cases[][2] = {{"--port", "65536"},
                              {"--port", "-1"},
                              {"--port", "80x"},
                              {"--threads", "0"},
                              {"--threads", "1.5"},
                              {"--simd", "sse9"},
                              {"--queue", "1e3"},
                              {"--queue", "0x10"},
                              {"--timeout", "0"},
                              {"--timeout", "nan"},
                              {"--timeout", "5m"},
                              {"--max-body", "0"},
                              {"--max-body", "M"},
                              {"--max-body", "1,5M"},
                              {"--max-pixels", "1MB"},
                              {"--max-memory", "99999999T"},
                              {"--host", ""},
                              {"--cors-origin", "a.test"},
                              {"--cors-origin", "https://a.test/"},
                              {"--cors-origin", "https://*.test"},
                              {"--trusted-proxies", "proxy.test"},
                              {"--trusted-proxies", "10.0.0.0/33"},
                              {"--trusted-proxies", "10.0.0.0/"},
                              {"--trusted-proxies", "::1/129"},
                              {"--cors-origin", ","}};
    for (size_t i = 0; i < FR_COUNT(cases); i++) {
        server_settings settings;
        cr_expect_not(READ(&settings, cases[i][0], cases[i][1]), "%s %s", cases[i][0], cases[i][1]);
        cr_expect(strstr(job.error.message, cases[i][0]) && strstr(job.error.message, cases[i][1]));
    }
}

Test(settings, unknown_flags_and_missing_values) {
    server_settings settings;
    cr_expect(!READ(&settings, "--thread", "2") && strstr(job.error.message, "\"--thread\""));
    cr_expect(!READ(&settings, "--port") && strstr(job.error.message, "--port needs a value"));
    cr_expect(!READ(&settings, "--token", "--port", "1") && strstr(job.error.message, "--token needs a value"));
}

Test(settings, bad_tokens_and_keys_stop_the_start_and_are_not_shown) {
    const char *lists[] = {"s3cret",
                           "a:s3cret",
                           "a:read:s3cret",
                           ":write:s3cret",
                           "a\"b:write:s3cret",
                           "a:write:",
                           "a:write:s3cret,b:render:s3cret",
                           ","};
    server_settings settings;
    for (size_t i = 0; i < FR_COUNT(lists); i++)
        cr_expect(!READ(&settings, "--tokens", lists[i]) && !strstr(job.error.message, "s3cret"), "%s",
                  lists[i]);
    cr_expect_not(READ(&settings, "--tokens", "a:render:s3cret", "--token", "s3cret"));
    cr_expect(!READ(&settings, "--url-key", "s3cret,2,3,4,5,6,7,8,9") && !strstr(job.error.message, "s3cret"));
    setenv("FRUSTA_URL_KEY", "", 1);
    cr_expect(!READ(&settings, NULL) && strstr(job.error.message, "FRUSTA_URL_KEY"));
    setenv("FRUSTA_TOKENS", "", 1);
    cr_expect(!READ(&settings, NULL) && strstr(job.error.message, "FRUSTA_TOKENS"));
}

Test(settings, a_bad_token_stops_the_start_and_is_not_shown) {
    server_settings settings;
    cr_expect(!READ(&settings, "--token", "two words") && !strstr(job.error.message, "two"));
    setenv("FRUSTA_TOKEN", "", 1);
    cr_expect(!READ(&settings, NULL) && strstr(job.error.message, "FRUSTA_TOKEN"));
}
