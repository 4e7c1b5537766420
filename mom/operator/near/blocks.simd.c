#include "base/simd.h"
#include "operator/near/storage.h"

/* Each vector takes four sums, and three vectors' sums leave room for the operands in the 16 registers of
 * AVX2. */
enum { TILE_VECTORS = 3 };

/* How far ahead the matrix is asked for, to hide the latency of memory. Chosen, not fitted; the line "near"
   of bench_operator_speed shows the effect. */
enum { PREFETCH_REALS = 2048 / sizeof(real) };

/* Lays out one vector's entries for the columns of cell c like a row of its block. */
INLINE void gather(const near_matrix *near, local_index c, const double complex *x, size_t step,
                   real *restrict re) {
    const layout *l = near->layout;
    const near_block *block = &near->blocks[c];
    real *restrict im = re + block->padded;
    size_t at = 0;
    vec_store(re + block->padded - LANES, (vec){0});
    vec_store(im + block->padded - LANES, (vec){0});
    for (size_t n = l->near_first[c]; n < l->near_first[c + 1]; n++) {
        const cell *source = &l->cells[l->near[n]];
        const double *from = (const double *)(x + source->first * step);
        for (size_t j = 0; j < (size_t)source->count; j++) {
            re[at + j] = (real)from[2 * j * step];
            im[at + j] = (real)from[2 * j * step + 1];
        }
        at += source->count;
    }
}

/* One row times `vectors` vectors. The matrix is one stream, which is asked for well ahead. */
INLINE void multiply_row(const real *row, size_t padded, const real *x, int vectors, double complex *y,
                         size_t leading) {
    vec sums[TILE_VECTORS][4];
    UNROLL for (int v = 0; v < vectors; v++) sums[v][0] = sums[v][1] = sums[v][2] = sums[v][3] = (vec){0};
    for (size_t j = 0; j < padded; j += LANES) {
        __builtin_prefetch(row + padded + 2 * j + PREFETCH_REALS);
        if (VECTOR_BYTES == 64) __builtin_prefetch(row + padded + 2 * j + PREFETCH_REALS + LANES);
        const vec re = vec_load(row + j), im = vec_load(row + padded + j);
        UNROLL for (int v = 0; v < vectors; v++) {
            const vec x_re = vec_load(x + 2 * v * padded + j), x_im = vec_load(x + (2 * v + 1) * padded + j);
            sums[v][0] += re * x_re;
            sums[v][1] += im * x_im;
            sums[v][2] += re * x_im;
            sums[v][3] += im * x_re;
        }
    }
    UNROLL for (int v = 0; v < vectors; v++) y[v * leading] =
        CMPLX(vec_sum(sums[v][0] - sums[v][1]), vec_sum(sums[v][2] + sums[v][3]));
}

static void multiply(const near_matrix *near, local_index c, int vectors, const double complex *x, void *work,
                     double complex *y) {
    const cell *target = &near->layout->cells[c];
    const size_t padded = near->blocks[c].padded, leading = near->layout->owned;
    real *gathered = work;
    if (vectors == 1)
        gather(near, c, x, 1, gathered);
    else
        for (int v = 0; v < vectors; v++) gather(near, c, x + v, vectors, gathered + 2 * v * padded);

    const real *row = (const real *)(near->values + near->blocks[c].start);
    for (local_index i = target->first; i < target->first + target->count; i++, row += 2 * padded) {
        int v = 0;
        for (; v + TILE_VECTORS <= vectors; v += TILE_VECTORS)
            multiply_row(row, padded, gathered + 2 * v * padded, TILE_VECTORS, y + v * leading + i, leading);
        if (vectors - v == 2)
            multiply_row(row, padded, gathered + 2 * v * padded, 2, y + v * leading + i, leading);
        if (vectors - v == 1)
            multiply_row(row, padded, gathered + 2 * v * padded, 1, y + v * leading + i, leading);
    }
}

const near_loops SIMD_NAME(near_loops) = {LANES, multiply};
