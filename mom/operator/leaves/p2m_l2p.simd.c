/* P2M and L2P at one leaf, by the terms and channels of leaves/coupling.h. */
#include "ace/moments.h"
#include "operator/leaves/table_products.h"

#include <omp.h>

/* One side of a product at one leaf. */
typedef struct leaf_end {
    const leaves *all;
    const leaf *leaf;
    const coupling_side *side;
    const quad *weights;
    table_view table;
    sample_loads *loads; /* workspace: [sample] */
} leaf_end;

static size_t row_room(const leaves *l) {
    return VECTOR_ROWS * (size_t)l->widest_stride;
}

static size_t work_bytes(const leaves *l) {
    return row_room(l) * sizeof(real) + (l->most_samples + (size_t)1) * sizeof(sample_loads);
}

static leaf_end leaf_at(const leaves *l, local_index g, int side) {
    const sample_table *table = &l->tables[g];
    const leaf *members = &l->plan->leaves[g];
    const char *start = l->samples + table->start;
    real *work = (real *)(l->work + l->work_bytes * omp_get_thread_num());
    return (leaf_end){.all = l,
                      .leaf = members,
                      .side = &l->coupling.sides[side],
                      .weights = l->weights[side],
                      .table = {.samples = start + table->is_short * sizeof(float) * members->stride,
                                .sample_count = table->count,
                                .moments = moment_count(members->order),
                                .stride = members->stride,
                                .is_short = table->is_short,
                                .steps = (const real *)start,
                                .rows = work},
                      .loads = (sample_loads *)(work + row_room(l))};
}

/* One term of one piece. */
typedef struct link_view {
    const quad *links, *weight;
    sample_loads *loads;
    int load;
} link_view;

INLINE link_view view_of(const leaf_end *at, size_t p, int t, int terms) {
    const leaves *l = at->all;
    const coupling_term *term = &at->side->terms[t];
    return (link_view){(const quad *)(term->is_rotated ? l->rotated : l->links) + p * PIECE_SAMPLES,
                       at->weights + 2 * ((size_t)l->pieces[p].weights * terms + t),
                       at->loads + l->pieces[p].sample, term->load};
}

/* loads += links weight x */
INLINE void spread(link_view view, real x_re, real x_im) {
    const quad *weight = view.weight;
    const quad re = weight[0] * x_re - weight[1] * x_im, im = weight[0] * x_im + weight[1] * x_re;
    UNROLL for (int s = 0; s < PIECE_SAMPLES; s++) {
        view.loads[s].parts[view.load][0] += view.links[s] * re;
        view.loads[s].parts[view.load][1] += view.links[s] * im;
    }
}

/* sum += weight links loads */
INLINE void collect(link_view view, quad sum[2]) {
    const quad *weight = view.weight;
    quad re = {0}, im = {0};
    UNROLL for (int s = 0; s < PIECE_SAMPLES; s++) {
        re += view.links[s] * view.loads[s].parts[view.load][0];
        im += view.links[s] * view.loads[s].parts[view.load][1];
    }
    sum[0] += weight[0] * re - weight[1] * im;
    sum[1] += weight[0] * im + weight[1] * re;
}

INLINE void spread_terms(const leaf_end *at, const double complex *x, int terms) {
    const size_t each = at->all->pieces_each, first = at->leaf->first;
    for (size_t i = first; i < first + at->leaf->count; i++) {
        const real x_re = (real)creal(x[i]), x_im = (real)cimag(x[i]);
        for (size_t p = i * each; p < (i + 1) * each; p++)
            for (int t = 0; t < terms; t++) spread(view_of(at, p, t, terms), x_re, x_im);
    }
}

INLINE void collect_terms(const leaf_end *at, double complex *y, int terms) {
    const size_t each = at->all->pieces_each, first = at->leaf->first;
    const double unit = square(at->all->unit);
    for (size_t i = first; i < first + at->leaf->count; i++) {
        quad sum[2] = {{0}, {0}};
        for (size_t p = i * each; p < (i + 1) * each; p++)
            for (int t = 0; t < terms; t++) collect(view_of(at, p, t, terms), sum);
        y[i] += unit * CMPLX(sum[0][0] + sum[0][1] + sum[0][2] + sum[0][3],
                             sum[1][0] + sum[1][1] + sum[1][2] + sum[1][3]);
    }
}

/* This and the next compile the usual numbers of terms as constants, so that their loops unroll. */
static void spread_unknowns(const leaf_end *at, const double complex *x) {
    const int terms = at->side->term_count;
    memset(at->loads, 0, at->table.sample_count * sizeof *at->loads);
    terms == 1 ? spread_terms(at, x, 1) : terms == 2 ? spread_terms(at, x, 2) : spread_terms(at, x, terms);
}

static void collect_unknowns(const leaf_end *at, double complex *y) {
    const int terms = at->side->term_count;
    terms == 1 ? collect_terms(at, y, 1) : terms == 2 ? collect_terms(at, y, 2) : collect_terms(at, y, terms);
}

static row_set channel_rows(const leaf_end *at, channel c, real *rows) {
    return (row_set){rows, (real *)at->loads->parts[c.load] + (c.kind == CHANNEL_SCALAR ? LINK_CHARGE : 0),
                     at->table.moments};
}

/* In the workspace, and zero. A curl is one degree lower. */
static row_set curl_rows(const leaf_end *at, channel c) {
    memset(at->table.rows, 0, sizeof(real) * VECTOR_ROWS * at->table.stride);
    return (row_set){at->table.rows, (real *)at->loads->parts[c.load], moment_count(at->leaf->order - 1)};
}

/* to += the curl of `from`, or the transpose of that map. */
INLINE void add_curl(const leaf_end *at, const real *restrict from, real *restrict to, bool transposed) {
    const real scale = (real)((transposed ? -1 : 1) / at->leaf->half_width);
    for (const slope *s = at->all->slopes; s < at->all->slopes + at->all->slopes_up_to[at->leaf->order];
         s++) {
        const real factor = scale * (real)s->factor;
        UNROLL for (int r = 0; r < VECTOR_ROWS; r++) {
            const int next = (r + 2) % VECTOR_ROWS * at->table.stride,
                      last = (r + 4) % VECTOR_ROWS * at->table.stride;
            const int read = transposed ? s->to[r / 2] : s->from[r / 2],
                      written = transposed ? s->from[r / 2] : s->to[r / 2];
            to[last + written] += factor * from[next + read];
            to[next + written] -= factor * from[last + read];
        }
    }
}

/* From the loads to the channel's rows of moments. Neutral functions leave the total charge as it is. */
static void channel_to_moments(const leaf_end *at, channel c, real *rows) {
    const int stride = at->table.stride;
    const real total[2] = {rows[0], rows[stride]};
    const row_set set = c.kind == CHANNEL_CURL ? curl_rows(at, c) : channel_rows(at, c, rows);
    add_moments(&at->table, set, 2 * channel_components(c));
    if (c.kind == CHANNEL_CURL) add_curl(at, set.rows, rows, true);
    if (c.kind == CHANNEL_SCALAR && at->all->coupling.is_neutral)
        for (int part = 0; part < 2; part++) rows[part * stride] = total[part];
}

/* From the channel's rows of locals to the loads. Neutral functions do not see a constant potential. */
static void channel_from_locals(const leaf_end *at, channel c, const real *rows) {
    const int stride = at->table.stride;
    row_set set = c.kind == CHANNEL_CURL ? curl_rows(at, c) : channel_rows(at, c, (real *)rows);
    if (c.kind == CHANNEL_CURL) add_curl(at, rows, set.rows, false);
    if (c.kind == CHANNEL_SCALAR && at->all->coupling.is_neutral) {
        set.rows = memcpy(at->table.rows, rows, sizeof(real) * SCALAR_ROWS * stride);
        set.rows[0] = set.rows[stride] = 0;
    }
    evaluate_locals(&at->table, set, 2 * channel_components(c));
}

/* Reals from the leaf's first row of moments or locals to the channel's first, for vector v. */
static size_t channel_start(const leaf_end *at, size_t v, channel c) {
    return (v * at->all->coupling.components + c.component) * 2 * at->table.stride;
}

static void p2m(const leaf_job *job, local_index g, void *moments) {
    const leaf_end at = leaf_at(job->leaves, g, job->transposed ? TEST_SIDE : SOURCE_SIDE);
    for (size_t v = 0; v < (size_t)job->vectors; v++) {
        spread_unknowns(&at, job->x + v * at.all->plan->layout->owned);
        for (const channel *c = at.side->channels; c < at.side->channels + at.side->channel_count; c++)
            if (c->component < at.leaf->components)
                channel_to_moments(&at, *c, (real *)moments + channel_start(&at, v, *c));
    }
}

static void l2p(const leaf_job *job, local_index g, const void *locals) {
    const leaf_end at = leaf_at(job->leaves, g, job->transposed ? SOURCE_SIDE : TEST_SIDE);
    for (size_t v = 0; v < (size_t)job->vectors; v++) {
        for (const channel *c = at.side->channels; c < at.side->channels + at.side->channel_count; c++)
            if (c->component < at.leaf->components)
                channel_from_locals(&at, *c, (const real *)locals + channel_start(&at, v, *c));
        collect_unknowns(&at, job->y + v * at.all->plan->layout->owned);
    }
}

const function_leaf_loops SIMD_NAME(function_leaf_loops) = {work_bytes, p2m, l2p};
