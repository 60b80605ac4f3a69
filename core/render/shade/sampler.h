/* Reads and filters the texels that lookup.h finds. */
#ifndef FR_RENDER_SHADE_SAMPLER_H
#define FR_RENDER_SHADE_SAMPLER_H

#include "render/shade/lookup.h"

/* Of the two words of a texel, in 0 to 65535. */
FR_INLINE vfloat channel_of(const vfloat words[2], int channel) {
    vuint word = (vuint)words[channel / 2];
    return v_from_int((vint)(channel % 2 ? word >> 16 : word & 0xffff));
}

/* load_texels, for when some lanes are in a level of bytes. */
static __attribute__((noinline)) void load_mixed_texels(const fr_texture *texture, const uint32_t *indices,
                                                        int offset, vfloat words[4]) {
    vint index = vi_load(indices) + offset;
    vint finest = index >= texture->starts[0];
    uint32_t chosen[2][FR_LANES];
    vi_store(chosen[0], index & finest);
    vi_store(chosen[1], index & ~finest);
    vfloat bytes[4];
    v_load_rows(bytes, (const float *)fr_texture_bytes(texture), chosen[0], 1, 1);
    v_load_rows(words, (const float *)texture->texels, chosen[1], 1, 2);
    FR_UNROLL
    for (int i = 0; i < 4; i++) {
        vint low = vi_widen_byte((vint)bytes[i / 2], i % 2 * 2);
        vint high = vi_widen_byte((vint)bytes[i / 2], i % 2 * 2 + 1);
        if (texture->finest == FR_FINEST_SRGB_BYTES) {
            low = vi_gather(texture->from_byte, low & 255);
            high = i % 2 ? high : vi_gather(texture->from_byte, high & 255);
        }
        words[i] = v_select(finest, (vfloat)((vuint)low | (vuint)high << 16), words[i]);
    }
}

/* The two words of the texel at each index plus `offset`, and the two of the texel after it. `bytes` is from
 * lanes_of_bytes. */
FR_INLINE void load_texels(const fr_texture *texture, unsigned bytes, const uint32_t *indices, int offset,
                           vfloat words[4]) {
    if (!bytes) {
        v_load_rows(words, (const float *)(texture->texels + offset), indices, 1, 2);
        return;
    }
    vfloat mixed[4]; /* so that `words` can stay in registers */
    load_mixed_texels(texture, indices, offset, mixed);
    FR_UNROLL
    for (int i = 0; i < 4; i++)
        words[i] = mixed[i];
}

/* Linear, in 0 to 1. */
typedef struct texels {
    vfloat rgba[4];
} texels;

FR_INLINE vfloat bilinear(const texel_square *s, vfloat upper_left, vfloat upper_right, vfloat lower_left,
                          vfloat lower_right) {
    return v_mix(v_mix(upper_left, upper_right, s->right_share), v_mix(lower_left, lower_right, s->right_share),
                 s->lower_share);
}

FR_INLINE vfloat byte_of(vfloat word, int channel) {
    return v_from_int(vi_widen_byte((vint)word, channel));
}

FR_INLINE void filter_inner_bytes(const fr_texture *texture, const texel_square *s, int channels,
                                  vfloat out[4]) {
    const float *first = (const float *)fr_texture_bytes(texture);
    vfloat rows[2][4];
    v_load_rows_twice(rows, first, first + s->pitch, s->lefts[0], 1);
    FR_UNROLL
    for (int c = 0; c < channels; c++)
        out[c] = bilinear(s, byte_of(rows[0][0], c), byte_of(rows[0][1], c), byte_of(rows[1][0], c),
                          byte_of(rows[1][1], c));
}

FR_INLINE void filter_inner_texels(const fr_texture *texture, const texel_square *s, int channels,
                                   vfloat out[4]) {
    vfloat rows[2][4];
    v_load_rows_twice(rows, (const float *)texture->texels, (const float *)(texture->texels + s->pitch),
                      s->lefts[0], 2);
    FR_UNROLL
    for (int c = 0; c < channels; c++)
        out[c] = bilinear(s, channel_of(rows[0], c), channel_of(rows[0] + 2, c), channel_of(rows[1], c),
                          channel_of(rows[1] + 2, c));
}

/* In 0 to 65535. */
FR_INLINE void filter_square(const fr_texture *texture, const texel_square *s, int channels, vfloat out[4]) {
    unsigned bytes = lanes_of_bytes(texture, s->finest);
    if (s->pitch && !bytes) {
        filter_inner_texels(texture, s, channels, out);
        return;
    }
    if (s->pitch && texture->finest == FR_FINEST_LINEAR_BYTES) {
        filter_inner_bytes(texture, s, channels, out);
        return;
    }
    FR_UNROLL
    for (int y = 0; y < 2; y++) {
        vfloat words[6];
        load_texels(texture, bytes, s->lefts[s->pitch ? 0 : y], y * s->pitch, words);
        if (!s->pitch && !s->adjacent)
            load_texels(texture, bytes, s->rights[y], 0, words + 2);
        FR_UNROLL
        for (int channel = 0; channel < channels; channel++) {
            vfloat row = v_mix(channel_of(words, channel), channel_of(words + 2, channel), s->right_share);
            out[channel] = y ? v_mix(out[channel], row, s->lower_share) : row;
        }
    }
}

FR_INLINE void filter_stacks(const fr_texture *restrict texture, const lookups *restrict from, int count,
                             int channels, texels *restrict out) {
    for (const stack *s = from->stacks; s < from->stacks + count; s++, out++) {
        if (from->asked)
            prefetch_stack(from->asked, s);
        vfloat fine[4];
        filter_square(texture, &s->fine, channels, fine);
        if (s->between) {
            vfloat coarse[4];
            filter_square(texture, &s->coarse, channels, coarse);
            FR_UNROLL
            for (int channel = 0; channel < channels; channel++)
                fine[channel] = v_mix(fine[channel], coarse[channel], s->share);
        }
        FR_UNROLL
        for (int channel = 0; channel < 4; channel++)
            out->rgba[channel] = channel < channels ? fine[channel] * (1 / 65535.0F) : v_splat(1);
    }
}

FR_INLINE void filter_nearest(const fr_texture *texture, const lookup *at, texels *out) {
    vint x = vi_min(vi_truncate(at->u * (float)texture->width), vi_splat(texture->width - 1));
    vint y = vi_min(vi_truncate(at->v * (float)texture->height), vi_splat(texture->height - 1));
    uint32_t indices[FR_LANES];
    vi_store(indices, y * texture->sizes[0].pitch + x);
    vfloat words[4];
    load_texels(texture, lanes_of_bytes(texture, FR_ALL_LANES), indices, texture->starts[0], words);
    FR_UNROLL
    for (int channel = 0; channel < 4; channel++)
        out->rgba[channel] = channel_of(words, channel) * (1 / 65535.0F);
}

/* Texels are seldom in the cache. This has a batch ask for those of its first map, so that other work can be
 * done while they come. */
FR_INLINE void announce_map(batch *restrict b, const fr_map *restrict map) {
    if (map->texture && !(map->filter & FR_FILTER_NEAREST))
        find_stacks(b, map);
}

/* For each surface, which must have its slopes. False if the material has no such map. `next` is the map that
 * will be sampled after this one, or NULL; its texels are asked for meanwhile. */
static bool sample_map_before(batch *restrict b, const fr_map *map, const fr_map *next, texels *restrict out) {
    if (!map->texture)
        return false;
    if (map->filter & FR_FILTER_NEAREST) {
        for (int i = 0; i < b->vectors; i++) {
            lookup at = find_lookup(&b->surfaces[i], b->draw, map);
            filter_nearest(map->texture, &at, &out[i]);
        }
        return true;
    }
    if (!b->lookups.map || (map != b->lookups.map && !look_alike(b->lookups.map, map)))
        find_stacks(b, map);
    for (int i = 0; b->lookups.asked != map->texture && i < b->vectors; i++)
        prefetch_stack(map->texture, &b->lookups.stacks[i]);
    b->lookups.asked = next && look_alike(map, next) ? next->texture : NULL;
    if (map->texture->translucent)
        filter_stacks(map->texture, &b->lookups, b->vectors, 4, out);
    else
        filter_stacks(map->texture, &b->lookups, b->vectors, 3, out);
    return true;
}

FR_INLINE bool sample_map(batch *restrict b, const fr_map *map, texels *restrict out) {
    return sample_map_before(b, map, NULL, out);
}

#endif
