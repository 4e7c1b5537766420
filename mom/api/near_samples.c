#include "api/near_samples.h"

#include <float.h>
#include <string.h>

/* The numbers of this file are chosen, not fitted. tests/operator/mismatch.c holds their cases. */

/* Functions of many points are slow to integrate, so fewer are sampled: those that fit in so many bytes. */
enum { MOST_ROWS = MOST_EQUATIONS / ROW_SAMPLES, FEWEST_ROWS = 16, SAMPLED_BYTES = 1 << 21 };

/* Where loss has taken more nepers than this, a host may have dropped the entry. */
static const double most_nepers = 5;

/* The share of an entry that a host's rounding in single precision may take. */
static const double most_rounding = 3e-3;

/* Pairs are drawn among those with at least this share of the widest gap in their row. At one distance alone,
   a wrong k or time sign would look like a constant factor. */
static const double least_gap_share = 0.5;

typedef struct column_place {
    double centre[3], radius;
    address address;
} column_place;

acefmm_status near_sampler_create(acefmm_rwg *h, pool *owner, const unknown_tag *tags, int readings,
                                  near_sampler *s) {
    SCRATCH(scratch);
    const function_set functions = operator_function_set(h->op);
    const size_t fitting = SAMPLED_BYTES / (functions.record_bytes * 2 * ROW_SAMPLES);
    column_place *own = NULL;
    parcel places = {0};
    TRY(NEW(&scratch, own, functions.count));
    for (local_index i = 0; i < functions.count; i++) {
        const function_summary f = summary_of(&functions, i);
        own[i] = (column_place){{f.centre[0], f.centre[1], f.centre[2]}, f.radius, {h->team.rank, i}};
    }
    TRY(near_fetch(operator_near(h->op), owner, own, sizeof *own, &places));
    *s = (near_sampler){h,    tags, places.items, (int)MAX(FEWEST_ROWS, MIN(fitting, MOST_ROWS)), readings,
                        NULL, 0};
    return NEW(owner, s->samples, MOST_EQUATIONS);
}

/* The gap between the balls of two functions. It is not positive if a correct host may get the pair wrong. */
static double usable_gap(double complex k, const column_place *test, const column_place *source) {
    double apart[3];
    subtract3(test->centre, source->centre, apart);
    const double distance = norm3(apart), phase = cabs(k) * distance, radii = test->radius * source->radius;

    /* The potentials of the two charges of each function cancel, and leave this share of themselves. */
    const double left = radii > 0 ? radii * (1 + square(phase)) / square(distance) : 1;
    if (-cimag(k) * distance > most_nepers || FLT_EPSILON * (1 + phase) > most_rounding * left) return 0;
    return distance - test->radius - source->radius;
}

/* Rows are evenly spaced along the curve, and the draws go by the host's numbers, so that the sample does not
   depend on the number of ranks. */
int near_sampler_choose(const near_sampler *s, const sparsity_row *r, local_index chosen[ROW_SAMPLES]) {
    const layout *l = operator_layout(s->handle->op);
    const double complex k = operator_wavenumber(s->handle->op);
    const global_index along = l->offset + r->row;
    double scores[ROW_SAMPLES] = {0}, widest = 0;
    int count = 0;
    if ((along + 1) * s->rows / l->total == along * s->rows / l->total) return 0;
    for (local_index e = 0; e < r->count; e++)
        widest = fmax(widest, usable_gap(k, &s->places[r->row], &s->places[r->columns[e]]));
    for (local_index e = 0; e < r->count; e++) {
        const local_index column = r->columns[e];
        if (usable_gap(k, &s->places[r->row], &s->places[column]) <= least_gap_share * widest) continue;
        uint64_t seed = hash64(along) + s->tags[column].number;
        const double score = random_uniform(&seed);
        if (score <= scores[ROW_SAMPLES - 1]) continue;
        count = MIN(count + 1, ROW_SAMPLES);
        int at = count - 1;
        for (; at > 0 && scores[at - 1] < score; at--) {
            scores[at] = scores[at - 1];
            chosen[at] = chosen[at - 1];
        }
        scores[at] = score;
        chosen[at] = e;
    }
    return count;
}

static bool has_zero_diagonal(const sparsity_row *r) {
    for (local_index e = 0; e < r->count; e++)
        if (r->columns[e] == r->row) return r->values[e] == 0;
    return true;
}

near_sample *near_sampler_add(near_sampler *s, const sparsity_row *r, local_index chosen) {
    near_sample *sample = &s->samples[s->count++];
    *sample = (near_sample){{s->places[r->row].address, s->places[r->columns[chosen]].address},
                            {r->values[chosen]},
                            r->values[chosen] == 0 && has_zero_diagonal(r)};
    return sample;
}

/* Returns how many are left. */
static int drop_unused(near_sample *samples, int count) {
    int used = 0;
    for (int i = 0; i < count; i++)
        if (!samples[i].is_unused) samples[used++] = samples[i];
    return used > 0 ? used : count;
}

acefmm_status near_sampler_gather(const near_sampler *s, pool *owner, sample_set **set) {
    SCRATCH(scratch);
    acefmm_rwg *h = s->handle;
    const function_set functions = operator_function_set(h->op);
    const int to_first[MOST_EQUATIONS] = {0};
    address addresses[MOST_EQUATIONS][2];
    parcel all = {0};
    route *to_samples = NULL;
    void *records = NULL;
    TRY(team_deliver(&h->team, owner, s->samples, to_first, s->count, sizeof *s->samples, &all));
    const near_sample *samples = all.items;
    const int count = drop_unused(all.items, (int)all.count);
    for (int i = 0; i < count; i++) memcpy(addresses[i], samples[i].functions, sizeof addresses[i]);
    TRY(route_create(&h->team, &scratch, (const address *)addresses, 2 * count, &to_samples));
    TRY(NEW_BYTES(owner, records, 2 * all.count, functions.record_bytes));
    TRY(route_fetch(to_samples, functions.records, records, functions.record_bytes));
    TRY(NEW(owner, *set, 1));
    **set = (sample_set){.count = count,
                         .readings = s->readings,
                         .samples = samples,
                         .functions = function_set_like(&functions, records, 2 * count),
                         .reader = h->reader,
                         .k = operator_wavenumber(h->op)};
    return ACEFMM_SUCCESS;
}
