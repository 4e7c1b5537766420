/* The two products with a leaf's table of samples, in which P2M and L2P spend most of their time. For
   p2m_l2p.simd.c. */
#ifndef OPERATOR_LEAVES_TABLE_PRODUCTS_H
#define OPERATOR_LEAVES_TABLE_PRODUCTS_H

#include "base/simd_math.h"
#include "operator/leaves/tables.h"

/* A current and its charge, or the potentials that they test. */
typedef real quad __attribute__((vector_size(LINK_REALS * sizeof(real))));

/* What goes into a sample or comes out of it (leaves/coupling.h). */
typedef struct sample_loads {
    quad parts[MOST_LOADS][2]; /* real and imaginary */
} sample_loads;

enum { SAMPLE_LOAD_REALS = sizeof(sample_loads) / sizeof(real) };

/* The real and imaginary rows of three components, and of one. */
enum { VECTOR_ROWS = 6, SCALAR_ROWS = 2 };

typedef struct table_view {
    const char *samples;
    local_index sample_count;
    int moments, stride; /* in a sample, and reals from one row of moments to the next */
    bool is_short;
    const real *steps; /* of a short table */
    real *rows;        /* workspace: VECTOR_ROWS rows like those of the moments */
} table_view;

INLINE size_t number_bytes(bool is_short) {
    return is_short ? sizeof(int16_t) : sizeof(real);
}

/* In steps. Lanes past the end of a row hold whatever follows it. */
INLINE vec load_numbers(const char *from, bool is_short) {
    if (!is_short) return vec_load((const real *)from);
#if REAL_BYTES == 4 && NATIVE_WIDTH == 512
    return _mm512_cvtepi32_ps(_mm512_cvtepi16_epi32(_mm256_loadu_si256((const void *)from)));
#elif REAL_BYTES == 4 && NATIVE_WIDTH == 256
    return _mm256_cvtepi32_ps(_mm256_cvtepi16_epi32(_mm_loadu_si128((const void *)from)));
#else
    int16_t __attribute__((vector_size(LANES * sizeof(int16_t)))) numbers;
    memcpy(&numbers, from, sizeof numbers);
    return __builtin_convertvector(__builtin_convertvector(numbers, vec_bits), vec);
#endif
}

INLINE vec first_lanes(vec v, int count) {
    vec lanes;
    UNROLL for (int lane = 0; lane < LANES; lane++) lanes[lane] = (real)lane;
    return vec_select(lanes < (real)count, v, (vec){0});
}

/* Some rows [component][part] of moments or locals, and the place of the first in sample 0's load. */
typedef struct row_set {
    real *rows;
    real *loads;
    int moments;
} row_set;

/* Adds the moments from `a` on, `width` vectors of them. Each step also asks for a part of the next table. */
INLINE void add_tile(const table_view *at, row_set set, int rows, bool is_short, int a, int width) {
    const size_t row_bytes = at->moments * number_bytes(is_short),
                 vector_bytes = LANES * number_bytes(is_short);
    const char *sample = at->samples + a * number_bytes(is_short);
    const char *ahead = at->samples + at->sample_count * (row_bytes + a * number_bytes(is_short));
    vec sums[VECTOR_ROWS][2];
    UNROLL for (int r = 0; r < rows; r++) sums[r][0] = sums[r][1] = (vec){0};
    for (const real *load = set.loads; load < set.loads + at->sample_count * SAMPLE_LOAD_REALS;
         load += SAMPLE_LOAD_REALS) {
        vec numbers[2];
        __builtin_prefetch(ahead);
        UNROLL for (int w = 0; w < width; w++) numbers[w] = load_numbers(sample + w * vector_bytes, is_short);
        UNROLL for (int r = 0; r < rows; r++) {
            UNROLL for (int w = 0; w < width; w++) sums[r][w] +=
                load[r % 2 * LINK_REALS + r / 2] * numbers[w];
        }
        sample += row_bytes;
        ahead += width * vector_bytes;
    }
    UNROLL for (int r = 0; r < rows; r++) {
        UNROLL for (int w = 0; w < width; w++) {
            real *to = set.rows + r * at->stride + a + w * LANES;
            const vec sum = is_short ? sums[r][w] * vec_load(at->steps + a + w * LANES) : sums[r][w];
            vec_store(to, vec_load(to) + first_lanes(sum, set.moments - a - w * LANES));
        }
    }
}

INLINE void add_tiles(const table_view *at, row_set set, int rows, bool is_short) {
    int a = 0;
    for (; a + LANES < set.moments; a += 2 * LANES) add_tile(at, set, rows, is_short, a, 2);
    if (a < set.moments) add_tile(at, set, rows, is_short, a, 1);
}

/* rows += loads^T samples */
static inline void add_moments(const table_view *at, row_set set, int rows) {
    if (REAL_BYTES == 4 && at->is_short)
        rows == VECTOR_ROWS ? add_tiles(at, set, VECTOR_ROWS, true) : add_tiles(at, set, SCALAR_ROWS, true);
    else
        rows == VECTOR_ROWS ? add_tiles(at, set, VECTOR_ROWS, false) : add_tiles(at, set, SCALAR_ROWS, false);
}

/* The sums of the lanes of three vectors, and a zero. */
INLINE void store_sums(vec x, vec y, vec z, quad *to) {
#if LANES < 4
    *to = (quad){vec_sum(x), vec_sum(y), vec_sum(z), 0};
#else
    quad p[3][LANES / LINK_REALS];
    memcpy(p[0], &x, sizeof x);
    memcpy(p[1], &y, sizeof y);
    memcpy(p[2], &z, sizeof z);
    quad a = p[0][0], b = p[1][0], c = p[2][0];
    UNROLL for (int i = 1; i < LANES / LINK_REALS; i++) a += p[0][i], b += p[1][i], c += p[2][i];
    const quad ab = (quad){a[0], b[0], a[1], b[1]} + (quad){a[2], b[2], a[3], b[3]};
    const quad cc = c + (quad){c[2], c[3], c[0], c[1]};
    *to = ((quad){ab[0], ab[1], cc[0], cc[0]} + (quad){ab[2], ab[3], cc[1], cc[1]}) * (quad){1, 1, 1, 0};
#endif
}

INLINE void add_products(const table_view *at, const real *locals, int rows, vec first, vec second,
                         vec sums[VECTOR_ROWS][2]) {
    UNROLL for (int r = 0; r < rows; r++) {
        const vec local = vec_load(locals + r * at->stride);
        sums[r][0] += local * first;
        sums[r][1] += local * second;
    }
}

/* Two samples from `s` on; the last of an odd number is done twice. */
INLINE void evaluate_pair(const table_view *at, row_set set, int rows, bool is_short, local_index s) {
    const size_t bytes = number_bytes(is_short), row_bytes = at->moments * bytes;
    const char *first = at->samples + s * row_bytes, *second = first + (s + 1 < at->sample_count) * row_bytes;
    const char *ahead = first + at->sample_count * row_bytes;
    vec sums[VECTOR_ROWS][2];
    UNROLL for (int r = 0; r < rows; r++) sums[r][0] = sums[r][1] = (vec){0};
    int a = 0;
    for (; a + LANES <= set.moments; a += LANES) {
        __builtin_prefetch(ahead + 2 * a * bytes);
        add_products(at, set.rows + a, rows, load_numbers(first + a * bytes, is_short),
                     load_numbers(second + a * bytes, is_short), sums);
    }
    if (a < set.moments)
        add_products(at, set.rows + a, rows,
                     first_lanes(load_numbers(first + a * bytes, is_short), set.moments - a),
                     first_lanes(load_numbers(second + a * bytes, is_short), set.moments - a), sums);
    UNROLL for (int i = 0; i < 4; i++) {
        const int which = i / 2, part = i % 2;
        real *load = set.loads + (s + which) * SAMPLE_LOAD_REALS + part * LINK_REALS;
        if (rows == VECTOR_ROWS)
            store_sums(sums[part][which], sums[2 + part][which], sums[4 + part][which], (quad *)load);
        else
            *load = vec_sum(sums[part][which]);
    }
}

INLINE void evaluate_pairs(const table_view *at, row_set set, int rows, bool is_short) {
    for (local_index s = 0; s < at->sample_count; s += 2) evaluate_pair(at, set, rows, is_short, s);
}

/* The rows times the steps, in the workspace. */
INLINE row_set in_steps(const table_view *at, row_set set, int rows) {
    for (int r = 0; r < rows * at->stride; r += at->stride)
        for (int a = 0; a < set.moments; a += LANES)
            vec_store(at->rows + r + a, vec_load(set.rows + r + a) * vec_load(at->steps + a));
    set.rows = at->rows;
    return set;
}

/* loads = samples rows^T */
static inline void evaluate_locals(const table_view *at, row_set set, int rows) {
    if (at->is_short) set = in_steps(at, set, rows);
    if (REAL_BYTES == 4 && at->is_short)
        rows == VECTOR_ROWS ? evaluate_pairs(at, set, VECTOR_ROWS, true)
                            : evaluate_pairs(at, set, SCALAR_ROWS, true);
    else
        rows == VECTOR_ROWS ? evaluate_pairs(at, set, VECTOR_ROWS, false)
                            : evaluate_pairs(at, set, SCALAR_ROWS, false);
}

#endif
