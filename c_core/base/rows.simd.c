#include "base/rows.h"
#include "base/simd.h"

#include <float.h>

/* The shapes of tiles, in rows by vectors, whose sums fit the 16 registers of AVX2 beside their factors. */
enum { TILE_ROWS = 6, NARROW_ROWS = 8, WIDE_ROWS = 4, MOST_VECTORS = 3 };

typedef struct product {
    const real *matrix;
    int depth, width;
    bool add;
} product;

/* `rows` rows by `vectors` vectors of columns, held in registers. */
INLINE void tile(const product *p, real *const *to, const real *const *from, int column, int rows,
                 int vectors) {
    vec sums[NARROW_ROWS][MOST_VECTORS];
    UNROLL for (int i = 0; i < rows; i++) {
        UNROLL for (int v = 0; v < vectors; v++) sums[i][v] = (vec){0};
    }
    const real *line = p->matrix + column;
    for (int k = 0; k < p->depth; k++, line += p->width) {
        UNROLL for (int i = 0; i < rows; i++) {
            UNROLL for (int v = 0; v < vectors; v++) sums[i][v] += from[i][k] * vec_load(line + v * LANES);
        }
    }
    const bool add = p->add;
    UNROLL for (int i = 0; i < rows; i++) {
        real *out = to[i] + column;
        UNROLL for (int v = 0; v < vectors; v++) {
            vec_store(out + v * LANES, add ? vec_load(out + v * LANES) + sums[i][v] : sums[i][v]);
        }
    }
}

/* Columns go in twos, or in threes where that leaves none alone. */
INLINE void band(const product *p, real *const *to, const real *const *from, int rows) {
    int column = 0;
    if (rows <= WIDE_ROWS)
        for (; column + 3 * LANES <= p->width && column + 4 * LANES != p->width; column += 3 * LANES)
            tile(p, to, from, column, rows, 3);
    for (; column + 2 * LANES <= p->width; column += 2 * LANES) tile(p, to, from, column, rows, 2);
    if (column < p->width) tile(p, to, from, column, rows, 1);
}

static void multiply(void *const *to_rows, const void *const *from_rows, int count, const void *matrix,
                     int depth, int width, bool add) {
    const product p = {matrix, depth, width, add};
    real *const *to = (real *const *)to_rows;
    const real *const *from = (const real *const *)from_rows;
    int i = 0;
    if (width == LANES)
        for (; i + NARROW_ROWS <= count; i += NARROW_ROWS) tile(&p, to + i, from + i, 0, NARROW_ROWS, 1);
    if (width % (2 * LANES) == 0)
        for (; i + TILE_ROWS <= count; i += TILE_ROWS) band(&p, to + i, from + i, TILE_ROWS);
    for (; i + WIDE_ROWS <= count; i += WIDE_ROWS) band(&p, to + i, from + i, WIDE_ROWS);
    if (i + 2 <= count) band(&p, to + i, from + i, 2);
    if ((count - i) % 2) band(&p, to + count - 1, from + count - 1, 1);
}

static void add(void *to, const void *from, size_t count) {
    real *restrict sum = to;
    const real *restrict term = from;
    for (size_t i = 0; i < count; i++) sum[i] += term[i];
}

static void add_turned(void *to, const void *from, size_t count) {
    real *restrict sum = to;
    const real *restrict term = from;
    for (size_t i = 0; i < 2 * count; i += 2) {
        sum[i] -= term[i + 1];
        sum[i + 1] += term[i];
    }
}

/* A row that is not finite gets a step that is not. */
static float shorten(int16_t *restrict to, const void *from, size_t length) {
    const real *restrict row = from;
    const real offset = (real)0.5 - INT16_MIN; /* makes truncation round */
    real largest = FLT_MIN * INT16_MAX, check = 0;
    int exponent = 0;
#pragma omp simd reduction(max : largest) reduction(+ : check)
    for (size_t i = 0; i < length; i++) {
        largest = MAX(largest, MAX(row[i], -row[i]));
        check += 0 * row[i];
    }
    if (check != 0) return NAN;
    (void)frexp(largest / (INT16_MAX + 0.25), &exponent);
    const real inverse = (real)ldexp(1, -exponent);
    for (size_t i = 0; i < length; i++) to[i] = (int16_t)((int32_t)(row[i] * inverse + offset) + INT16_MIN);
    return (float)(1 / inverse);
}

/* Rows mostly come from memory, which is asked for this far ahead. Chosen. */
enum { PREFETCH_NUMBERS = 1024, LINE_NUMBERS = 32 };

static void widen(void *to, const int16_t *restrict from, const float *steps, int count, size_t length) {
    real *restrict row = to;
    for (int r = 0; r < count; r++, row += length, from += length) {
        const real step = steps[r];
        for (size_t i = 0; i < length; i += LINE_NUMBERS) __builtin_prefetch(from + PREFETCH_NUMBERS + i);
        for (size_t i = 0; i < length; i++) row[i] = step * (real)from[i];
    }
}

const row_loops SIMD_NAME(row_loops) = {LANES, multiply, add, add_turned, shorten, widen};
