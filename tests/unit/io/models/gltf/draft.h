/* Writing a small glTF file piece by piece, and looking at what it loads as. There is one draft at a time, and
 * in its JSON ' stands for ". */
#ifndef TEST_GLTF_DRAFT_H
#define TEST_GLTF_DRAFT_H

#include <criterion/criterion.h>

#include "io/models/gltf/accessor.h"
#include "math/mat4.h"
#include "mesh/mesh.h"
#include "support/close.h"

/* Starts a file with nothing but its version. */
void draft_begin(void);
/* Starts one whose node 0 holds mesh 0, the triangle (0, 0, 0), (1, 0, 0), (0, 1, 0) of accessor 0. */
void draft_begin_triangle(void);

/* Sets the value at a path such as "nodes/0/scale", making the objects on the way. "null" removes a key. */
void draft_set(const char *path, const char *format, ...) FR_PRINTF(2, 3);
/* Appends to a list at the top of the file, and returns the index. So do the next three. */
int draft_add(const char *list, const char *format, ...) FR_PRINTF(2, 3);
int draft_view(const void *bytes, size_t size);
int draft_accessor(io_gltf_type type, const char *shape, size_t count, const void *bytes, size_t size);
/* A texture of one pixel. */
int draft_texture(uint8_t red, uint8_t green, uint8_t blue);

#define DRAFT_ARRAY(c_type, type, shape, count, ...)                                                           \
    draft_accessor(type, shape, count, (const c_type[]){__VA_ARGS__}, sizeof((const c_type[]){__VA_ARGS__}))
#define DRAFT_FLOATS(shape, count, ...) DRAFT_ARRAY(float, IO_GLTF_FLOAT, shape, count, __VA_ARGS__)
#define DRAFT_INDICES(count, ...) DRAFT_ARRAY(uint16_t, IO_GLTF_UINT16, "SCALAR", count, __VA_ARGS__)

/* Gives the first primitive of the first mesh an attribute. */
void draft_attribute(const char *name, int accessor);

/* The file, and its one buffer. They last until the next draft begins. */
io_bytes draft_glb(void);
/* Indented, with the buffer at `uri`, or in a data URI for NULL. */
io_bytes draft_text(const char *uri);
io_bytes draft_buffer(void);

/* The context of the latest reading, whose limits the next one keeps. */
io_context *draft_context(void);
/* NULL on failure. */
const io_model *draft_read(io_bytes content, const io_file *side_file);
/* Reads the draft as GLB, and fails the test if it cannot. */
const io_model *draft_load(void);

void draft_expect_error(int code, const char *words);
/* Reading the draft must fail so. */
void draft_expect_refusal(int code, const char *words);
void draft_expect_warning(const char *words);

/* The attributes of a corner of an instance's triangles, lines or points, counted through them all. Their
 * places in the row are in the mesh. */
const float *draft_corner(const fr_placed *instance, size_t corner);
/* Its position in the model's space. */
fr_vec3 draft_position(const fr_placed *instance, size_t corner);

#define EXPECT_AT(instance, corner, ...)                                                                       \
    TEST_CLOSE(draft_position(instance, corner), 1e-5, (fr_vec3){__VA_ARGS__})

#endif
