#include "operator/sampled_rows.h"
#include "operator/near/sparsity.h"
#include "operator/state.h"

#include <omp.h>
#include <string.h>

/* Entries are integrated in blocks of this size, which take 64 kB of a thread's stack. Chosen, not fitted. */
enum { BAND_ROWS = 16, BAND_COLUMNS = 256 };

/* A pair of the sparsity, at the rank that owns its source. They arrive ordered by sample. */
typedef struct near_pair {
    local_index sample, source;
} near_pair;

typedef struct summation {
    const mom_operator *op;
    const row_request *request;
    integrator how;
    parcel tests; /* the functions of all ranks' samples */
    parcel near_pairs;
    row_sum *sums;
} summation;

/* Systematic sampling along the curve: a row is drawn where the running sum of the chances passes a whole
 * number. */
static acefmm_status draw_rows(const mom_operator *op, pool *owner, int wanted, sampled_rows *drawn) {
    SCRATCH(scratch);
    team *t = op->team;
    const local_index owned = op->layout->owned;
    double *strengths = NULL, *rank_sums = NULL, own_sum = 0, before = 0, all = 0;
    TRY(NEW(&scratch, strengths, owned));
    TRY(NEW(&scratch, rank_sums, t->size));
    TRY(NEW(owner, drawn->rows, MIN(owned, wanted + (global_index)1)));
    TRY(NEW(owner, drawn->weights, MIN(owned, wanted + (global_index)1)));
    for (local_index i = 0; i < owned; i++) own_sum += strengths[i] = summary_of(&op->functions, i).strength;
    TRY(team_gather(t, &own_sum, sizeof own_sum, rank_sums));
    for (int rank = 0; rank < t->size; rank++) {
        all += rank_sums[rank];
        if (rank + 1 == t->rank) before = all;
    }
    double passed = 0.5 + wanted * before / all;
    for (local_index i = 0; i < owned; i++) {
        const double chance = wanted >= op->layout->total ? 1 : wanted * strengths[i] / all;
        if (chance >= 1 || floor(passed + chance) > floor(passed)) {
            drawn->rows[drawn->count] = i;
            drawn->weights[drawn->count++] = 1 / fmin(1, chance);
        }
        passed += chance;
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status share_tests(summation *s, pool *owner, const sampled_rows *drawn) {
    const size_t bytes = s->op->functions.record_bytes;
    char *records = NULL;
    TRY(NEW_BYTES(owner, records, drawn->count, bytes));
    for (size_t i = 0; i < drawn->count; i++)
        memcpy(records + i * bytes, record_at(&s->op->functions, drawn->rows[i]), bytes);
    return team_gather_items(s->op->team, owner, records, drawn->count, bytes, &s->tests);
}

static acefmm_status share_near_pairs(summation *s, pool *owner, const sampled_rows *drawn) {
    SCRATCH(scratch);
    team *t = s->op->team;
    parcel addresses = {0};
    sparsity_row r = {0};
    near_pair *pairs = NULL;
    int *ranks = NULL;
    size_t count = 0, pair_room = 0, rank_room = 0;
    TRY(near_fetch_addresses(s->op->near, &scratch, &addresses));
    TRY(sparsity_row_create(s->op->near, &scratch, &r));
    for (size_t i = 0; i < drawn->count; i++) {
        sparsity_row_list(s->op->near, drawn->rows[i], &r);
        TRY(GROW(&scratch, pairs, pair_room, count + r.count));
        TRY(GROW(&scratch, ranks, rank_room, count + r.count));
        for (local_index j = 0; j < r.count; j++, count++) {
            const address source = ((const address *)addresses.items)[r.columns[j]];
            pairs[count] = (near_pair){(local_index)(s->tests.first[t->rank] + i), source.index};
            ranks[count] = source.rank;
        }
    }
    return team_deliver(t, owner, pairs, ranks, count, sizeof *pairs, &s->near_pairs);
}

static const near_pair *first_pair_from(const summation *s, local_index sample) {
    const near_pair *pair = s->near_pairs.items, *end = pair + s->near_pairs.count;
    while (pair < end && pair->sample < sample) pair++;
    return pair;
}

static void add_entries(const summation *s, selection tests, selection sources, const near_pair *pairs,
                        const near_pair *end, double complex *entries) {
    const int vectors = s->request->vectors;
    const double complex *x = s->request->x;
    const size_t owned = s->op->layout->owned;
    for (const near_pair *p = pairs; p < end; p++) {
        if (p->source < sources.first || p->source >= sources.first + sources.count) continue;
        double complex *entry = &entries[p->sample - tests.first + (p->source - sources.first) * tests.count];
        for (int v = 0; v < vectors; v++)
            s->sums[(size_t)p->sample * vectors + v].near += *entry * x[v * owned + p->source];
        *entry = 0;
    }
    for (int v = 0; v < vectors; v++)
        for (local_index i = 0; i < tests.count; i++) {
            double complex sum = 0;
            for (local_index j = 0; j < sources.count; j++)
                sum += entries[i + j * tests.count] * x[v * owned + sources.first + j];
            s->sums[(size_t)(tests.first + i) * vectors + v].far += sum;
        }
}

static void sum_band(const summation *s, local_index first_sample) {
    const function_set *own = &s->op->functions;
    const function_set samples = function_set_like(own, s->tests.items, (local_index)s->tests.count);
    const selection tests = {&samples, NULL, first_sample, MIN(BAND_ROWS, samples.count - first_sample)};
    const near_pair *pairs = first_pair_from(s, tests.first),
                    *end = first_pair_from(s, tests.first + tests.count);
    double complex entries[BAND_ROWS * BAND_COLUMNS];
    for (local_index first = 0; first < own->count; first += BAND_COLUMNS) {
        const selection sources = {own, NULL, first, MIN(BAND_COLUMNS, own->count - first)};
        integrator_fill(&s->how, omp_get_thread_num(), tests, sources, DOUBLE, entries, tests.count);
        add_entries(s, tests, sources, pairs, end, entries);
    }
}

acefmm_status sampled_rows_create(const mom_operator *op, pool *owner, const row_request *request,
                                  sampled_rows *created) {
    SCRATCH(scratch);
    team *t = op->team;
    summation s = {.op = op, .request = request};
    *created = (sampled_rows){0};
    TRY(draw_rows(op, owner, request->rows, created));
    TRY(share_tests(&s, &scratch, created));
    TRY(share_near_pairs(&s, &scratch, created));
    TRY(integrator_create(&scratch, op->functions.basis, op->k, request->tolerance, t->threads, &s.how));
    TRY(NEW(owner, s.sums, s.tests.count * request->vectors));
#pragma omp parallel for num_threads(t->threads) schedule(dynamic)
    for (local_index first = 0; first < (local_index)s.tests.count; first += BAND_ROWS) sum_band(&s, first);
    created->sums = s.sums + s.tests.first[t->rank] * request->vectors;
    return team_reduce(t, REDUCE_SUM, (double *)s.sums,
                       s.tests.count * request->vectors * sizeof *s.sums / sizeof(double));
}
