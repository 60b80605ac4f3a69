/* Reading models from memory, and looking at the result. Each reading ends the one before, which must leave no
 * memory behind. Files are read from allocations of exactly their size, which are freed before it returns. */
#ifndef TEST_MODELS_LOADING_H
#define TEST_MODELS_LOADING_H

#include <criterion/criterion.h>

#include "io/models/model.h"
#include "support/close.h"

/* Of a string literal, which may hold zeros. */
#define BYTES(literal) ((io_bytes){literal, sizeof(literal) - 1})
#define FILE_OF(name, literal) ((io_file){BYTES(name), BYTES(literal)})
#define FILES(...) (const io_file[]){__VA_ARGS__}, sizeof((const io_file[]){__VA_ARGS__}) / sizeof(io_file)

/* The context of the latest reading, whose limits the next one keeps. */
io_context *load_context(void);

/* As a form of these files. NULL on failure. */
const io_model *try_files(const io_file *files, size_t count);
/* These fail the test instead. */
const io_model *load_files(const io_file *files, size_t count);
const io_model *load(io_bytes content);

/* `at` is the line or byte, or 0 for any or none. */
void expect_refusal(io_bytes content, int code, uint64_t at, const char *words);
/* NULL for no warning at all. */
void expect_warning(const char *words);

/* Every start of the file loads no more than the whole, or is refused with a 4xx. Returns how many load. */
size_t check_truncations(io_bytes content);
/* With each allocation failing in turn, and cancelled at each check. */
void check_faults(io_bytes content);

/* These last until the test ends. */
io_bytes text_of(const char *format, ...) FR_PRINTF(1, 2);
io_bytes zip_of(const io_file *files, size_t count);
io_bytes gzip_of(io_bytes content);
io_bytes png_of(uint8_t red, uint8_t green, uint8_t blue);
/* Latin-1 text in code units of 2 or 4 bytes. */
io_bytes widened(io_bytes text, size_t width, bool big_endian, bool marked);

typedef struct drawn_corner {
    fr_vec3 position, normal; /* the position is in the model's space */
    fr_vec2 uv;
    fr_vec4 color; /* the material's times the vertex's, as sRGB bytes */
} drawn_corner;

typedef struct drawn_primitive {
    int corner_count;
    drawn_corner corners[3];
    const fr_appearance *material;
} drawn_primitive;

/* The first triangle, line or point that the `primitive` output gives this number. */
drawn_primitive drawn(const io_model *model, uint32_t number);
/* Of all triangles, whichever way they face. */
double drawn_area(const io_model *model);
/* The first texel of the colour map, as sRGB bytes. */
fr_vec4 drawn_texel(drawn_primitive primitive);

#define EXPECT_COLOR(actual, ...) TEST_CLOSE(actual, 0.51, (fr_vec4){__VA_ARGS__})

#endif
