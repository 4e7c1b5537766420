#include "sum/tune.h"

#include "sum/batch.h"

#include <omp.h>

typedef struct tuning {
    setting *setting;
    plan_goal goal;
    const double *centres;
    int vectors;
} tuning;

/* A guess (docs/tuning.md) at the tolerances under which near_precision.c sends most cells to double
   precision: for potentials, and with derivatives. */
static const double double_potentials = 1e-6, double_derivatives = 1e-5;

/* Costs. Double precision has half the lanes and a true division. The far costs were measured with AVX2;
   wider vectors help pairs more than thin translations. */
static const double double_factor = 2.5, avx512_factor = 0.5;

/* For one vector. */
static double modelled_pair_cost(const setting *s, plan_goal goal, int vectors) {
    const form f = goal.form;
    const bool is_double = goal.aim < (form_rungs(f) == 1 ? double_potentials : double_derivatives) ||
                           s->options.precision == ACEFMM_PRECISION_DOUBLE;
    const double wide = isa_in_use() == ISA_AVX512 ? avx512_factor : 1;
    return near_pair_flops(s, f, vectors) / vectors * (is_double ? double_factor : 1) * wide;
}

/* The second of two applies without arrays, which work on zeros. */
static acefmm_status time_apply(plan *p, int vectors, double *seconds) {
    acefmm_sum_fields fields = ACEFMM_SUM_FIELDS_INIT;
    fields.vectors = vectors;
    batch b = {.plan = p, .fields = &fields, .form = p->goal.form, .vectors = vectors};
    TRY(plan_reserve(p, vectors));
    TRY(batch_compute(&b));
    const double start = omp_get_wtime();
    TRY(batch_compute(&b));
    *seconds = omp_get_wtime() - start;
    return ACEFMM_SUCCESS;
}

static acefmm_status try_pair_cost(void *context, double pair_cost, double *seconds) {
    const tuning *t = context;
    plan *p = NULL;
    TRY(plan_create(t->setting, t->goal, t->centres, pair_cost, &p));
    *seconds = INFINITY;
    const acefmm_status status = p ? time_apply(p, t->vectors, seconds) : ACEFMM_SUCCESS;
    plan_destroy(p);
    return status;
}

acefmm_status plan_create_tuned(setting *s, plan_goal goal, const double *centres, plan **created) {
    tuning t = {s, goal, centres, MIN(s->usual_vectors, MOST_VECTORS)};
    double pair_cost = modelled_pair_cost(s, goal, t.vectors);
    if (s->options.tune) TRY(engine_tune(&s->team, try_pair_cost, &t, &pair_cost));
    return plan_create(s, goal, centres, pair_cost, created);
}
