#include "support/files.h"

#include <criterion/criterion.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

io_bytes test_read_file(const char *path) {
    FILE *file = fopen(path, "rbe");
    cr_assert_not_null(file, "cannot open %s", path);
    fseek(file, 0, SEEK_END);
    size_t size = (size_t)ftell(file);
    rewind(file);
    char *data = malloc(size ? size : 1);
    size_t read = fread(data, 1, size, file);
    fclose(file);
    cr_assert_eq(read, size, "cannot read %s", path);
    return (io_bytes){data, size};
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

void test_remove_folder(const char *path) {
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

const char *test_data_path(const char *relative) {
    static char path[PATH_MAX];
    const char *folder = getenv("FRUSTA_TEST_DATA");
    if (!folder || !*folder)
        cr_skip_test("FRUSTA_TEST_DATA is not set");
    snprintf(path, sizeof path, "%s/%s", folder, relative);
    return path;
}
