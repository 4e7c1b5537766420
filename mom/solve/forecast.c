#include "solve/forecast.h"

#include "integrals/function.h"
#include "solve/algebra.h"
#include "solve/block_gmres.h"
#include "solve/cyclic.h"
#include "solve/dense_lu.h"

/* Typical of one core with AVX2 in single precision; double takes twice the time and memory. */
static const double blas_flops_per_second = 70e9, seconds_per_entry = 25e-9;

/* The same, for each unknown of the fast operator at a tolerance of 1e-3. */
static const double operator_bytes = 4000, operator_set_up_seconds = 50e-6, product_seconds = 2.5e-6;
static const double block_bytes = 200, sparse_inverse_bytes = 1900, sparse_inverse_seconds = 50e-6;

/* Of the memory, what a dense matrix may take. */
static const double dense_share = 0.7;

static solve_cost lu_cost(const team *t, const solve_problem *p) {
    const double n = (double)p->unknowns, rows = n / t->size;
    const bool single = dense_lu_first_precision(p->mean_edge, p->tolerance, p->residual) == SINGLE;
    const double width = single ? 1 : 2, flops = 8 * n * n * (n / 3 + p->right_hand_sides);
    const double vectors = 5 * MIN(p->right_hand_sides, 256);
    return (solve_cost){.bytes =
                            rows * (width * sizeof(float complex) * n + vectors * sizeof(double complex)) +
                            n * sizeof(rwg_function),
                        .seconds = width * (n * n * seconds_per_entry + flops / blas_flops_per_second) /
                                   t->size / t->threads};
}

static solve_cost gmres_cost(const team *t, const solve_problem *p, double memory) {
    const double rows = (double)p->unknowns / t->size;
    const double width = p->tolerance < 1e-4 || p->mean_edge < 0.05 ? 2 : 1;
    const double effort = width * pow(1e-3 / p->tolerance, 0.25);
    const bool easy = p->efie_fraction == 0 && p->mean_edge > 0.3 && p->right_hand_sides <= 2;

    /* One cut of angles has about this rank, and sharing a Krylov space saves about half of the iterations.
     */
    const double rank = MIN(p->right_hand_sides, 1.5 * p->size + 20), sharing = rank > 4 ? 0.5 : 1;
    const double iterations =
        (p->efie_fraction > 0 ? 40 + 0.5 * p->size : 15 + 2 * sqrt(p->size)) * log(p->residual) / log(1e-3);
    const double products = sharing * rank * iterations;
    const double block = MIN(rank, GMRES_WIDEST_BLOCK), kept = products * block / MAX(rank, 1);
    const double vectors = MIN(kept, gmres_vectors_that_fit(memory, rows, p->right_hand_sides)) + 12 * block;
    const double set_up = effort * operator_set_up_seconds + (easy ? 0 : width * sparse_inverse_seconds);
    return (solve_cost){.bytes = rows * (effort * operator_bytes +
                                         width * (easy ? block_bytes : sparse_inverse_bytes) +
                                         vectors * sizeof(float complex)),
                        .seconds = rows * (set_up + products * effort * product_seconds) / t->threads};
}

static void choose(const team *t, const solve_problem *p, solve_forecast *f) {
    /* There the loop currents leave so small a residual that GMRES can stop before it has found them. */
    const bool small = p->size < 0.5;
    f->prefers_lu = false;
    if (f->lu.bytes > dense_share * f->memory || !cyclic_fits(p->unknowns, t->size)) {
        f->reason = "a dense matrix would not fit in memory";
    } else if (!small && f->gmres.seconds < f->lu.seconds / 2) {
        f->reason = "it is faster than a dense matrix";
    } else {
        f->prefers_lu = true;
        f->reason =
            small ? "the body is small in wavelengths" : "a dense matrix takes no longer, and cannot stall";
    }
}

acefmm_status solve_forecast_of(team *t, const solve_problem *problem, solve_forecast *forecast) {
    /* Ranks may differ in their threads, and must not differ in the choice. */
    team least = *t;
    double threads = t->threads;
    TRY(team_reduce(t, REDUCE_MIN, &threads, 1));
    least.threads = (int)threads;
    TRY(memory_per_rank(t, &forecast->memory));
    forecast->lu = lu_cost(&least, problem);
    forecast->gmres = gmres_cost(&least, problem, forecast->memory);
    choose(t, problem, forecast);
    return ACEFMM_SUCCESS;
}
