#include "operator/leaves.h"
#include "ace/moments.h"
#include "base/simd.h"

#include <omp.h>

/* A current and its charge, or the potentials that they test. A sample holds for each vector the real and
   imaginary quads of these, and at an end with a curl, two more for what tests the curl. */
typedef real quad __attribute__((vector_size(COMPONENTS * sizeof(real))));

enum { PLAIN_QUADS = 2, CURL_QUADS = 4 };

/* One end of a product at one group. */
typedef struct leaf {
    const leaves *all;
    const group *group;
    const real *samples;
    local_index sample_count;
    int terms;
    bool weighted, curl;
    int quads;       /* for each vector */
    int row_quads;   /* for all vectors, padded */
    quad *by_sample; /* [sample][row_quads] */
    quad *by_term;   /* [term][row_quads] */
    void **rows;     /* room for two pointers a sample */
} leaf;

static void shorten(const void *reals, size_t count, int16_t *shortened, float *step) {
    const real *from = reals;
    real largest = 0;
#pragma omp simd reduction(max : largest)
    for (size_t i = 0; i < count; i++) largest = MAX(largest, MAX(from[i], -from[i]));
    *step = (float)largest / (INT16_MAX - 1);
    const real factor = 1 / (real)*step;
    for (size_t i = 0; i < count; i++)
        shortened[i] = (int16_t)((int32_t)(from[i] * factor + (real)32768.5) - 32768);
}

static const real *samples_of(const leaves *l, const sample_table *table, size_t count, real *restrict room) {
    if (table->step == 0) return (const real *)(l->samples + table->start);
    const int16_t *restrict from = (const int16_t *)(l->samples + table->start);
    const real step = table->step;
    for (size_t i = 0; i < count; i++) room[i] = step * (real)from[i];
    return room;
}

static size_t table_room(const leaves *l) {
    return round_up(l->largest_table, MOST_LANES) + MOST_LANES;
}

static size_t padded_quads(int quads, int vectors) {
    return round_up((size_t)quads * vectors * COMPONENTS, MAX(LANES, COMPONENTS)) / COMPONENTS;
}

static size_t most_term_rows(const leaves *l) {
    return round_up(moment_count(l->most_order), MOST_LANES);
}

static size_t work_bytes(const leaves *l, int vectors) {
    const size_t quads = (l->most_samples + most_term_rows(l)) * padded_quads(CURL_QUADS, vectors);
    return table_room(l) * sizeof(real) + quads * sizeof(quad) + 2 * (size_t)l->most_samples * sizeof(void *);
}

static leaf leaf_at(const leaf_job *job, local_index g, bool weighted) {
    const leaves *l = job->leaves;
    leaf at = {.all = l, .group = &l->plan->groups[g], .weighted = weighted, .curl = weighted && l->has_curl};
    real *work = (real *)(l->work + l->work_bytes * omp_get_thread_num());
    at.sample_count = l->tables[g].count;
    at.terms = moment_count(at.group->order);
    at.samples = samples_of(l, &l->tables[g], (size_t)at.sample_count * at.terms, work);
    at.quads = at.curl ? CURL_QUADS : PLAIN_QUADS;
    at.row_quads = (int)padded_quads(at.quads, job->vectors);
    at.by_sample = (quad *)(work + table_room(l));
    at.by_term = at.by_sample + (size_t)at.sample_count * at.row_quads;
    at.rows = (void **)(at.by_term + most_term_rows(l) * at.row_quads);
    return at;
}

/* One piece of one function. */
typedef struct link_view {
    const quad *links, *rotated, *weights;
    quad *samples; /* of the first vector */
} link_view;

INLINE link_view view_of(const leaf *at, size_t p, bool weighted) {
    const leaves *l = at->all;
    return (link_view){(const quad *)l->links + p * PIECE_SAMPLES,
                       l->rotated ? (const quad *)l->rotated + p * PIECE_SAMPLES : NULL,
                       (const quad *)l->weights + (weighted ? l->pieces[p].weights : 0) * 2 * WEIGHT_FIELDS,
                       at->by_sample + (size_t)l->pieces[p].sample * at->row_quads};
}

/* samples += links weight x */
INLINE void spread(const quad *links, const quad weight[2], double complex x, quad *samples, int row_quads) {
    const real x_re = (real)creal(x), x_im = (real)cimag(x);
    const quad re = weight[0] * x_re - weight[1] * x_im, im = weight[0] * x_im + weight[1] * x_re;
    UNROLL for (int s = 0; s < PIECE_SAMPLES; s++) {
        samples[s * row_quads] += links[s] * re;
        samples[s * row_quads + 1] += links[s] * im;
    }
}

/* sum += weight links samples */
INLINE void collect(const quad *links, const quad weight[2], const quad *samples, int row_quads,
                    quad sum[2]) {
    quad re = links[0] * samples[0], im = links[0] * samples[1];
    UNROLL for (int s = 1; s < PIECE_SAMPLES; s++) {
        re += links[s] * samples[s * row_quads];
        im += links[s] * samples[s * row_quads + 1];
    }
    sum[0] += weight[0] * re - weight[1] * im;
    sum[1] += weight[0] * im + weight[1] * re;
}

static void spread_unknowns(const leaf *at, int v, const double complex *x) {
    const int each = at->all->pieces_each, row = at->row_quads;
    for (local_index i = at->group->first; i < at->group->first + at->group->count; i++)
        for (size_t p = (size_t)i * each; p < (size_t)(i + 1) * each; p++) {
            const link_view view = view_of(at, p, at->weighted);
            quad *samples = view.samples + v * at->quads;
            spread(view.links, view.weights + 2 * WEIGHT_L, x[i], samples, row);
            if (!at->curl) continue;
            spread(view.links, view.weights + 2 * WEIGHT_K, x[i], samples + PLAIN_QUADS, row);
            if (view.rotated)
                spread(view.rotated, view.weights + 2 * WEIGHT_M, x[i], samples + PLAIN_QUADS, row);
        }
}

static void collect_unknowns(const leaf *at, int v, double complex *y) {
    const int each = at->all->pieces_each, row = at->row_quads;
    const double unit = square(at->all->unit);
    for (local_index i = at->group->first; i < at->group->first + at->group->count; i++) {
        quad sum[2] = {{0}, {0}};
        for (size_t p = (size_t)i * each; p < (size_t)(i + 1) * each; p++) {
            const link_view view = view_of(at, p, at->weighted);
            const quad *samples = view.samples + v * at->quads;
            collect(view.links, view.weights + 2 * WEIGHT_L, samples, row, sum);
            if (!at->curl) continue;
            collect(view.links, view.weights + 2 * WEIGHT_K, samples + PLAIN_QUADS, row, sum);
            if (view.rotated)
                collect(view.rotated, view.weights + 2 * WEIGHT_M, samples + PLAIN_QUADS, row, sum);
        }
        y[i] += unit * CMPLX(sum[0][0] + sum[0][1] + sum[0][2] + sum[0][3],
                             sum[1][0] + sum[1][1] + sum[1][2] + sum[1][3]);
    }
}

/* Adds the terms from `a` on, `width` vectors of them, to the rows [component][part] of `moments`. Lanes past
   the last term hold the next sample, and are dropped. */
INLINE void add_tile(const leaf *at, const real *strengths, int components, int a, int width, real *moments) {
    vec sums[2 * 3][2];
    UNROLL for (int r = 0; r < 2 * components; r++) sums[r][0] = sums[r][1] = (vec){0};
    const real *sample = at->samples + a;
    for (local_index s = 0; s < at->sample_count; s++) {
        UNROLL for (int r = 0; r < 2 * components; r++) {
            const real strength = strengths[r % 2 * COMPONENTS + r / 2];
            UNROLL for (int w = 0; w < width; w++) sums[r][w] += strength * vec_load(sample + w * LANES);
        }
        strengths += at->row_quads * COMPONENTS;
        sample += at->terms;
    }
    vec term;
    UNROLL for (int lane = 0; lane < LANES; lane++) term[lane] = (real)lane;
    UNROLL for (int w = 0; w < width; w++) {
        const vec_bits wanted = term < (real)(at->terms - a - w * LANES);
        UNROLL for (int r = 0; r < 2 * components; r++) {
            real *to = moments + r * at->group->stride + a + w * LANES;
            vec_store(to, vec_load(to) + vec_select(wanted, sums[r][w], (vec){0}));
        }
    }
}

INLINE void add_moments(const leaf *at, const real *strengths, int components, real *moments) {
    int a = 0;
    for (; a + LANES < at->terms; a += 2 * LANES) add_tile(at, strengths, components, a, 2, moments);
    if (a < at->terms) add_tile(at, strengths, components, a, 1, moments);
}

static void add_current(const leaf *at, const quad *strengths, real *moments) {
    add_moments(at, (const real *)strengths, 3, moments);
}

static void add_charge(const leaf *at, const quad *strengths, real *moments) {
    const int stride = at->group->stride;
    real *rows = moments + 2 * CHARGE * stride;
    const real total[2] = {rows[0], rows[stride]};
    add_moments(at, (const real *)strengths + CHARGE, 1, rows);
    if (!at->all->is_neutral) return;
    rows[0] = total[0];
    rows[stride] = total[1];
}

/* The transpose of take_curl, applied to the moments of `strengths`. */
static void add_curl(const leaf *at, const quad *strengths, real *moments) {
    const int stride = at->group->stride;
    real *plain = (real *)at->by_term;
    memset(plain, 0, sizeof(real) * 2 * 3 * stride);
    add_current(at, strengths, plain);
    for (int n = 0; n < at->all->slopes_up_to[at->group->order]; n++) {
        const slope *s = &at->all->slopes[n];
        const real factor = (real)(s->factor / at->group->half_width);
        UNROLL for (int r = 0; r < 2 * 3; r++) {
            const int axis = r / 2, next = (r + 2) % 6 * stride, last = (r + 4) % 6 * stride;
            moments[next + s->from[axis]] += factor * plain[last + s->to[axis]];
            moments[last + s->from[axis]] -= factor * plain[next + s->to[axis]];
        }
    }
}

static void radiate(const leaf_job *job, local_index g, void *moments) {
    const leaf at = leaf_at(job, g, job->transposed);
    memset(at.by_sample, 0, sizeof(quad) * at.sample_count * at.row_quads);
    for (int v = 0; v < job->vectors; v++) {
        real *rows = (real *)moments + (size_t)v * 2 * COMPONENTS * at.group->stride;
        const quad *strengths = at.by_sample + v * at.quads;
        spread_unknowns(&at, v, job->x + (size_t)v * at.all->plan->layout->owned);
        add_current(&at, strengths, rows);
        if (at.group->components == COMPONENTS) add_charge(&at, strengths, rows);
        if (at.curl) add_curl(&at, strengths + PLAIN_QUADS, rows);
    }
}

/* Turns the rows of one vector's locals into quads. A constant potential does nothing to a neutral function.
 */
static void take_potentials(const leaf *at, const real *locals, quad *potentials) {
    const int stride = at->group->stride;
    const bool charged = at->group->components == COMPONENTS;
    for (int a = 0; a < at->terms; a++) UNROLL for (int part = 0; part < 2; part++) {
            const real *term = locals + part * stride + a;
            potentials[a * at->row_quads + part] =
                (quad){term[0], term[2 * stride], term[4 * stride], charged ? term[6 * stride] : 0};
        }
    if (at->all->is_neutral) potentials[0][CHARGE] = potentials[1][CHARGE] = 0;
}

static void take_curl(const leaf *at, const quad *potentials, quad *curl) {
    const int row = at->row_quads;
    const double inverse_width = 1 / at->group->half_width;
    for (int a = 0; a < at->terms; a++) curl[a * row] = curl[a * row + 1] = (quad){0};
    for (int n = 0; n < at->all->slopes_up_to[at->group->order]; n++) {
        const slope *s = &at->all->slopes[n];
        const real f = (real)(s->factor * inverse_width);
        UNROLL for (int part = 0; part < 2; part++) {
            const quad x = potentials[s->from[0] * row + part], y = potentials[s->from[1] * row + part],
                       z = potentials[s->from[2] * row + part];
            curl[s->to[0] * row + part] += (quad){x[0], x[2], x[1], x[3]} * (quad){0, -f, f, 0};
            curl[s->to[1] * row + part] += (quad){y[2], y[1], y[0], y[3]} * (quad){f, 0, -f, 0};
            curl[s->to[2] * row + part] += (quad){z[1], z[0], z[2], z[3]} * (quad){-f, f, 0, 0};
        }
    }
}

static void evaluate_samples(const leaf *at) {
    void **to = at->rows;
    const void **from = (const void **)at->rows + at->sample_count;
    for (local_index s = 0; s < at->sample_count; s++) {
        to[s] = at->by_sample + (size_t)s * at->row_quads;
        from[s] = at->samples + (size_t)s * at->terms;
    }
    at->all->rows->multiply(to, from, at->sample_count, at->by_term, at->terms, at->row_quads * COMPONENTS,
                            false);
}

static void receive(const leaf_job *job, local_index g, const void *locals) {
    const leaf at = leaf_at(job, g, !job->transposed);
    for (int v = 0; v < job->vectors; v++) {
        quad *potentials = at.by_term + v * at.quads;
        take_potentials(&at, (const real *)locals + (size_t)v * 2 * COMPONENTS * at.group->stride,
                        potentials);
        if (at.curl) take_curl(&at, potentials, potentials + PLAIN_QUADS);
    }
    evaluate_samples(&at);
    for (int v = 0; v < job->vectors; v++)
        collect_unknowns(&at, v, job->y + (size_t)v * at.all->plan->layout->owned);
}

const rwg_leaf_loops SIMD_NAME(rwg_leaf_loops) = {shorten, work_bytes, radiate, receive};
