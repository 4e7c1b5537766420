/* Making the rows of a mode table (leaves/tables.h), and P2M and L2P with them. */
#include "ace/moments.h"
#include "base/simd.h"
#include "operator/leaves/tables.h"

#include <float.h>
#include <omp.h>

#if defined(__AVX2__)
#include <immintrin.h>
#endif

/* One mode of each class. It goes by address, since it may be wider than a register. */
typedef real octet __attribute__((vector_size(PARITIES * sizeof(real)), aligned(sizeof(real))));

/* Octets whose sums fill three quarters of the registers. */
enum {
    TILE_OCTETS = VECTOR_BYTES >= PARITIES * REAL_BYTES       ? 6
                  : 2 * VECTOR_BYTES >= PARITIES * REAL_BYTES ? 3
                                                              : 1
};

/* How much of the next table is asked for, to hide the latency of memory. Chosen; the line "leaves" of
   bench_operator_speed shows the effect. */
enum { PREFETCH_BYTES = 16384 };

INLINE void load_octet(const char *rows, size_t i, bool is_short, octet *to) {
    if (!is_short) {
        *to = ((const octet *)rows)[i];
        return;
    }
#if REAL_BYTES == 4 && defined(__AVX2__)
    *to = _mm256_cvtepi32_ps(_mm256_cvtepi16_epi32(_mm_loadu_si128((const __m128i *)rows + i)));
#else
    for (size_t lane = 0; lane < PARITIES; lane++) (*to)[lane] = ((const int16_t *)rows)[PARITIES * i + lane];
#endif
}

/* ---- Set-up ---- */

static size_t row_work_bytes(const leaves *l, int mode_stride) {
    return (3 * MOST_MODE_ROWS * (size_t)l->widest_stride + PARITIES * (size_t)mode_stride) * sizeof(real);
}

/* moments[component] += weight link[component] sample, for a piece's links. */
static void add_piece(const real *links, real weight, const real *samples, const leaf *g, real *moments) {
    const int terms = moment_count(g->order);
    for (int a = 0; a < terms; a += LANES) {
        UNROLL for (int c = 0; c < 3; c++) {
            vec sum = vec_load(moments + c * g->stride + a);
            UNROLL for (int s = 0; s < PIECE_SAMPLES; s++) sum +=
                weight * links[s * LINK_REALS + c] * vec_load(samples + s * terms + a);
            vec_store(moments + c * g->stride + a, sum);
        }
    }
}

/* Sets modes[class][stride]. */
static void project(const leaves *l, const leaf *g, bool is_curl, const real *moments, real *modes) {
    const int terms = moment_count(g->order), used = moment_count(g->order - is_curl),
              stride = g->modes->stride;
    const real *weights = is_curl ? g->modes->of_curl : g->modes->of_current;
    for (int first = 0; first < g->modes->depth; first += LANES) {
        vec sums[PARITIES] = {{0}};
        UNROLL for (int parity = 0; parity < PARITIES; parity++) for (const int *a = l->by_parity[parity];
                                                                      *a < used; a++) {
            UNROLL for (int c = 0; c < 3; c++) sums[parity ^ 1 << c] +=
                moments[c * g->stride + *a] * vec_load(weights + (c * terms + *a) * stride + first);
        }
        UNROLL for (int parity = 0; parity < PARITIES; parity++)
            vec_store(modes + (is_curl ? PARITIES - 1 - parity : parity) * stride + first, sums[parity]);
    }
}

/* Returns the step of a short row, or 1. */
static real store_row(const real *modes, const mode_basis *basis, bool is_short, char *row) {
    const real offset = (real)0.5 - INT16_MIN; /* makes truncation round */
    real largest = FLT_MIN * INT16_MAX;
    for (int parity = 0; parity < PARITIES; parity++)
#pragma omp simd reduction(max : largest)
        for (int m = parity * basis->stride; m < parity * basis->stride + basis->depth; m++)
            largest = MAX(largest, MAX(modes[m], -modes[m]));
    const real inverse = (INT16_MAX - 1) / largest;
    for (int m = 0; m < basis->depth; m++) {
        UNROLL for (int parity = 0; parity < PARITIES; parity++) {
            const real value = modes[parity * basis->stride + m];
            if (is_short)
                ((int16_t *)row)[m * PARITIES + parity] =
                    (int16_t)((int32_t)(value * inverse + offset) + INT16_MIN);
            else
                ((real *)row)[m * PARITIES + parity] = value;
        }
    }
    return is_short ? largest / (INT16_MAX - 1) : 1;
}

/* Term 0 of the test side is the source side's, but for its factor. The others go into the curl rows. */
static void add_function(const leaves *l, const leaf *g, size_t function, const real *samples,
                         real *moments) {
    const coupling_side *test = &l->coupling.sides[TEST_SIDE];
    for (size_t p = function * l->pieces_each; p < (function + 1) * l->pieces_each; p++) {
        const real *own = samples + (size_t)l->pieces[p].sample * moment_count(g->order);
        const size_t link = p * PIECE_SAMPLES * LINK_REALS;
        add_piece((const real *)l->links + link, 1, own, g, moments);
        for (int t = 1; t < test->term_count; t++)
            for (int row = 1; row < l->mode_rows; row++) {
                const size_t entry = (size_t)l->pieces[p].weights * test->term_count + t;
                const real weight =
                    ((const real *)l->weights[TEST_SIDE])[(2 * entry + l->curl_parts[row]) * LINK_REALS];
                add_piece((const real *)(test->terms[t].is_rotated ? l->rotated : l->links) + link, weight,
                          own, g, moments + 3 * row * g->stride);
            }
    }
}

static void make_rows(const leaves *l, local_index number, const void *samples, void *work) {
    const leaf *g = &l->plan->leaves[number];
    const mode_table table = mode_table_at(l, number);
    real *moments = work, *modes = moments + 3 * MOST_MODE_ROWS * g->stride;
    for (local_index i = 0; i < g->count; i++) {
        const size_t function = (size_t)g->first + i;
        const size_t entry =
            (size_t)l->pieces[function * l->pieces_each].weights * l->coupling.sides[TEST_SIDE].term_count;
        const real *weight = (const real *)l->weights[TEST_SIDE] + 2 * entry * LINK_REALS;
        memset(moments, 0, sizeof(real) * 3 * l->mode_rows * g->stride);
        add_function(l, g, function, samples, moments);
        for (int row = 0; row < l->mode_rows; row++) {
            const size_t at = (size_t)row * g->count + i;
            project(l, g, row > 0, moments + 3 * row * g->stride, modes);
            const real step = store_row(modes, g->modes, table.is_short, table.rows + at * table.row_bytes);
            real *factor = (real *)table.factors[TEST_SIDE] + 2 * at;
            for (int part = 0; part < 2; part++)
                factor[part] =
                    step * (row == 0 ? weight[part * LINK_REALS] : (real)(part == l->curl_parts[row]));
            if (row == 0) ((real *)table.factors[SOURCE_SIDE])[2 * i] = step;
        }
    }
}

/* ---- A product ---- */

/* One side of a product at one leaf. */
typedef struct mode_end {
    const char *rows;
    const real *factors;
    size_t depth, count, kinds; /* it has `count` rows of each kind */
    bool is_short;
    real *work; /* a complex number for each row */
} mode_end;

/* A short table is widened once for several vectors. */
static size_t work_bytes(const leaves *l) {
    return (l->most_mode_numbers + 2 * (size_t)l->most_mode_rows) * sizeof(real);
}

static mode_end end_of(const leaf_job *job, local_index number, int side) {
    const leaves *l = job->leaves;
    const leaf *g = &l->plan->leaves[number];
    const mode_table table = mode_table_at(l, number);
    real *work = (real *)(l->work + l->work_bytes * omp_get_thread_num());
    const size_t kinds = side == TEST_SIDE ? l->mode_rows : 1;
    mode_end at = {table.rows,     table.factors[side],        g->modes->depth, g->count, kinds,
                   table.is_short, work + l->most_mode_numbers};
    if (job->vectors == 1 || !table.is_short) return at;
    for (size_t i = 0; i < at.kinds * at.count * at.depth; i++)
        load_octet(table.rows, i, true, (octet *)work + i);
    at.rows = (const char *)work;
    at.is_short = false;
    return at;
}

/* The next leaf's table follows this one's. */
static void prefetch_next(const leaves *l, local_index number, int side) {
    if (number + 1 == l->plan->leaf_count || !l->plan->leaves[number + 1].modes) return;
    const mode_table next = mode_table_at(l, number + 1);
    const size_t rows = (size_t)l->plan->leaves[number + 1].count * (side == TEST_SIDE ? l->mode_rows : 1);
    const char *end = next.rows + MIN(rows * next.row_bytes, PREFETCH_BYTES);
    for (const char *line = next.factors[SOURCE_SIDE]; line < end; line += 64) __builtin_prefetch(line, 0, 2);
}

INLINE void add_tile(const mode_end *at, bool is_short, size_t first, size_t width, octet *amplitudes) {
    octet sums[TILE_OCTETS][2], row;
    UNROLL for (size_t m = 0; m < 2 * width; m++) sums[m / 2][m % 2] = amplitudes[2 * first + m];
    for (size_t r = 0; r < at->kinds * at->count; r++) {
        UNROLL for (size_t m = 0; m < width; m++) {
            load_octet(at->rows, r * at->depth + first + m, is_short, &row);
            sums[m][0] += at->work[2 * r] * row;
            sums[m][1] += at->work[2 * r + 1] * row;
        }
    }
    UNROLL for (size_t m = 0; m < 2 * width; m++) amplitudes[2 * first + m] = sums[m / 2][m % 2];
}

INLINE void add_tiles(const mode_end *at, bool is_short, octet *amplitudes) {
    size_t first = 0;
    UNROLL for (size_t width = TILE_OCTETS; width > 0; width--) for (; first + width <= at->depth;
                                                                     first += width)
        add_tile(at, is_short, first, width, amplitudes);
}

static void p2m(const leaf_job *job, local_index g, void *amplitudes) {
    const int side = job->transposed ? TEST_SIDE : SOURCE_SIDE;
    const mode_end at = end_of(job, g, side);
    const engine_plan *plan = job->leaves->plan;
    prefetch_next(job->leaves, g, side);
    for (size_t v = 0; v < (size_t)job->vectors; v++) {
        const double complex *x = job->x + v * plan->layout->owned + plan->leaves[g].first;
        for (size_t kind = 0, r = 0; kind < at.kinds; kind++)
            for (size_t i = 0; i < at.count; i++, r += 2) {
                const real re = (real)creal(x[i]), im = (real)cimag(x[i]);
                at.work[r] = at.factors[r] * re - at.factors[r + 1] * im;
                at.work[r + 1] = at.factors[r] * im + at.factors[r + 1] * re;
            }
        octet *own = (octet *)amplitudes + 2 * v * at.depth;
        REAL_BYTES == 4 && at.is_short ? add_tiles(&at, true, own) : add_tiles(&at, false, own);
    }
}

/* to[0 .. 3] = the sums of the lanes of four octets. */
INLINE void sum_lanes(const octet *sums, real *to) {
#if REAL_BYTES == 4 && defined(__AVX2__)
    const __m256 halves = _mm256_hadd_ps(_mm256_hadd_ps(sums[0], sums[1]), _mm256_hadd_ps(sums[2], sums[3]));
    _mm_storeu_ps(to, _mm256_castps256_ps128(halves) + _mm256_extractf128_ps(halves, 1));
#else
    UNROLL for (int i = 0; i < 4; i++) to[i] = ((sums[i][0] + sums[i][4]) + (sums[i][1] + sums[i][5])) +
                                               ((sums[i][2] + sums[i][6]) + (sums[i][3] + sums[i][7]));
#endif
}

/* `height` rows from `first` on, which is even; past the last row, that is done again. */
INLINE void evaluate_tile(const mode_end *at, bool is_short, size_t first, size_t height,
                          const octet *amplitudes) {
    octet sums[2 * (TILE_OCTETS + 1)], row;
    size_t starts[TILE_OCTETS + 1];
    UNROLL for (size_t r = 0; r < height; r++) {
        starts[r] = MIN(first + r, at->kinds * at->count - 1) * at->depth;
        sums[2 * r] = sums[2 * r + 1] = (octet){0};
    }
    for (size_t m = 0; m < at->depth; m++) {
        UNROLL for (size_t r = 0; r < height; r++) {
            load_octet(at->rows, starts[r] + m, is_short, &row);
            sums[2 * r] += row * amplitudes[2 * m];
            sums[2 * r + 1] += row * amplitudes[2 * m + 1];
        }
    }
    UNROLL for (size_t r = 0; r < height; r += 2) sum_lanes(sums + 2 * r, at->work + 2 * (first + r));
}

INLINE void evaluate_tiles(const mode_end *at, bool is_short, const octet *amplitudes) {
    const size_t rows = at->kinds * at->count, height = TILE_OCTETS >= 4 ? 4 : 2;
    size_t first = 0;
    for (; first + height <= rows + 1; first += height)
        evaluate_tile(at, is_short, first, height, amplitudes);
    if (first < rows) evaluate_tile(at, is_short, first, 2, amplitudes);
}

static void l2p(const leaf_job *job, local_index g, const void *amplitudes) {
    const int side = job->transposed ? SOURCE_SIDE : TEST_SIDE;
    const mode_end at = end_of(job, g, side);
    const engine_plan *plan = job->leaves->plan;
    const double unit = square(job->leaves->unit);
    prefetch_next(job->leaves, g, side);
    for (size_t v = 0; v < (size_t)job->vectors; v++) {
        const octet *own = (const octet *)amplitudes + 2 * v * at.depth;
        double complex *y = job->y + v * plan->layout->owned + plan->leaves[g].first;
        REAL_BYTES == 4 && at.is_short ? evaluate_tiles(&at, true, own) : evaluate_tiles(&at, false, own);
        for (size_t kind = 0, r = 0; kind < at.kinds; kind++)
            for (size_t i = 0; i < at.count; i++, r += 2)
                y[i] += unit * CMPLX(at.factors[r] * at.work[r] - at.factors[r + 1] * at.work[r + 1],
                                     at.factors[r] * at.work[r + 1] + at.factors[r + 1] * at.work[r]);
    }
}

const mode_table_loops SIMD_NAME(mode_table_loops) = {{work_bytes, p2m, l2p}, row_work_bytes, make_rows};
