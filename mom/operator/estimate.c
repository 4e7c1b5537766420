#include "operator/estimate.h"
#include "operator/parts.h"

#include <omp.h>
#include <string.h>

enum { SOURCES_AT_ONCE = 512 };

typedef struct estimate {
    mom_operator *op;
    pool *memory;
    const double complex *x;
    bool far_only;

    local_index *rows; /* this rank's samples */
    size_t row_count;
    parcel tests;   /* the functions of all ranks' samples */
    parcel skipped; /* of skip, for this rank's functions */
} estimate;

/* A pair of the pattern. They arrive ordered by sample. */
typedef struct skip {
    local_index sample, source;
} skip;

/* One row from each of `samples` equal stretches of the curve. */
static acefmm_status draw_rows(estimate *e, global_index samples) {
    const layout *l = e->op->layout;
    const size_t bytes = record_bytes(&e->op->functions);
    char *records = NULL;
    uint64_t seed = 1;
    TRY(NEW(e->memory, e->rows, samples));
    TRY(NEW_BYTES(e->memory, records, samples, bytes));
    for (global_index s = 0, first = 0; s < samples; s++) {
        const global_index length = (l->total - first) / (samples - s);
        const global_index row = first + (global_index)(random_uniform(&seed) * (double)length) - l->offset;
        first += length;
        if (row < 0 || row >= l->owned) continue;
        memcpy(records + e->row_count * bytes, record_at(&e->op->functions, row), bytes);
        e->rows[e->row_count++] = (local_index)row;
    }
    return team_gather_items(e->op->team, e->memory, records, e->row_count, bytes, &e->tests);
}

static acefmm_status list_skipped(estimate *e) {
    SCRATCH(scratch);
    team *t = e->op->team;
    parcel addresses = {0};
    pattern_row r;
    skip *skips = NULL;
    int *ranks = NULL;
    size_t count = 0, skip_room = 0, rank_room = 0;
    TRY(pattern_fetch_addresses(e->op, &scratch, &addresses));
    TRY(pattern_row_create(e->op, &scratch, &r));
    for (size_t i = 0; i < e->row_count; i++) {
        pattern_row_list(e->op, e->rows[i], &r);
        TRY(GROW(&scratch, skips, skip_room, count + r.count));
        TRY(GROW(&scratch, ranks, rank_room, count + r.count));
        for (local_index j = 0; j < r.count; j++, count++) {
            const address source = ((const address *)addresses.items)[r.columns[j]];
            skips[count] = (skip){(local_index)(e->tests.first[t->rank] + i), source.index};
            ranks[count] = source.rank;
        }
    }
    return team_deliver(t, e->memory, skips, ranks, count, sizeof *skips, &e->skipped);
}

static double complex direct_row(const estimate *e, const integrator *how, local_index sample) {
    const function_set *own = &e->op->functions;
    const function_set tests = {e->tests.items, (local_index)e->tests.count, own->most_points};
    const skip *skips = e->skipped.items;
    size_t first_skip = 0;
    while (first_skip < e->skipped.count && skips[first_skip].sample < sample) first_skip++;
    double complex entries[SOURCES_AT_ONCE], sum = 0;
    for (local_index first = 0; first < own->count; first += SOURCES_AT_ONCE) {
        const local_index count = MIN(SOURCES_AT_ONCE, own->count - first);
        integrator_fill(how, omp_get_thread_num(), (selection){&tests, NULL, sample, 1},
                        (selection){own, NULL, first, count}, DOUBLE, entries);
        for (size_t s = first_skip; s < e->skipped.count && skips[s].sample == sample; s++)
            if (skips[s].source >= first && skips[s].source < first + count)
                entries[skips[s].source - first] = 0;
        for (local_index j = 0; j < count; j++) sum += entries[j] * e->x[first + j];
    }
    return sum;
}

/* Gives the sum over this rank's samples of the squared error of y. */
static acefmm_status compare_rows(const estimate *e, const double complex *y, double *squared_error) {
    const mom_operator *op = e->op;
    double complex *direct = NULL;
    integrator how;
    TRY(NEW(e->memory, direct, e->tests.count));
    TRY(integrator_create(e->memory, &op->functions, op->survey.k, op->survey.tolerance / 100,
                          op->team->threads, &how));
#pragma omp parallel for num_threads(op->team->threads) schedule(dynamic)
    for (local_index s = 0; s < (local_index)e->tests.count; s++) direct[s] = direct_row(e, &how, s);
    TRY(team_reduce(op->team, REDUCE_SUM, (double *)direct, 2 * e->tests.count));
    for (size_t i = 0; i < e->row_count; i++)
        *squared_error += squared_modulus(y[e->rows[i]] - direct[e->tests.first[op->team->rank] + i]);
    return ACEFMM_SUCCESS;
}

static acefmm_status draw_vector(estimate *e) {
    const layout *l = e->op->layout;
    double complex *x = NULL;
    TRY(NEW(e->memory, x, l->owned));
    for (local_index i = 0; i < l->owned; i++) {
        uint64_t seed = hash64(l->offset + i);
        const double re = random_uniform(&seed) - 0.5;
        x[i] = CMPLX(re, random_uniform(&seed) - 0.5);
    }
    e->x = x;
    return ACEFMM_SUCCESS;
}

acefmm_status operator_estimate_error(mom_operator *op, const double complex *x, int rows, double *error) {
    SCRATCH(scratch);
    const layout *l = op->layout;
    estimate e = {.op = op, .memory = &scratch, .x = x, .far_only = op->values != VALUES_LIBRARY};
    double complex *y = NULL;
    double squares[2] = {0, 0}; /* of the error in the samples, and of the product in all rows */
    TRY(NEW(&scratch, y, l->owned));
    if (!x) TRY(draw_vector(&e));
    TRY(draw_rows(&e, MIN(rows, l->total)));
    if (e.far_only) TRY(list_skipped(&e));

    TRY(team_check(op->team));
    operator_multiply(op, op->values == VALUES_NONE ? PART_FAR : PART_WHOLE, false, 1, e.x, y);
    for (local_index i = 0; i < l->owned; i++) squares[1] += squared_modulus(y[i]);
    if (op->values == VALUES_HOST) operator_multiply(op, PART_FAR, false, 1, e.x, y);
    TRY(compare_rows(&e, y, &squares[0]));
    TRY(team_reduce(op->team, REDUCE_SUM, squares, COUNT_OF(squares)));
    *error = squares[0] == 0 ? 0 : sqrt(squares[0] / (double)e.tests.count * (double)l->total / squares[1]);
    return ACEFMM_SUCCESS;
}
