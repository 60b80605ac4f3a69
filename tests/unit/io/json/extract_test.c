/* jansson, which reads the same text without lifting, is the reference. */
#include <criterion/criterion.h>
#include <stdio.h>

#include "io/json/extract.h"
#include "io/json/parse.h"
#include "schema/body.h"
#include "schema/bulk.h"
#include "support/calls.h"
#include "support/random.h"

static bool read_positions(io_field root, api_bulk *bulk, bool *extracted) {
    io_field scene = io_member(&root, "scene");
    io_field meshes = io_member(&scene, "meshes");
    io_field mesh = io_member(&meshes, "m");
    io_field positions = io_member(&mesh, "positions");
    *extracted = io_find_extracted(positions) != NULL;
    return api_read_bulk(positions, 2, bulk);
}

/* Returns whether the array was extracted. */
static bool expect_agreement(const char *array) {
    char text[512];
    snprintf(text, sizeof text, "{\"scene\": {\"meshes\": {\"m\": {\"uvs\": [1,\n2], \"positions\": %s}}}}",
             array);
    api_call *calls[] = {api_call_create(test_service()), api_call_create(test_service())};
    io_context *ours = &calls[0]->context;
    io_context *plain = &calls[1]->context;
    calls[0]->request.body = io_bytes_of(text);
    io_field root;
    api_bulk got = {0};
    api_bulk expected = {0};
    bool extracted = false;
    bool ok = io_parse_json(plain, &plain->arena, io_bytes_of(text), "the request", &root) &&
              read_positions(root, &expected, &extracted);
    cr_assert_eq(api_parse_request(calls[0], &root) && read_positions(root, &got, &extracted), ok, "%s", array);
    cr_assert_str_eq(ours->job.error.message, plain->job.error.message, "%s", array);
    cr_assert_str_eq(ours->job.error.field, plain->job.error.field, "%s", array);
    cr_assert_eq(ours->place.at, plain->place.at, "%s", array);
    cr_assert(!ok || (got.count == expected.count && got.columns == expected.columns), "%s", array);
    for (size_t i = 0; ok && i < got.count; i++)
        cr_assert_eq(api_bulk_at(&got, i), api_bulk_at(&expected, i), "%s", array);
    api_call_destroy(calls[0]);
    api_call_destroy(calls[1]);
    return extracted;
}

static const char *const arrays[] = {"[0,-12.5e-3, 1E+2 ,\r\n9007199254740993,0.1,4.9e-324]",
                                     "[ [1, 2] ,[30.5,-4],\t[5e1,6] ]"};

Test(extract, takes_flat_numbers_and_even_rows) {
    for (size_t i = 0; i < FR_COUNT(arrays); i++)
        cr_expect(expect_agreement(arrays[i]));
    cr_expect(expect_agreement("[123456789012345678901234567890, 0.30000000000000004]"));
    cr_expect_not(expect_agreement("[1, 1e999]"));
    cr_expect_not(expect_agreement("{\"\\uffff\": 1}"));
}

Test(extract, gives_the_same_numbers_or_the_same_error_for_damaged_text) {
    static const char alphabet[] = "[],,.-+eE0019 \n\"{}x";
    test_random random = {7};
    int extracted = 0;
    for (int round = 0; round < 5000; round++) {
        char array[128];
        int size = snprintf(array, sizeof array, "%s", arrays[round % 2]);
        for (int edits = 1 + test_below(&random, 2); edits > 0; edits--)
            array[test_below(&random, size)] = alphabet[test_below(&random, sizeof alphabet - 1)];
        extracted += expect_agreement(array);
    }
    cr_expect(extracted > 500 && extracted < 4500, "%d were extracted", extracted);
}
