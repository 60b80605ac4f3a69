/* Moving words between lanes: gathering, zipping and packing. */
#ifndef FR_MATH_SIMD_SHUFFLES_H
#define FR_MATH_SIMD_SHUFFLES_H

#include "math/simd/lanes.h"

/* The 32-bit word at each index. */
FR_INLINE vint vi_gather(const void *words, vint index) {
#if FR_LANES == 16
    return (vint)_mm512_i32gather_epi32((vlong)index, words, 4);
#elif FR_LANES == 8
    return (vint)_mm256_i32gather_epi32(words, (vlong)index, 4);
#else
    int32_t lanes[FR_LANES];
    for (int lane = 0; lane < FR_LANES; lane++)
        memcpy(&lanes[lane], (const char *)words + 4 * (int64_t)index[lane], 4);
    return vi_load(lanes);
#endif
}

FR_INLINE vfloat v_gather(const float *values, vint index) {
    return (vfloat)vi_gather(values, index);
}

/* A gather from a table of 16 words. */
FR_INLINE vint vi_look_up(const int32_t table[16], vint index) {
#if FR_LANES == 16
    return (vint)_mm512_permutexvar_epi32((vlong)index, (vlong)vi_load(table));
#else
    return vi_gather(table, index);
#endif
}

/* Whether each lane is one more than the lane before. */
FR_INLINE bool vi_consecutive(vint index) {
    return vi_uniform(index - vi_lanes());
}

/* A gather that is a plain load if the caller knows the indices to be `consecutive`. */
FR_INLINE vint vi_fetch(const void *words, vint index, bool consecutive) {
    return consecutive ? vi_load((const int32_t *)words + index[0]) : vi_gather(words, index);
}

/* The even and the odd ones of twice as many words as there are lanes. */
FR_INLINE void vi_load_unzipped(const void *words, vint *even, vint *odd) {
#if FR_LANES == 8
    const float *from = words;
    vfloat a = _mm256_loadu2_m128(from + 8, from);
    vfloat b = _mm256_loadu2_m128(from + 12, from + 4);
#else
    vfloat a = v_load(words);
    vfloat b = v_load((const float *)words + FR_LANES);
#endif
#if FR_LANES == 16
    *even = (vint)__builtin_shufflevector(a, b, 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
    *odd = (vint)__builtin_shufflevector(a, b, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31);
#elif FR_LANES == 8
    *even = (vint)_mm256_shuffle_ps(a, b, 0x88);
    *odd = (vint)_mm256_shuffle_ps(a, b, 0xdd);
#else
    *even = (vint)__builtin_shufflevector(a, b, 0, 2, 4, 6);
    *odd = (vint)__builtin_shufflevector(a, b, 1, 3, 5, 7);
#endif
}

/* a[1], b[1], a[3], b[3] and so on. */
FR_INLINE vint vi_odd_words(vint a, vint b) {
#if FR_LANES == 16
    return __builtin_shufflevector(a, b, 1, 17, 3, 19, 5, 21, 7, 23, 9, 25, 11, 27, 13, 29, 15, 31);
#elif FR_LANES == 8
    return (vint)_mm256_blend_epi32((vlong)_mm256_movehdup_ps((vfloat)a), (vlong)b, 0xaa);
#else
    return __builtin_shufflevector(a, b, 1, 5, 3, 7);
#endif
}

/* Byte i of a lane has its bits set from bit floor(firsts[i]) up: all of them below 1, and none from 8. The
 * values must fit 32-bit integers. */
FR_INLINE vint vi_bits_from(const vfloat firsts[4]) {
#if FR_LANES > 4
    vlong whole[4];
    FR_UNROLL
    for (int i = 0; i < 4; i++)
        whole[i] = (vlong)vi_truncate(firsts[i]);
    vlong bytes =
        FR_X86(packus_epi16)(FR_X86(packs_epi32)(whole[0], whole[1]), FR_X86(packs_epi32)(whole[2], whole[3]));
    vint word = vi_lanes() & 3; /* a shuffle of bytes stays within 16 */
    vuint table = ((vuint)(word == 0) & 0xf8fcfeff) | ((vuint)(word == 1) & 0x80c0e0f0);
    vlong bits = FR_X86(shuffle_epi8)((vlong)table, FR_X86(min_epu8)(bytes, (vlong)vi_splat(0x08080808)));
    return (vint)FR_X86(shuffle_epi8)(bits, (vlong)(word * 0x01010101 + 0x0c080400));
#else
    vuint bits = {0};
    FR_UNROLL
    for (int i = 0; i < 4; i++) {
        vfloat power = (vfloat)((vi_truncate(v_clamp(firsts[i], 0, 8)) + 127) << 23);
        bits |= (vuint)(256 - vi_truncate(power)) << 8 * i;
    }
    return (vint)bits;
#endif
}

/* One byte of each lane, widened from 255 to 65535. */
FR_INLINE vint vi_widen_byte(vint bytes, int which) {
#if FR_LANES > 4
    static const int32_t FIRST_BYTES[16] = {0, 0x404, 0x808, 0xc0c, 0, 0x404, 0x808, 0xc0c,
                                            0, 0x404, 0x808, 0xc0c, 0, 0x404, 0x808, 0xc0c};
    vint picks = vi_load(FIRST_BYTES) + (which * 0x101 - 0x10000); /* a negative pick gives 0 */
    return (vint)FR_X86(shuffle_epi8)((vlong)bytes, (vlong)picks);
#else
    vint byte = bytes >> 8 * which & 255;
    return byte | byte << 8;
#endif
}

/* Whether the next three helpers exist. Without a shuffle of bytes they would be too slow to be of use. */
#define FR_SHUFFLES_BYTES (FR_LANES > 4)

#if FR_SHUFFLES_BYTES
/* Three bytes in each lane, under a 0. It reads a whole vector. */
FR_INLINE vint vi_load_triples(const uint8_t *bytes) {
    vint words = vi_load(bytes);
#if FR_LANES == 16
    words = __builtin_shufflevector(words, words, 0, 1, 2, 2, 3, 4, 5, 5, 6, 7, 8, 8, 9, 10, 11, 11);
#else
    words = __builtin_shufflevector(words, words, 0, 1, 2, 2, 3, 4, 5, 5);
#endif
    vuint picks = (vuint)(vi_lanes() & 3) * 0x030303 + 0x80020100; /* a negative pick gives 0 */
    return (vint)FR_X86(shuffle_epi8)((vlong)words, (vlong)picks);
}

/* Each byte becomes that entry of a table, whose `size` is a multiple of 16 and at most 128. */
FR_INLINE vint vi_look_up_bytes(const uint8_t *table, int size, vint indices) {
    vlong found = {0};
    for (int first = 0; first < size; first += 16) {
#if FR_LANES == 16
        vlong part = _mm512_broadcast_i32x4(_mm_loadu_si128((const void *)(table + first)));
#else
        vlong part = _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)(table + first)));
#endif
        vuint picks =
            (vuint)(indices ^ first * 0x01010101) + 0x70707070; /* negative unless it is in this part */
        found |= (vlong)FR_X86(shuffle_epi8)(part, (vlong)picks);
    }
    return (vint)found;
}

/* Stores the lowest byte of each lane. */
FR_INLINE void vi_store_bytes(uint8_t *to, vint value) {
#if FR_LANES == 16
    typedef uint8_t bytes __attribute__((vector_size(FR_LANES)));
    bytes narrow = __builtin_convertvector(value, bytes);
#else
    vint fours = (vint)_mm256_shuffle_epi8((vlong)value, (vlong)vi_splat(0x0c080400));
    vint narrow = __builtin_shufflevector(fours, fours, 0, 4, 0, 4, 0, 4, 0, 4);
#endif
    memcpy(to, &narrow, FR_LANES);
}
#endif

/* Entry i lists the positions of the set bits of i, one in each byte from the lowest. */
extern const uint64_t fr_set_bit_positions[256];

/* The lanes whose bit is set, side by side from the first. The rest differ from one instruction set to the
 * next. */
FR_INLINE vint vi_pack(vint value, unsigned lanes) {
#if FR_LANES == 16
    /* The form that zeroes the rest waits on AMD's CPUs for whatever its register held before. */
    return (vint)_mm512_mask_compress_epi32((vlong)value, (__mmask16)lanes, (vlong)value);
#elif FR_LANES == 8
    vlong order = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)&fr_set_bit_positions[lanes]));
    return (vint)_mm256_permutevar8x32_epi32((vlong)value, order);
#else
    uint32_t order = (uint32_t)fr_set_bit_positions[lanes];
    return (vint){value[order & 3], value[order >> 8 & 3], value[order >> 16 & 3], value[3]};
#endif
}

/* Byte k of entry i is the number of set bits of i, up to and including bit k. */
extern const uint64_t fr_set_bit_counts[256];

/* Undoes vi_pack: each lane whose bit is set takes the next of the words, and the others repeat the lane
 * before. Bit 0 must be set, and a whole vector of words readable. */
FR_INLINE vint vi_load_spread(const uint32_t *words, unsigned lanes) {
    uint64_t counts = fr_set_bit_counts[lanes & 254];
#if FR_LANES == 16
    uint64_t more = fr_set_bit_counts[lanes >> 8] + (counts >> 56) * 0x0101010101010101;
    vlong order = _mm512_cvtepu8_epi32(_mm_set_epi64x((long long)more, (long long)counts));
    return (vint)_mm512_permutexvar_epi32(order, (vlong)vi_load(words));
#elif FR_LANES == 8
    return (vint)_mm256_permutevar8x32_epi32((vlong)vi_load(words),
                                             _mm256_cvtepu8_epi32(_mm_cvtsi64_si128((long long)counts)));
#else
    return (vint)(vuint){words[0], words[counts >> 8 & 3], words[counts >> 16 & 3], words[counts >> 24 & 3]};
#endif
}

/* A bit for the first lane, and for each that differs from the lane before. */
FR_INLINE unsigned vi_changes(vint value) {
#if FR_LANES == 16
    vint before = __builtin_shufflevector(value, value, 15, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14);
#elif FR_LANES == 8
    vint before = __builtin_shufflevector(value, value, 7, 0, 1, 2, 3, 4, 5, 6);
#else
    vint before = __builtin_shufflevector(value, value, 3, 0, 1, 2);
#endif
    return (vi_equal(value, before) ^ FR_ALL_LANES) | 1;
}

/* Writes a whole vector. */
FR_INLINE void vi_store_packed(void *to, vint value, unsigned lanes) {
    vi_store(to, vi_pack(value, lanes));
}

/* Stores a[0], b[0], a[1], b[1] and so on. */
FR_INLINE void vi_store_zipped(void *to, vint a, vint b) {
#if FR_LANES == 16
    vi_store(to, __builtin_shufflevector(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
    vi_store((char *)to + sizeof a,
             __builtin_shufflevector(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31));
#elif FR_LANES == 8
    vlong low = _mm256_unpacklo_epi32((vlong)a, (vlong)b);
    vlong high = _mm256_unpackhi_epi32((vlong)a, (vlong)b);
    _mm256_storeu2_m128i((__m128i *)to + 2, to, low);
    _mm256_storeu2_m128i((__m128i *)to + 3, (__m128i *)to + 1, high);
#else
    vi_store(to, __builtin_shufflevector(a, b, 0, 4, 1, 5));
    vi_store((char *)to + sizeof a, __builtin_shufflevector(a, b, 2, 6, 3, 7));
#endif
}

FR_INLINE int fr_lane_count(unsigned lanes) {
#if FR_LANES > 4
    __asm__("" : "+r"(lanes)); /* GCC would count 16 bits, which waits for the register's last value */
    return __builtin_popcount(lanes);
#else
    return (int)(0x4332322132212110U >> 4 * lanes & 15);
#endif
}

#endif
