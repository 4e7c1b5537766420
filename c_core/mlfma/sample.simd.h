/* A plane-wave sample in registers. */
#ifndef MLFMA_SAMPLE_SIMD_H
#define MLFMA_SAMPLE_SIMD_H

#include "base/simd.h"
#include "mlfma/grid.h"

#define WIDTH (SAMPLE_REALS / LANES)                /* vectors in a sample */
#define PARTS (LANES < IMAGES ? IMAGES / LANES : 1) /* vectors in an octet */

typedef struct sample {
    vec v[WIDTH];
} sample;

INLINE sample sample_load(const real *from) {
    sample x;
    UNROLL for (int w = 0; w < WIDTH; w++) x.v[w] = vec_load(from + w * LANES);
    return x;
}

INLINE void sample_store(real *to, sample x) {
    UNROLL for (int w = 0; w < WIDTH; w++) vec_store(to + w * LANES, x.v[w]);
}

INLINE sample sample_sum(sample x, sample y) {
    UNROLL for (int w = 0; w < WIDTH; w++) x.v[w] += y.v[w];
    return x;
}

/* The factors that an octet gives to vector w of a sample. */
INLINE vec octet_load(const real *octet, int w) {
#if LANES == 16
    typedef real half __attribute__((vector_size(VECTOR_BYTES / 2)));
    half h;
    memcpy(&h, octet, sizeof h);
    (void)w;
    return (vec){h[0], h[1], h[2], h[3], h[4], h[5], h[6], h[7],
                 h[0], h[1], h[2], h[3], h[4], h[5], h[6], h[7]};
#else
    return vec_load(octet + w % PARTS * LANES);
#endif
}

/* sum + octet * x */
INLINE sample sample_add_scaled(sample sum, const real *octet, sample x) {
    UNROLL for (int w = 0; w < WIDTH; w++) sum.v[w] += octet_load(octet, w) * x.v[w];
    return sum;
}

/* Exchanges the reals whose places differ in `bit`. */
INLINE sample sample_swap(sample x, int bit) {
    sample y;
    UNROLL for (int w = 0; w < WIDTH; w++) {
#ifdef __clang__
        UNROLL for (int i = 0; i < LANES; i++) y.v[w][i] = x.v[w ^ (bit / LANES)][i ^ (bit % LANES)];
#else
        vec_bits order = {0};
        UNROLL for (int i = 0; i < LANES; i++) order[i] = i ^ (bit % LANES);
        y.v[w] = __builtin_shuffle(x.v[w ^ (bit / LANES)], order);
#endif
    }
    return y;
}

/* -1 in the lanes of vector w whose places have `bit` set, else 1. */
INLINE vec signs_of(int w, int bit) {
    vec signs = {0};
    UNROLL for (int i = 0; i < LANES; i++) signs[i] = (w * LANES + i) & bit ? -1 : 1;
    return signs;
}

/* x + j y */
INLINE sample sample_add_turned(sample x, sample y) {
    const sample swapped = sample_swap(y, IMAGES);
    UNROLL for (int w = 0; w < WIDTH; w++) x.v[w] -= signs_of(w, IMAGES) * swapped.v[w];
    return x;
}

INLINE sample sample_butterfly(sample x) {
    UNROLL for (int axis = 0; axis < 3; axis++) {
        const sample swapped = sample_swap(x, 1 << axis);
        UNROLL for (int w = 0; w < WIDTH; w++) x.v[w] = swapped.v[w] + signs_of(w, 1 << axis) * x.v[w];
    }
    return x;
}

INLINE sample sample_mirror(sample x, int mirror) {
    if (mirror & 1) x = sample_swap(x, 1);
    if (mirror & 2) x = sample_swap(x, 2);
    if (mirror & 4) x = sample_swap(x, 4);
    return x;
}

#endif
