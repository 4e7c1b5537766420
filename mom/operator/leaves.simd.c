#include "operator/leaves.h"
#include "ace/moments.h"
#include "base/simd_math.h"

#include <omp.h>

/* A current and its charge, or the potentials that they test. */
typedef real quad __attribute__((vector_size(COMPONENTS * sizeof(real))));

/* What goes into a sample or comes out of it, each as a real and an imaginary quad. */
typedef struct sample_load {
    quad plain[2], curl[2];
} sample_load;

enum { CURRENT_ROWS = 6 };

/* One end of a product at one leaf. */
typedef struct leaf_end {
    const leaves *all;
    const leaf *leaf;
    const char *samples;
    local_index sample_count;
    int terms, stride;
    bool weighted, curl, is_short;
    const real *steps; /* of a short table */
    real *rows;        /* workspace: CURRENT_ROWS rows like those of the moments */
    sample_load *loads;
} leaf_end;

static size_t row_room(const leaves *l) {
    return CURRENT_ROWS * (size_t)l->widest_stride;
}

static size_t work_bytes(const leaves *l) {
    return row_room(l) * sizeof(real) + (l->most_samples + (size_t)1) * sizeof(sample_load);
}

static leaf_end leaf_at(const leaf_job *job, local_index g, bool weighted) {
    const leaves *l = job->leaves;
    const sample_table *table = &l->tables[g];
    real *work = (real *)(l->work + l->work_bytes * omp_get_thread_num());
    return (leaf_end){.all = l,
                      .leaf = &l->plan->leaves[g],
                      .samples = l->samples + table->start +
                                 table->is_short * sizeof(float) * l->plan->leaves[g].stride,
                      .sample_count = table->count,
                      .terms = moment_count(l->plan->leaves[g].order),
                      .stride = l->plan->leaves[g].stride,
                      .weighted = weighted,
                      .curl = weighted && l->has_curl,
                      .is_short = table->is_short,
                      .steps = (const real *)(l->samples + table->start),
                      .rows = work,
                      .loads = (sample_load *)(work + row_room(l))};
}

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

/* One piece of one function. */
typedef struct link_view {
    const quad *links, *rotated, *weights;
    sample_load *loads;
} link_view;

INLINE link_view view_of(const leaf_end *at, size_t p) {
    const leaves *l = at->all;
    return (link_view){(const quad *)l->links + p * PIECE_SAMPLES,
                       l->rotated ? (const quad *)l->rotated + p * PIECE_SAMPLES : NULL,
                       (const quad *)l->weights +
                           (at->weighted ? l->pieces[p].weights : 0) * 2 * WEIGHT_FIELDS,
                       at->loads + l->pieces[p].sample};
}

INLINE quad *field_of(sample_load *load, int field) {
    return field == WEIGHT_L ? load->plain : load->curl;
}

/* loads += links weight x */
INLINE void spread(const link_view *view, int field, double complex x) {
    const quad *links = field == WEIGHT_M ? view->rotated : view->links, *weight = view->weights + 2 * field;
    const real x_re = (real)creal(x), x_im = (real)cimag(x);
    const quad re = weight[0] * x_re - weight[1] * x_im, im = weight[0] * x_im + weight[1] * x_re;
    UNROLL for (int s = 0; s < PIECE_SAMPLES; s++) {
        field_of(&view->loads[s], field)[0] += links[s] * re;
        field_of(&view->loads[s], field)[1] += links[s] * im;
    }
}

/* sum += weight links loads */
INLINE void collect(const link_view *view, int field, quad sum[2]) {
    const quad *links = field == WEIGHT_M ? view->rotated : view->links, *weight = view->weights + 2 * field;
    quad re = {0}, im = {0};
    UNROLL for (int s = 0; s < PIECE_SAMPLES; s++) {
        re += links[s] * field_of(&view->loads[s], field)[0];
        im += links[s] * field_of(&view->loads[s], field)[1];
    }
    sum[0] += weight[0] * re - weight[1] * im;
    sum[1] += weight[0] * im + weight[1] * re;
}

static void spread_unknowns(const leaf_end *at, const double complex *x) {
    const size_t each = at->all->pieces_each, first = at->leaf->first;
    memset(at->loads, 0, at->sample_count * sizeof *at->loads);
    for (size_t i = first; i < first + at->leaf->count; i++)
        for (size_t p = i * each; p < (i + 1) * each; p++) {
            const link_view view = view_of(at, p);
            spread(&view, WEIGHT_L, x[i]);
            if (at->curl && at->all->has_k) spread(&view, WEIGHT_K, x[i]);
            if (at->curl && view.rotated) spread(&view, WEIGHT_M, x[i]);
        }
}

static void collect_unknowns(const leaf_end *at, double complex *y) {
    const size_t each = at->all->pieces_each, first = at->leaf->first;
    const double unit = square(at->all->unit);
    for (size_t i = first; i < first + at->leaf->count; i++) {
        quad sum[2] = {{0}, {0}};
        for (size_t p = i * each; p < (i + 1) * each; p++) {
            const link_view view = view_of(at, p);
            collect(&view, WEIGHT_L, sum);
            if (at->curl && at->all->has_k) collect(&view, WEIGHT_K, sum);
            if (at->curl && view.rotated) collect(&view, WEIGHT_M, sum);
        }
        y[i] += unit * CMPLX(sum[0][0] + sum[0][1] + sum[0][2] + sum[0][3],
                             sum[1][0] + sum[1][1] + sum[1][2] + sum[1][3]);
    }
}

/* Some rows [component][part] of moments or locals, and the place of the first in sample 0's load. */
typedef struct row_set {
    real *rows;
    real *loads;
    int terms;
} row_set;

enum { LOAD_REALS = sizeof(sample_load) / sizeof(real) };

/* Adds the terms from `a` on, `width` vectors of them. Each step also asks for a part of the next table. */
INLINE void add_tile(const leaf_end *at, row_set set, int rows, bool is_short, int a, int width) {
    const size_t row_bytes = at->terms * number_bytes(is_short),
                 vector_bytes = LANES * number_bytes(is_short);
    const char *sample = at->samples + a * number_bytes(is_short);
    const char *ahead = at->samples + at->sample_count * (row_bytes + a * number_bytes(is_short));
    vec sums[CURRENT_ROWS][2];
    UNROLL for (int r = 0; r < rows; r++) sums[r][0] = sums[r][1] = (vec){0};
    for (const real *load = set.loads; load < set.loads + at->sample_count * LOAD_REALS; load += LOAD_REALS) {
        vec numbers[2];
        __builtin_prefetch(ahead);
        UNROLL for (int w = 0; w < width; w++) numbers[w] = load_numbers(sample + w * vector_bytes, is_short);
        UNROLL for (int r = 0; r < rows; r++) {
            UNROLL for (int w = 0; w < width; w++) sums[r][w] +=
                load[r % 2 * COMPONENTS + r / 2] * numbers[w];
        }
        sample += row_bytes;
        ahead += width * vector_bytes;
    }
    UNROLL for (int r = 0; r < rows; r++) {
        UNROLL for (int w = 0; w < width; w++) {
            real *to = set.rows + r * at->stride + a + w * LANES;
            const vec sum = is_short ? sums[r][w] * vec_load(at->steps + a + w * LANES) : sums[r][w];
            vec_store(to, vec_load(to) + first_lanes(sum, set.terms - a - w * LANES));
        }
    }
}

INLINE void add_tiles(const leaf_end *at, row_set set, int rows, bool is_short) {
    int a = 0;
    for (; a + LANES < set.terms; a += 2 * LANES) add_tile(at, set, rows, is_short, a, 2);
    if (a < set.terms) add_tile(at, set, rows, is_short, a, 1);
}

/* rows += loads^T samples */
static void add_moments(const leaf_end *at, row_set set, int rows) {
    if (REAL_BYTES == 4 && at->is_short)
        rows == CURRENT_ROWS ? add_tiles(at, set, CURRENT_ROWS, true) : add_tiles(at, set, 2, true);
    else
        rows == CURRENT_ROWS ? add_tiles(at, set, CURRENT_ROWS, false) : add_tiles(at, set, 2, false);
}

/* The sums of the lanes of three vectors, and a zero. */
INLINE void store_sums(vec x, vec y, vec z, quad *to) {
#if LANES < 4
    *to = (quad){vec_sum(x), vec_sum(y), vec_sum(z), 0};
#else
    quad p[3][LANES / COMPONENTS];
    memcpy(p[0], &x, sizeof x);
    memcpy(p[1], &y, sizeof y);
    memcpy(p[2], &z, sizeof z);
    quad a = p[0][0], b = p[1][0], c = p[2][0];
    UNROLL for (int i = 1; i < LANES / COMPONENTS; i++) a += p[0][i], b += p[1][i], c += p[2][i];
    const quad ab = (quad){a[0], b[0], a[1], b[1]} + (quad){a[2], b[2], a[3], b[3]};
    const quad cc = c + (quad){c[2], c[3], c[0], c[1]};
    *to = ((quad){ab[0], ab[1], cc[0], cc[0]} + (quad){ab[2], ab[3], cc[1], cc[1]}) * (quad){1, 1, 1, 0};
#endif
}

INLINE void add_products(const leaf_end *at, const real *locals, int rows, vec first, vec second,
                         vec sums[CURRENT_ROWS][2]) {
    UNROLL for (int r = 0; r < rows; r++) {
        const vec local = vec_load(locals + r * at->stride);
        sums[r][0] += local * first;
        sums[r][1] += local * second;
    }
}

/* Two samples from `s` on; the last of an odd number is done twice. */
INLINE void evaluate_pair(const leaf_end *at, row_set set, int rows, bool is_short, local_index s) {
    const size_t bytes = number_bytes(is_short), row_bytes = at->terms * bytes;
    const char *first = at->samples + s * row_bytes, *second = first + (s + 1 < at->sample_count) * row_bytes;
    const char *ahead = first + at->sample_count * row_bytes;
    vec sums[CURRENT_ROWS][2];
    UNROLL for (int r = 0; r < rows; r++) sums[r][0] = sums[r][1] = (vec){0};
    int a = 0;
    for (; a + LANES <= set.terms; a += LANES) {
        __builtin_prefetch(ahead + 2 * a * bytes);
        add_products(at, set.rows + a, rows, load_numbers(first + a * bytes, is_short),
                     load_numbers(second + a * bytes, is_short), sums);
    }
    if (a < set.terms)
        add_products(at, set.rows + a, rows,
                     first_lanes(load_numbers(first + a * bytes, is_short), set.terms - a),
                     first_lanes(load_numbers(second + a * bytes, is_short), set.terms - a), sums);
    UNROLL for (int i = 0; i < 4; i++) {
        const int which = i / 2, part = i % 2;
        real *load = set.loads + (s + which) * LOAD_REALS + part * COMPONENTS;
        if (rows == CURRENT_ROWS)
            store_sums(sums[part][which], sums[2 + part][which], sums[4 + part][which], (quad *)load);
        else
            *load = vec_sum(sums[part][which]);
    }
}

INLINE void evaluate_pairs(const leaf_end *at, row_set set, int rows, bool is_short) {
    for (local_index s = 0; s < at->sample_count; s += 2) evaluate_pair(at, set, rows, is_short, s);
}

/* The rows times the steps, in the workspace. */
INLINE row_set in_steps(const leaf_end *at, row_set set, int rows) {
    for (int r = 0; r < rows * at->stride; r += at->stride)
        for (int a = 0; a < set.terms; a += LANES)
            vec_store(at->rows + r + a, vec_load(set.rows + r + a) * vec_load(at->steps + a));
    set.rows = at->rows;
    return set;
}

/* loads = samples rows^T */
static void evaluate_locals(const leaf_end *at, row_set set, int rows) {
    if (at->is_short) set = in_steps(at, set, rows);
    if (REAL_BYTES == 4 && at->is_short)
        rows == CURRENT_ROWS ? evaluate_pairs(at, set, CURRENT_ROWS, true) : evaluate_pairs(at, set, 2, true);
    else
        rows == CURRENT_ROWS ? evaluate_pairs(at, set, CURRENT_ROWS, false)
                             : evaluate_pairs(at, set, 2, false);
}

static row_set current_rows(const leaf_end *at, real *rows) {
    return (row_set){rows, (real *)at->loads->plain, at->terms};
}

static row_set charge_rows(const leaf_end *at, real *rows) {
    return (row_set){rows, (real *)at->loads->plain + CHARGE, at->terms};
}

/* In the workspace, and zero. A curl is one degree lower. */
static row_set curl_rows(const leaf_end *at) {
    memset(at->rows, 0, sizeof(real) * CURRENT_ROWS * at->stride);
    return (row_set){at->rows, (real *)at->loads->curl, moment_count(at->leaf->order - 1)};
}

/* to += the curl of `from`, or the transpose of that map. */
INLINE void add_curl(const leaf_end *at, const real *restrict from, real *restrict to, bool transposed) {
    const real scale = (real)((transposed ? -1 : 1) / at->leaf->half_width);
    for (const slope *s = at->all->slopes; s < at->all->slopes + at->all->slopes_up_to[at->leaf->order];
         s++) {
        const real factor = scale * (real)s->factor;
        UNROLL for (int r = 0; r < CURRENT_ROWS; r++) {
            const int next = (r + 2) % CURRENT_ROWS * at->stride, last = (r + 4) % CURRENT_ROWS * at->stride;
            const int read = transposed ? s->to[r / 2] : s->from[r / 2],
                      written = transposed ? s->from[r / 2] : s->to[r / 2];
            to[last + written] += factor * from[next + read];
            to[next + written] -= factor * from[last + read];
        }
    }
}

static void radiate_vector(const leaf_end *at, const double complex *x, real *moments) {
    spread_unknowns(at, x);
    add_moments(at, current_rows(at, moments), CURRENT_ROWS);
    if (at->leaf->components == COMPONENTS) {
        real *charge = moments + CURRENT_ROWS * at->stride;
        const real total[2] = {charge[0], charge[at->stride]};
        add_moments(at, charge_rows(at, charge), 2);
        for (int part = 0; at->all->is_neutral && part < 2; part++) charge[part * at->stride] = total[part];
    }
    if (!at->curl) return;
    add_moments(at, curl_rows(at), CURRENT_ROWS);
    add_curl(at, at->rows, moments, true);
}

static void receive_vector(const leaf_end *at, const real *locals, double complex *y) {
    evaluate_locals(at, current_rows(at, (real *)locals), CURRENT_ROWS);
    if (at->leaf->components == COMPONENTS) {
        memcpy(at->rows, locals + CURRENT_ROWS * at->stride, sizeof(real) * 2 * at->stride);
        if (at->all->is_neutral) at->rows[0] = at->rows[at->stride] = 0;
        evaluate_locals(at, charge_rows(at, at->rows), 2);
    }
    if (at->curl) {
        const row_set curl = curl_rows(at);
        add_curl(at, locals, curl.rows, false);
        evaluate_locals(at, curl, CURRENT_ROWS);
    }
    collect_unknowns(at, y);
}

static void radiate(const leaf_job *job, local_index g, void *moments) {
    const leaf_end at = leaf_at(job, g, job->transposed);
    for (size_t v = 0; v < (size_t)job->vectors; v++)
        radiate_vector(&at, job->x + v * at.all->plan->layout->owned,
                       (real *)moments + v * 2 * COMPONENTS * at.stride);
}

static void receive(const leaf_job *job, local_index g, const void *locals) {
    const leaf_end at = leaf_at(job, g, !job->transposed);
    for (size_t v = 0; v < (size_t)job->vectors; v++)
        receive_vector(&at, (const real *)locals + v * 2 * COMPONENTS * at.stride,
                       job->y + v * at.all->plan->layout->owned);
}

const rwg_leaf_loops SIMD_NAME(rwg_leaf_loops) = {work_bytes, radiate, receive};
