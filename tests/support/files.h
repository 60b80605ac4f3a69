/* Files that tests read or leave behind. */
#ifndef TEST_FILES_H
#define TEST_FILES_H

#include "io/context.h"

#define TEST_BUNNY "/usr/share/glmark2/models/bunny.obj"

/* The whole file in a malloc of exactly its size, which the caller frees. Fails the test if it is missing. */
io_bytes test_read_file(const char *path);

/* With all that it holds. */
void test_remove_folder(const char *path);

/* A path under the folder that FRUSTA_TEST_DATA names, valid until the next call. Skips the test without it. */
const char *test_data_path(const char *relative);

#endif
