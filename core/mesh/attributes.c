#include "mesh/attributes.h"

#include <string.h>

#include "base/macros.h"

/* Copies a row if it is finite, and says whether it was. */
FR_INLINE bool copy_finite(float *to, const float *row, int count, float otherwise) {
    bool finite = true;
    FR_UNROLL
    for (int i = 0; i < count; i++)
        finite &= isfinite(row[i]) != 0;
    FR_UNROLL
    for (int i = 0; i < count; i++)
        to[i] = finite ? row[i] : otherwise;
    return finite;
}

FR_INLINE void write_rows(const fr_vertex_batch *batch, const float *rows, int width, int at, bool *repaired) {
    for (size_t i = 0; i < batch->count; i++)
        repaired[i] |=
            !copy_finite(batch->vertices[i] + at, rows + (size_t)width * batch->sources[i], width, 0);
}

static void normalize(const fr_vertex_batch *batch, int at) {
    for (size_t i = 0; i < batch->count; i++)
        fr_vec3_store(batch->vertices[i] + at, fr_unit(fr_vec3_of(batch->vertices[i] + at)));
}

/* The bits of floats from 0 to 1 are in the same order as their values, and those of all others come after. */
static bool is_in_range(fr_color color) {
    uint32_t bits[4];
    memcpy(bits, &color, sizeof bits);
    return FR_MAX(FR_MAX(bits[0], bits[1]), FR_MAX(bits[2], bits[3])) <= 0x3F800000;
}

/* Says whether any is translucent. */
static bool write_colors(const fr_vertex_batch *batch, const fr_color *colors, int at, bool *repaired) {
    bool translucent = false;
    for (size_t i = 0; i < batch->count; i++) {
        const fr_color *color = colors + batch->sources[i];
        float *rgba = batch->vertices[i] + at;
        if (is_in_range(*color)) {
            memcpy(rgba, color, sizeof *color);
        } else {
            repaired[i] |= !copy_finite(rgba, (float[4]){color->r, color->g, color->b, color->a}, 4, 1);
            for (int channel = 0; channel < 4; channel++)
                rgba[channel] = (float)fr_clamp(rgba[channel], 0, 1);
        }
        translucent |= rgba[3] < 1;
    }
    return translucent;
}

void fr_attributes_write(const fr_mesh *mesh, const fr_mesh_desc *desc, const fr_vertex_batch *batch,
                         fr_attribute_notes *notes) {
    bool repaired[FR_VERTEX_BATCH] = {0};
    if (desc->normals) {
        write_rows(batch, desc->normals, 3, mesh->normal_at, repaired);
        normalize(batch, mesh->normal_at);
    }
    if (desc->tangents) {
        write_rows(batch, desc->tangents, 4, mesh->tangent_at, repaired);
        normalize(batch, mesh->tangent_at);
    }
    for (int set = 0; set < FR_UV_SETS; set++)
        if (desc->uvs[set])
            write_rows(batch, desc->uvs[set], 2, mesh->uv_at[set], repaired);
    if (desc->colors && write_colors(batch, desc->colors, mesh->color_at, repaired))
        notes->translucent = true;
    if (memchr(repaired, true, batch->count))
        for (size_t i = 0; i < batch->count; i++)
            notes->repaired += repaired[i];
}
