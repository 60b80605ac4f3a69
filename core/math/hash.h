/* Mixes the bits of a word. The constants are Chris Wellons's "lowbias32". */
#ifndef FR_MATH_HASH_H
#define FR_MATH_HASH_H

#include <stdint.h>

static inline uint32_t fr_hash(uint32_t bits) {
    bits = (bits ^ bits >> 16) * 0x7feb352dU;
    bits = (bits ^ bits >> 15) * 0x846ca68bU;
    return bits ^ bits >> 16;
}

#endif
