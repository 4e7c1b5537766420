/* Setting the leaves up: the basis's samples and links, and the weights of each side. */
#include "ace/moments.h"
#include "operator/leaves/tables.h"

#include <omp.h>

/* What 16 bits leave in a function's charge, in a box of its own size. A moment is rounded by a few times
   1e-5, and the charge is a difference of moments, so the error grows with the box. Chosen with a margin over
   that rounding; bench_operator_sweep shows the effect, most of all on its graded meshes. */
static const double short_error = 2e-4;

/* Keeps the step of a moment that is zero throughout a table from being zero. Samples are at most about one.
 */
static const float least_range = 1e-10F;

/* Leaves that a thread takes at a time, so that scheduling costs little. Chosen, not fitted. */
enum { LEAF_CHUNK = 16 };

enum { TABLE_ALIGNMENT = 32 }; /* a vector of AVX2 */

typedef struct builder {
    leaves *l;
    const leaves_request *request;
    const sample_operations *basis;
    sampling sampling;
    char *work; /* for each thread, sampling.work_bytes and then samples before they take their stored form */
    size_t table_bytes, row_work_bytes; /* the second follows that table */
} builder;

static bool may_be_short(const builder *b, const leaf *members) {
    if (!b->basis->may_be_short || b->sampling.precision != SINGLE) return false;
    if (members->modes) return short_error < b->request->tolerance;
    const double radius = smallest_radius(b->request->functions, members->first, members->count);
    return short_error * fmax(1, members->half_width / radius) < b->request->tolerance;
}

/* That P2M and L2P together work on. */
static int components_of(const coupling *c, const leaf *members) {
    int count = 0;
    for (const coupling_side *side = c->sides; side < c->sides + SIDES; side++)
        for (const channel *ch = side->channels; ch < side->channels + side->channel_count; ch++)
            if (ch->component < members->components) count += channel_components(*ch);
    return count;
}

/* These two return the bytes of the table. */
static size_t plan_sample_table(builder *b, local_index g) {
    leaves *l = b->l;
    const leaf *members = &l->plan->leaves[g];
    const sample_table *table = &l->tables[g];
    const size_t real = real_bytes(l->plan->precision),
                 size = (size_t)table->count * moment_count(members->order);
    const size_t bytes =
        table->is_short ? members->stride * sizeof(float) + size * sizeof(int16_t) : size * real;
    const double link_bytes =
        (double)members->count * l->pieces_each * PIECE_SAMPLES * LINK_REALS * (double)real;
    l->flops += 4.0 * (double)size * components_of(&l->coupling, members);
    l->bytes += SIDES * (double)bytes + (SIDES + (l->rotated != NULL)) * link_bytes;
    l->held_bytes += (double)bytes + (1 + (l->rotated != NULL)) * link_bytes;
    l->most_samples = MAX(l->most_samples, table->count);
    return bytes;
}

static size_t plan_mode_table(builder *b, local_index g) {
    leaves *l = b->l;
    const leaf *members = &l->plan->leaves[g];
    const size_t rows = (size_t)l->mode_rows * members->count,
                 modes = PARITIES * (size_t)members->modes->depth;
    const size_t bytes =
        mode_factor_bytes(l, g, 1) + mode_factor_bytes(l, g, l->mode_rows) + rows * mode_row_bytes(l, g);
    l->flops += 4.0 * (double)((rows + members->count) * modes);
    l->bytes += (double)(bytes + members->count * mode_row_bytes(l, g));
    l->held_bytes += (double)bytes;
    l->most_mode_rows = MAX(l->most_mode_rows, rows + 1);
    if (l->tables[g].is_short) l->most_mode_numbers = MAX(l->most_mode_numbers, rows * modes);
    b->row_work_bytes = MAX(b->row_work_bytes, l->mode_loops->row_work_bytes(l, members->modes->stride));
    return bytes;
}

static acefmm_status plan_tables(pool *owner, builder *b) {
    leaves *l = b->l;
    const engine_plan *plan = l->plan;
    TRY(NEW(owner, l->tables, plan->leaf_count));
#pragma omp parallel for num_threads(b->request->threads) schedule(dynamic, LEAF_CHUNK)
    for (local_index g = 0; g < plan->leaf_count; g++)
        l->tables[g] = (sample_table){.count = b->basis->number(&b->sampling, &plan->leaves[g]),
                                      .is_short = may_be_short(b, &plan->leaves[g])};
    size_t bytes = 0;
    for (local_index g = 0; g < plan->leaf_count; g++) {
        sample_table *table = &l->tables[g];
        const size_t size = (size_t)table->count * moment_count(plan->leaves[g].order) + MOST_LANES;
        table->start = bytes;
        bytes += round_up(plan->leaves[g].modes ? plan_mode_table(b, g) : plan_sample_table(b, g),
                          TABLE_ALIGNMENT);
        if (table->is_short || plan->leaves[g].modes)
            b->table_bytes = MAX(b->table_bytes, round_up(size, MOST_LANES) * real_bytes(plan->precision));
    }
    return NEW(owner, l->samples, bytes + MOST_LANES * sizeof(double));
}

/* Each moment has its own step, since high degrees grow large where functions extend beyond the box. */
static void shorten(const float *restrict numbers, local_index rows, const leaf *g, float *restrict steps) {
    const size_t terms = moment_count(g->order);
    const float offset = 0.5F - INT16_MIN; /* makes truncation round */
    int16_t *shortened = (int16_t *)(steps + g->stride);
    for (local_index row = 0; row < rows; row++)
        for (size_t a = 0; a < terms; a++) steps[a] = MAX(steps[a], fabsf(numbers[row * terms + a]));
    for (size_t a = 0; a < terms; a++) steps[a] = MAX(steps[a], least_range) / (INT16_MAX - 1);
    for (local_index row = 0; row < rows; row++, numbers += terms, shortened += terms)
        for (size_t a = 0; a < terms; a++)
            shortened[a] = (int16_t)((int32_t)(numbers[a] / steps[a] + offset) + INT16_MIN);
}

static size_t thread_bytes(const builder *b) {
    return b->sampling.work_bytes + b->table_bytes + b->row_work_bytes;
}

static void fill_table(const builder *b, local_index g) {
    const leaf *members = &b->l->plan->leaves[g];
    const sample_table *table = &b->l->tables[g];
    char *work = b->work + thread_bytes(b) * omp_get_thread_num(), *stored = b->l->samples + table->start;
    char *reals = table->is_short || members->modes ? work + b->sampling.work_bytes : stored;
    b->basis->sample(&b->sampling, members, table->count, work, reals);
    if (members->modes)
        b->l->mode_loops->make_rows(b->l, g, reals, reals + b->table_bytes);
    else if (table->is_short)
        shorten((const float *)reals, table->count, members, (float *)stored);
}

static acefmm_status make_tables(pool *owner, builder *b) {
    SCRATCH(scratch);
    TRY(b->basis->prepare(&scratch, &b->sampling));
    b->sampling.work_bytes = round_up(b->sampling.work_bytes, MOST_LANES * sizeof(float));
    TRY(plan_tables(owner, b));
    TRY(NEW_BYTES(&scratch, b->work, b->request->threads, thread_bytes(b)));
#pragma omp parallel for num_threads(b->request->threads) schedule(dynamic, LEAF_CHUNK)
    for (local_index g = 0; g < b->l->plan->leaf_count; g++) fill_table(b, g);
    return ACEFMM_SUCCESS;
}

static test_weights piece_weights(const builder *b, size_t p) {
    const int each = b->l->pieces_each;
    return b->basis->piece_weights(record_at(b->request->functions, p / each), (int)(p % each));
}

static void set_weights(const leaves *l, int side, size_t entry, test_weights weights) {
    const coupling_side *terms = &l->coupling.sides[side];
    for (int t = 0; t < terms->term_count; t++) {
        const link_factors factors = terms->terms[t].factors(weights, l->coupling.phase);
        const size_t first = (entry * terms->term_count + t) * 2 * LINK_REALS;
        for (int i = 0; i < LINK_REALS; i++) {
            const double complex factor = i == LINK_CHARGE ? factors.charge : factors.current;
            real_set(l->plan->precision, l->weights[side], first + i, creal(factor));
            real_set(l->plan->precision, l->weights[side], first + LINK_REALS + i, cimag(factor));
        }
    }
}

/* Pieces in a row that have the same weights share an entry. */
static acefmm_status list_weights(pool *owner, const builder *b, size_t piece_count) {
    leaves *l = b->l;
    local_index entries = 0;
    test_weights last = {0};
    for (size_t p = 0; p < piece_count; p++) {
        const test_weights w = piece_weights(b, p);
        entries += p == 0 || w.l != last.l || w.m != last.m || w.k != last.k;
        l->pieces[p].weights = entries - 1;
        last = w;
    }
    for (int side = 0; side < SIDES; side++) {
        const size_t reals = (size_t)entries * l->coupling.sides[side].term_count * 2 * LINK_REALS;
        TRY(NEW_BYTES(owner, l->weights[side], reals, real_bytes(l->plan->precision)));
        for (size_t p = 0; p < piece_count; p++)
            if (p == 0 || l->pieces[p].weights != l->pieces[p - 1].weights)
                set_weights(l, side, l->pieces[p].weights, piece_weights(b, p));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status list_slopes(pool *owner, leaves *l) {
    TRY(NEW(owner, l->slopes, moment_count(l->most_order) * (l->most_order / 2 + 1)));
    TRY(NEW(owner, l->slopes_up_to, l->most_order + 1));
    int count = 0;
    for (int a[3] = {0, 0, 0}; a[0] + a[1] + a[2] <= l->most_order; moment_next(a)) {
        const int n = a[0], p = a[1], q = a[2];
        for (int m = n - 1; m >= 0; m -= 2)
            l->slopes[count++] =
                (slope){{moment_index(n, p, q), moment_index(q, n, p), moment_index(p, q, n)},
                        {moment_index(m, p, q), moment_index(q, m, p), moment_index(p, q, m)},
                        legendre_slope(n, m)};
        l->slopes_up_to[n + p + q] = count;
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status reserve_links(pool *owner, leaves *l, size_t pieces) {
    const size_t link_bytes = real_bytes(l->plan->precision) * PIECE_SAMPLES * LINK_REALS;
    TRY(NEW(owner, l->pieces, pieces));
    TRY(NEW_BYTES(owner, l->links, pieces, link_bytes));
    if (coupling_is_rotated(&l->coupling)) TRY(NEW_BYTES(owner, l->rotated, pieces, link_bytes));
    return ACEFMM_SUCCESS;
}

/* Mode tables need the links only while they are made. */
static void drop_idle_links(pool *owner, leaves *l) {
    if (l->most_samples > 0) return;
    pool_drop(owner, l->pieces);
    pool_drop(owner, l->links);
    pool_drop(owner, l->rotated);
    l->pieces = l->links = l->rotated = NULL;
}

/* A function gets a curl row for each part, real or imaginary, that any weight of K or M has. */
static void count_mode_rows(leaves *l, size_t entries) {
    const size_t terms = (size_t)l->coupling.sides[TEST_SIDE].term_count;
    l->mode_rows = 1;
    for (int part = 0; part < 2; part++) {
        bool is_used = false;
        for (size_t i = 0; i < entries * terms; i++)
            is_used |= i % terms > 0 &&
                       real_get(l->plan->precision, l->weights[TEST_SIDE], (2 * i + part) * LINK_REALS) != 0;
        if (is_used) l->curl_parts[l->mode_rows++] = part;
    }
}

static acefmm_status list_parities(pool *owner, leaves *l) {
    const int terms = moment_count(l->most_order);
    int *next = NULL;
    TRY(NEW(owner, next, terms + PARITIES));
    for (int parity = 0; parity < PARITIES; parity++) {
        l->by_parity[parity] = next;
        for (int i = 0, a[3] = {0, 0, 0}; i < terms; i++, moment_next(a))
            if (moment_parity(a) == parity) *next++ = i;
        *next++ = terms;
    }
    return ACEFMM_SUCCESS;
}

acefmm_status leaves_create(pool *owner, const leaves_request *request, leaves **created) {
    const engine_plan *plan = request->plan;
    const sample_operations *basis = request->functions->basis->samples;
    leaves *l = NULL;
    TRY(NEW(owner, l, 1));
    *l = (leaves){.plan = plan,
                  .loops = SIMD_SELECT(function_leaf_loops, plan->precision),
                  .mode_loops = SIMD_SELECT(mode_table_loops, plan->precision),
                  .coupling = *request->coupling,
                  .pieces_each = basis->pieces_each(coupling_is_rotated(request->coupling)),
                  .unit = request->statistics->strength};
    for (local_index g = 0; g < plan->leaf_count; g++) {
        l->widest_stride = MAX(l->widest_stride, plan->leaves[g].stride);
        l->most_order = MAX(l->most_order, plan->leaves[g].order);
    }
    const size_t pieces = (size_t)request->functions->count * l->pieces_each;
    TRY(reserve_links(owner, l, pieces));
    builder b = {.l = l, .request = request, .basis = basis};
    b.sampling = (sampling){.functions = request->functions,
                            .precision = plan->precision,
                            .most_order = l->most_order,
                            .pieces_each = l->pieces_each,
                            .unit = l->unit,
                            .length = l->coupling.length,
                            .pieces = l->pieces,
                            .links = l->links,
                            .rotated = l->rotated};
    TRY(list_weights(owner, &b, pieces));
    count_mode_rows(l, pieces > 0 ? l->pieces[pieces - 1].weights + (size_t)1 : 0);
    TRY(list_parities(owner, l));
    TRY(make_tables(owner, &b));
    drop_idle_links(owner, l);
    l->work_bytes = round_up(MAX(l->loops->work_bytes(l), l->mode_loops->product.work_bytes(l)),
                             MOST_LANES * sizeof(double));
    TRY(NEW_BYTES(owner, l->work, request->threads, l->work_bytes));
    *created = l;
    return list_slopes(owner, l);
}

void leaves_retire(pool *owner, leaves *l) {
    pool_drop(owner, l->samples);
    l->samples = NULL;
}

static const function_leaf_loops *loops_at(const leaves *l, local_index g) {
    return l->plan->leaves[g].modes ? &l->mode_loops->product : l->loops;
}

void leaves_p2m(const leaf_job *job, local_index g, void *moments) {
    loops_at(job->leaves, g)->p2m(job, g, moments);
}

void leaves_l2p(const leaf_job *job, local_index g, const void *locals) {
    loops_at(job->leaves, g)->l2p(job, g, locals);
}

double leaves_flops(const leaves *l) {
    return l->flops;
}

double leaves_bytes(const leaves *l) {
    return l->bytes;
}

double leaves_held_bytes(const leaves *l) {
    return l->held_bytes;
}
