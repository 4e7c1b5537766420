/* The vocabulary of *.simd.c files. The build sets SIMD_SUFFIX, VECTOR_BYTES and REAL_BYTES; arithmetic on
   `vec` uses the vector extension of gcc and clang, so the same source serves every processor. */
#ifndef BASE_SIMD_H
#define BASE_SIMD_H

#include "base/dispatch.h"

#include <string.h>

#if REAL_BYTES == 4
typedef float real;
typedef int32_t real_bits;
#else
typedef double real;
typedef int64_t real_bits;
#endif

#define LANES (VECTOR_BYTES / REAL_BYTES)

typedef real vec __attribute__((vector_size(VECTOR_BYTES)));
typedef real_bits vec_bits __attribute__((vector_size(VECTOR_BYTES))); /* also what comparisons yield */

#define SIMD_JOIN_(name, suffix) name##_##suffix
#define SIMD_JOIN(name, suffix) SIMD_JOIN_(name, suffix)
#define SIMD_NAME(name) SIMD_JOIN(name, SIMD_SUFFIX)

/* For bodies that constant arguments specialise, and the loops over those constants. */
#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 16")

INLINE vec vec_load(const real *from) {
    vec v;
    memcpy(&v, from, sizeof v);
    return v;
}

INLINE void vec_store(real *to, vec v) {
    memcpy(to, &v, sizeof v);
}

INLINE vec vec_all(real x) {
    return x - (vec){0};
}

INLINE vec vec_select(vec_bits mask, vec if_set, vec otherwise) {
    return (vec)((mask & (vec_bits)if_set) | (~mask & (vec_bits)otherwise));
}

/* The sum of the lanes. */
INLINE real vec_sum(vec v) {
    typedef real narrow __attribute__((vector_size(16)));
    narrow parts[VECTOR_BYTES / 16];
    memcpy(parts, &v, sizeof v);
    narrow sum = parts[0];
    UNROLL for (int i = 1; i < VECTOR_BYTES / 16; i++) sum += parts[i];
#if REAL_BYTES == 4
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
#else
    return sum[0] + sum[1];
#endif
}

#endif
