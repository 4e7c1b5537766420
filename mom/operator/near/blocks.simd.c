/* The rows of the near blocks (near/storage.h) in and out of their stored forms, and products with them. */
#include "base/simd.h"
#include "operator/near/storage.h"

#include <float.h>

/* How far ahead the matrix is asked for, to hide the latency of memory. Chosen, not fitted; the line "near"
   of bench_operator_speed shows the effect. */
enum { PREFETCH_BYTES = 2048 };

/* Short rows belong to single precision, and in double these only keep the source the same. */
typedef int32_t words __attribute__((vector_size(LANES * sizeof(int32_t)), aligned(sizeof(int32_t))));
typedef uint32_t bits __attribute__((vector_size(LANES * sizeof(int32_t))));
enum { HALF_WORD = 1 << 16 };

/* The entries from column j on. */
INLINE void load_entries(near_row row, bool is_short, size_t j, vec *re, vec *im) {
    if (!is_short) {
        *re = vec_load((const real *)row.numbers + j);
        *im = vec_load((const real *)row.numbers + row.padded + j);
        return;
    }
    const words word = *(const words *)((const int32_t *)row.numbers + j);
    const real step = row.steps[j / STEP_COLUMNS];
    *re = step * __builtin_convertvector(word, vec);
    *im = step * __builtin_convertvector((words)((bits)word * HALF_WORD), vec);
}

/* To the nearest integer, for up to 2^15. */
INLINE words rounded(vec x) {
    return __builtin_convertvector(x + ((real)(HALF_WORD + 1) / 2), words) - HALF_WORD / 2;
}

/* The real part is read together with the imaginary one below it, so it is rounded to suit that. Entries
   that are not finite get a step that is not. */
static void store_short(near_row row, size_t first, const real *re, const real *im) {
    real largest = 0, check = 0;
#pragma omp simd reduction(max : largest) reduction(+ : check)
    for (size_t j = first; j < first + STEP_COLUMNS; j++) {
        largest = MAX(largest, MAX(MAX(re[j], -re[j]), MAX(im[j], -im[j])));
        check += 0 * re[j] + 0 * im[j];
    }
    const float step = MAX((float)largest / ((float)(INT16_MAX - 2) * HALF_WORD), FLT_MIN);
    const real inverse = 1 / (step * HALF_WORD);
    row.steps[first / STEP_COLUMNS] = check == 0 ? step : NAN;
    for (size_t j = first; check == 0 && j < first + STEP_COLUMNS; j += LANES) {
        const words low = rounded(inverse * vec_load(im + j)) & (HALF_WORD - 1);
        const words high =
            rounded(inverse * vec_load(re + j) - __builtin_convertvector(low, vec) / HALF_WORD);
        *(words *)((int32_t *)row.numbers + j) = high * HALF_WORD + low;
    }
}

static void store_row(near_row row, const void *parts) {
    if (!row.steps) memcpy(row.numbers, parts, 2 * row.padded * sizeof(real));
    for (size_t j = 0; row.steps && j < row.padded; j += STEP_COLUMNS)
        store_short(row, j, parts, (const real *)parts + row.padded);
}

INLINE void fetch_ahead(near_row row, bool is_short, size_t j) {
    const size_t column_bytes = is_short ? sizeof(int32_t) : 2 * sizeof(real);
    const char *ahead = (const char *)row.numbers + (is_short ? j : row.padded / 2 + j) * column_bytes;
    UNROLL for (size_t line = 0; line < LANES * column_bytes; line += 64)
        __builtin_prefetch(ahead + PREFETCH_BYTES + line);
}

static const void *read_row(near_row row, void *parts) {
    if (!row.steps) return row.numbers;
    __builtin_prefetch(row.steps + PREFETCH_BYTES / 64);
    for (size_t j = 0; j < row.padded; j += LANES) {
        vec re, im;
        fetch_ahead(row, true, j);
        load_entries(row, true, j, &re, &im);
        vec_store((real *)parts + j, re);
        vec_store((real *)parts + row.padded + j, im);
    }
    return parts;
}

/* Lays out one vector's entries for the columns of cell c like a row of its block. */
INLINE void gather(const near_matrix *near, local_index c, const double complex *x, size_t step,
                   real *restrict re) {
    const layout *l = near->layout;
    const near_block *block = &near->blocks[c];
    real *restrict im = re + block->padded;
    size_t at = 0;
    memset(re + block->padded - STEP_COLUMNS, 0, STEP_COLUMNS * sizeof *re);
    memset(im + block->padded - STEP_COLUMNS, 0, STEP_COLUMNS * sizeof *im);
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

INLINE void multiply_row(near_row row, bool is_short, const real *x, int vectors, double complex *y,
                         size_t leading) {
    vec sums[FEW_VECTORS][4], re, im;
    UNROLL for (int v = 0; v < vectors; v++) sums[v][0] = sums[v][1] = sums[v][2] = sums[v][3] = (vec){0};
    if (is_short) __builtin_prefetch(row.steps + PREFETCH_BYTES / 64);
    for (size_t j = 0; j < row.padded; j += LANES) {
        fetch_ahead(row, is_short, j);
        load_entries(row, is_short, j, &re, &im);
        UNROLL for (int v = 0; v < vectors; v++) {
            const vec x_re = vec_load(x + 2 * v * row.padded + j),
                      x_im = vec_load(x + (2 * v + 1) * row.padded + j);
            sums[v][0] += re * x_re;
            sums[v][1] += im * x_im;
            sums[v][2] += re * x_im;
            sums[v][3] += im * x_re;
        }
    }
    UNROLL for (int v = 0; v < vectors; v++) y[v * leading] =
        CMPLX(vec_sum(sums[v][0] - sums[v][1]), vec_sum(sums[v][2] + sums[v][3]));
}

/* With the lanes across the columns. */
INLINE void multiply_few(const near_matrix *near, local_index c, int vectors, const double complex *x,
                         real *gathered, double complex *y) {
    const cell *target = &near->layout->cells[c];
    const size_t padded = near->blocks[c].padded, leading = near->layout->owned;
    for (int v = 0; v < vectors; v++) gather(near, c, x + v, vectors, gathered + 2 * v * padded);
    for (local_index i = target->first; i < target->first + target->count; i++) {
        const near_row row = block_row(near, c, i);
        if (REAL_BYTES == 4 && row.steps)
            multiply_row(row, true, gathered, vectors, y + i, leading);
        else
            multiply_row(row, false, gathered, vectors, y + i, leading);
    }
}

/* gathered[column][width] = the real and imaginary parts of each vector. Returns the width. */
static size_t gather_all(const near_matrix *near, local_index c, size_t vectors, const double complex *x,
                         real *restrict gathered) {
    const layout *l = near->layout;
    const size_t parts = 2 * vectors, width = round_up(parts, LANES);
    for (size_t n = l->near_first[c]; n < l->near_first[c + 1]; n++) {
        const cell *source = &l->cells[l->near[n]];
        const double *from = (const double *)(x + source->first * vectors);
        const size_t runs = parts == width ? 1 : source->count, length = parts * source->count / runs;
        for (size_t run = 0; run < runs; run++) {
            if (parts < width) vec_store(gathered + (run + 1) * width - LANES, (vec){0});
            for (size_t i = 0; i < length; i++) gathered[run * width + i] = (real)from[run * parts + i];
        }
        gathered += width * source->count;
    }
    return width;
}

/* With the lanes across the vectors, as a matrix product of the rows' real and imaginary parts. */
static void multiply_many(const near_matrix *near, local_index c, int vectors, const double complex *x,
                          real *gathered, double complex *y) {
    const cell *target = &near->layout->cells[c];
    const size_t padded = near->blocks[c].padded, leading = near->layout->owned;
    const size_t width = gather_all(near, c, vectors, x, gathered);
    real *parts = gathered + width * padded, *sums = parts + 2 * ROWS_AT_ONCE * padded;
    for (local_index first = target->first; first < target->first + target->count; first += ROWS_AT_ONCE) {
        const size_t rows = MIN(ROWS_AT_ONCE, target->first + target->count - first);
        const void *from[2 * ROWS_AT_ONCE];
        void *to[2 * ROWS_AT_ONCE];
        for (size_t r = 0; r < 2 * rows; r++) {
            from[r] = r % 2 ? (const real *)from[r - 1] + padded
                            : read_row(block_row(near, c, first + (local_index)(r / 2)), parts + r * padded);
            to[r] = sums + r * width;
        }
        SIMD_NAME(row_loops).multiply(to, from, 2 * (int)rows, gathered, near->blocks[c].columns, (int)width,
                                      false);
        for (size_t r = 0; r < rows; r++)
            for (size_t v = 0; v < (size_t)vectors; v++) {
                const real *by_real = sums + 2 * r * width + 2 * v, *by_imaginary = by_real + width;
                y[v * leading + first + r] =
                    CMPLX(by_real[0] - by_imaginary[1], by_real[1] + by_imaginary[0]);
            }
    }
}

static void multiply(const near_matrix *near, local_index c, int vectors, const double complex *x, void *work,
                     double complex *y) {
    if (vectors == 1)
        multiply_few(near, c, 1, x, work, y);
    else if (vectors == FEW_VECTORS)
        multiply_few(near, c, FEW_VECTORS, x, work, y);
    else
        multiply_many(near, c, vectors, x, work, y);
}

const near_loops SIMD_NAME(near_loops) = {store_row, read_row, multiply};
