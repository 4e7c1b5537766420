/* Morton keys. From the top, a key holds one octal digit for each of MAX_DEPTH levels (bit 0 of a digit is x,
   bit 2 is z), and in its lowest byte the deepest level that its element may reach. Digits below that level
   are zero, so the elements that stay in a box sort before those that go on to its children. */
#ifndef TREE_MORTON_H
#define TREE_MORTON_H

#include "base/numbers.h"

enum { MAX_DEPTH = 40, LEVEL_BITS = 8, CHILDREN = 8 };

__extension__ typedef unsigned __int128 morton;

/* The position of the digit that picks a box of `level` within its parent. */
static inline int morton_shift(int level) {
    return LEVEL_BITS + 3 * (MAX_DEPTH - level);
}

static inline int morton_digit(morton key, int level) {
    return (int)(key >> morton_shift(level)) & 7;
}

static inline int morton_level(morton key) {
    return (int)(key & ((1U << LEVEL_BITS) - 1));
}

/* The lowest key in the box of `level` around `key`. */
static inline morton morton_box(morton key, int level) {
    return level == 0 ? 0 : (key >> morton_shift(level) << morton_shift(level)) | (morton)level;
}

/* The highest set bit of a nonzero key. */
static inline int morton_top_bit(morton key) {
    const uint64_t high = (uint64_t)(key >> 64);
    return high ? 127 - __builtin_clzll(high) : 63 - __builtin_clzll((uint64_t)key);
}

/* Moves bit i of a 20-bit number to bit 3i. */
static inline uint64_t morton_spread(uint64_t x) {
    x = (x | x << 32) & UINT64_C(0x001f00000000ffff);
    x = (x | x << 16) & UINT64_C(0x001f0000ff0000ff);
    x = (x | x << 8) & UINT64_C(0x100f00f00f00f00f);
    x = (x | x << 4) & UINT64_C(0x10c30c30c30c30c3);
    return (x | x << 2) & UINT64_C(0x1249249249249249);
}

/* `at` counts boxes of level MAX_DEPTH along each axis. */
static inline morton morton_encode(const uint64_t at[3], int level) {
    enum { HALF = MAX_DEPTH / 2 };
    uint64_t high = 0, low = 0;
    for (int axis = 0; axis < 3; axis++) {
        high |= morton_spread(at[axis] >> HALF) << axis;
        low |= morton_spread(at[axis] & ((1U << HALF) - 1)) << axis;
    }
    return morton_box(((morton)high << 3 * HALF | low) << LEVEL_BITS, level);
}

#endif
