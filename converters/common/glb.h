/* Building the one GLB that a converter writes. Objects are known by their indices, and GLB_NONE is none. */
#ifndef CONVERTERS_COMMON_GLB_H
#define CONVERTERS_COMMON_GLB_H

#include <jansson.h>
#include <stdbool.h>

#include "common/converter.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { GLB_NONE = -1, GLB_UV_SETS = 2, GLB_JOINT_SETS = 2 };
enum { GLB_INT8 = 5120, GLB_UINT8, GLB_INT16, GLB_UINT16, GLB_UINT32 = 5125, GLB_FLOAT };
enum { GLB_REPEAT = 10497, GLB_CLAMP = 33071, GLB_MIRROR = 33648 };

typedef struct glb_map {
    int texture, uv_set;
} glb_map;

/* Colours are linear. Every material is double-sided. */
typedef struct glb_material {
    float color[4]; /* a colour texture takes the place of its first three, unless that cannot be read */
    float emissive[3];
    float metallic, roughness;
    bool masked; /* by the colour texture's alpha */
    glb_map color_map, emissive_map, normal_map;
} glb_material;

/* The arrays are copied, and all but `positions` may be NULL. */
typedef struct glb_primitive {
    size_t vertex_count;
    const float *positions, *normals;
    const float *colors;           /* linear RGB */
    const float *uvs[GLB_UV_SETS]; /* v runs down */
    const uint16_t *joints[GLB_JOINT_SETS];
    const float *weights[GLB_JOINT_SETS]; /* four in each set */
    const uint32_t *indices;
    size_t index_count;
    int corners; /* 1, 2 or 3 */
    int material;
} glb_primitive;

/* Frusta's own default: light grey and fairly rough. */
glb_material glb_default_material(void);
float glb_linear(float srgb);

int glb_add_image(const void *encoded, size_t size);
int glb_add_side_image(const char *name);
int glb_add_texture(int image, int wrap_u, int wrap_v);
/* Equal materials get one index. */
int glb_add_material(const glb_material *material);
int glb_add_mesh(void);
/* Its equal vertices are joined. One with nothing to draw is left out. */
void glb_add_primitive(int mesh, const glb_primitive *primitive);
/* `name` may be NULL, and so may `rows`, the 16 numbers of a matrix that multiplies column vectors. */
int glb_add_node(int parent, const char *name, const double *rows, int mesh);

/* "x", "y" or "z". */
void glb_set_up(const char *axis);
void glb_set_units(double metres);
void glb_warn(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Writes the file. */
void glb_finish(void);

/* For what the functions above do not cover. `list` is an array at the top of the file, such as "skins". */
int glb_append(const char *list, json_t *item);
json_t *glb_item(const char *list, int index);
int glb_add_accessor(const void *values, size_t count, int components, int type);
/* Text in any encoding, and numbers that may not be finite. */
json_t *glb_text(const char *text);
json_t *glb_numbers(const float *values, size_t count);

#ifdef __cplusplus
}
#endif

#endif
