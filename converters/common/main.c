#include <errno.h>
#include <malloc.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/confine.h"
#include "common/converter.h"

enum { EXIT_USAGE = 2, KEPT_MEMORY = 32 << 20, HUGE_PAGE = 2 << 20 };

/* The standard output as it was given. What the libraries print goes to the standard error. */
static int output;

void converter_write(const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t written = write(output, (const char *)bytes + done, size - done);
        if (written < 0 && errno != EINTR)
            _exit(EXIT_FAILURE);
        done += written > 0 ? (size_t)written : 0;
    }
}

void converter_fail(int status, const char *format, ...) {
    char message[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    converter_write(message, strlen(message));
    _exit(status);
}

void converter_fail_for_memory(void) {
    _exit(IO_EXIT_OUT_OF_MEMORY);
}

void *converter_alloc(size_t count, size_t size) {
    void *block = calloc(count ? count : 1, size);
    if (!block)
        converter_fail_for_memory();
    return block;
}

void converter_append(converter_buffer *buffer, const void *bytes, size_t size) {
    if (size >= buffer->capacity - buffer->size) {
        buffer->capacity = (buffer->size + size) / 2 * 3 + 64;
        buffer->data = realloc(buffer->data, buffer->capacity);
        if (!buffer->data)
            converter_fail_for_memory();
    }
    memcpy((char *)buffer->data + buffer->size, bytes, size);
    buffer->size += size;
}

static void map_input(converter_input *input) {
    struct stat file;
    if (fstat(STDIN_FILENO, &file) != 0 || file.st_size == 0)
        converter_fail(EXIT_USAGE, "the standard input must be a file that is not empty\n");
    input->size = (size_t)file.st_size;
    input->data = mmap(NULL, input->size, PROT_READ, MAP_PRIVATE, STDIN_FILENO, 0);
    if (input->data == MAP_FAILED)
        converter_fail_for_memory();
}

/* Page faults are much of the cost of a conversion. So malloc keeps freed pages, and the first stretch of its
 * heap is made of huge ones. That is asked for now, as a confined process cannot. */
static void prepare_heap(void) {
    mallopt(M_MMAP_THRESHOLD, KEPT_MEMORY);
    mallopt(M_TRIM_THRESHOLD, KEPT_MEMORY);
    char *stretch = malloc(KEPT_MEMORY - HUGE_PAGE);
    if (stretch)
        madvise(stretch + -(uintptr_t)stretch % HUGE_PAGE, KEPT_MEMORY - 2 * HUGE_PAGE, MADV_HUGEPAGE);
    free(stretch);
}

int main(int count, char **arguments) {
    prepare_heap();
    output = dup(STDOUT_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    if (count < 4)
        converter_fail(EXIT_USAGE, "usage: %s FORMAT MEMORY SECONDS [OPTION] <file >model.glb\n", arguments[0]);
    converter_input input = {.format = arguments[1], .option = arguments[4]};
    bool probed = strcmp(input.format, "confinement") == 0;
    if (!probed)
        map_input(&input);
    const char *means = confine(strtoull(arguments[2], NULL, 10), strtoull(arguments[3], NULL, 10));
    if (probed)
        converter_write(means, strlen(means));
    else
        convert(&input);
    _exit(EXIT_SUCCESS); /* the libraries' destructors would only take time */
}
