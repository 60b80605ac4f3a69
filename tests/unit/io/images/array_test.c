#include <criterion/criterion.h>
#include <float.h>
#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zip.h>

#include "io/images/array.h"
#include "support/work.h"

static const float DEPTH[] = {0, 0.1f, -2.5f, FLT_MAX, FLT_TRUE_MIN, NAN};
static const uint32_t IDS[] = {0, 1, 2, 3, 4, UINT32_MAX};
static const int32_t PRIMITIVES[] = {-1, 0, 1, INT32_MAX, INT32_MIN, 7};
static const uint8_t COLOR[24] = {255, 128};
#define WHOLE(data, size)                                                                                      \
    { &(io_bytes){(const char *)(data), size}, 1, 1, size }

static const io_array ARRAYS[] = {{"depth", IO_ARRAY_FLOAT32, 2, {2, 3}, .numbers = WHOLE(DEPTH, 24)},
                                  {"id", IO_ARRAY_UINT32, 2, {2, 3}, .numbers = WHOLE(IDS, 24)},
                                  {"primitive", IO_ARRAY_INT32, 1, {6}, .numbers = WHOLE(PRIMITIVES, 24)},
                                  {"color", IO_ARRAY_UINT8, 4, {1, 2, 3, 4}, .numbers = WHOLE(COLOR, 24)}};

static io_bytes npy_of(io_context *context, const io_array *array) {
    io_buffer_list out = {0};
    cr_assert(io_npy_write(context, array, &out));
    cr_assert_eq(out.items[1].data, array->numbers.items->data, "the numbers are not copied");
    return test_join(context, &out);
}

Test(npy, has_the_header_that_numpy_writes) {
    static const char *const headers[] = {"{'descr': '<f4', 'fortran_order': False, 'shape': (2, 3), }",
                                          "{'descr': '<u4', 'fortran_order': False, 'shape': (2, 3), }",
                                          "{'descr': '<i4', 'fortran_order': False, 'shape': (6,), }",
                                          "{'descr': '|u1', 'fortran_order': False, 'shape': (1, 2, 3, 4), }"};
    io_context *context = test_context_begin(NULL);
    for (size_t i = 0; i < FR_COUNT(ARRAYS); i++) {
        io_bytes file = npy_of(context, &ARRAYS[i]);
        cr_assert_eq(file.size, 128 + 24);
        cr_expect_arr_eq(file.data, "\x93NUMPY\1\0v\0", 10);
        cr_expect_arr_eq(file.data + 10, io_printf(context, "%-117s\n", headers[i]), 118);
        cr_expect_arr_eq(file.data + 128, ARRAYS[i].numbers.items->data, 24);
    }
    test_context_end(context);
}

/* libzip opens it from a file in which the piece `hole` is left unwritten, and so reads as zeros. */
static zip_t *open_npz(io_context *context, const io_array *arrays, size_t count, const void *hole) {
    io_buffer_list out = {0};
    cr_assert(io_npz_write(context, arrays, count, &out));
    int file = memfd_create("npz", MFD_CLOEXEC), error;
    off_t offset = 0;
    for (const io_bytes *piece = out.items; piece < out.items + out.count; offset += (off_t)piece++->size) {
        for (size_t i = 0; i < count; i++)
            cr_expect(piece->data != arrays[i].numbers.items->data || offset % 64 == 0);
        cr_assert(piece->data == hole ||
                  pwrite(file, piece->data, piece->size, offset) == (ssize_t)piece->size);
    }
    zip_t *zip = zip_fdopen(file, ZIP_CHECKCONS, &error);
    cr_assert_not_null(zip, "libzip's error %d", error);
    cr_assert_eq(zip_get_num_entries(zip, 0), (zip_int64_t)count);
    return zip;
}

/* libzip checks the CRC at the end of the file. */
static void expect_member(io_context *context, zip_t *zip, const io_array *array) {
    io_bytes npy = npy_of(context, array);
    char *read = io_alloc(context, npy.size, 1);
    zip_file_t *member = zip_fopen(zip, io_printf(context, "%s.npy", array->name), 0);
    cr_assert_not_null(member);
    cr_assert_eq(zip_fread(member, read, npy.size), (zip_int64_t)npy.size);
    cr_expect(memcmp(read, npy.data, npy.size) == 0);
    cr_expect_eq(zip_fread(member, read, 1), 0);
    cr_expect_eq(zip_fclose(member), 0);
}

Test(npz, is_a_zip_of_aligned_npy_files) {
    fr_pool *pool = fr_pool_create(&(fr_pool_options){.threads = 3});
    io_context *context = test_context_begin(pool);
    enum { LONG = 700001 }; /* several steps of the parallel CRC */
    uint32_t *counting = io_alloc(context, LONG, sizeof *counting);
    for (uint32_t i = 0; i < LONG; i++)
        counting[i] = i;
    io_buffer_list parts = {0}; /* of which some lie across steps, and one is longer than a step */
    for (size_t at = 0, size = 1; at < LONG; at += size, size *= 3)
        cr_assert(
            io_buffer_list_add(context, &parts, counting + at, FR_MIN(size, LONG - at) * sizeof *counting));
    io_array arrays[] = {
        ARRAYS[0], {"long", IO_ARRAY_UINT32, 1, {LONG}, .numbers = parts}, ARRAYS[2], ARRAYS[3]};
    zip_t *zip = open_npz(context, arrays, FR_COUNT(arrays), NULL);
    for (size_t i = 0; i < FR_COUNT(arrays); i++)
        expect_member(context, zip, &arrays[i]);
    zip_discard(zip);
    test_context_end(context);
    fr_pool_destroy(pool);
}

Test(npz, goes_past_four_gigabytes) {
    size_t size = (size_t)4100 << 20;
    void *zeros = mmap(NULL, size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    cr_assert_neq(zeros, MAP_FAILED);
    madvise(zeros, size, MADV_HUGEPAGE);
    io_context *context = test_context_begin(NULL);
    io_array arrays[] = {
        ARRAYS[0], {"huge", IO_ARRAY_UINT8, 1, {size}, .numbers = WHOLE(zeros, size)}, ARRAYS[1]};
    zip_t *zip = open_npz(context, arrays, FR_COUNT(arrays), zeros);
    zip_stat_t huge;
    cr_assert_eq(zip_stat(zip, "huge.npy", 0, &huge), 0);
    cr_expect_eq(huge.size, 128 + size);
    expect_member(context, zip, &arrays[0]);
    expect_member(context, zip, &arrays[2]);
    zip_discard(zip);
    test_context_end(context);
    munmap(zeros, size);
}

Test(json_arrays, read_back_as_the_same_numbers) {
    io_context *context = test_context_begin(NULL);
    io_buffer_list out = {0};
    cr_assert(io_json_arrays_write(context, 3, 2, ARRAYS, FR_COUNT(ARRAYS), &out));
    json_t *root = json_loads(test_join(context, &out).data, 0, NULL), *depth, *ids, *primitives, *color;
    int width, height;
    cr_assert_eq(json_unpack(root, "{si si so so so so!}", "width", &width, "height", &height, "depth", &depth,
                             "id", &ids, "primitive", &primitives, "color", &color),
                 0);
    cr_expect(width == 3 && height == 2 && json_array_size(depth) == 6 && json_array_size(color) == 24);
    for (size_t i = 0; i < 6; i++) {
        json_t *value = json_array_get(depth, i);
        cr_expect(isnan(DEPTH[i]) ? json_is_null(value) : (float)json_number_value(value) == DEPTH[i]);
        cr_expect_eq(json_integer_value(json_array_get(ids, i)), IDS[i]);
        cr_expect_eq(json_integer_value(json_array_get(primitives, i)), PRIMITIVES[i]);
        cr_expect_eq(json_integer_value(json_array_get(color, i)), COLOR[i]);
    }
    json_decref(root);
    test_context_end(context);
}

static bool write_npz(io_context *context, void *array) {
    return io_npz_write(context, array, 1, &(io_buffer_list){0});
}

static bool write_json(io_context *context, void *array) {
    return io_json_arrays_write(context, 100, 100, array, 1, &(io_buffer_list){0});
}

Test(array, survives_every_fault) {
    static const uint8_t zeros[100 * 100];
    io_array array = {"zeros", IO_ARRAY_UINT8, 2, {100, 100}, .numbers = WHOLE(zeros, sizeof zeros)};
    test_every_fault(write_npz, &array);
    test_every_fault(write_json, &array);
}
