/* The problem that a run poses at one frequency: its equation, and what the solvers' forecasts go by. */
#include "scatter/run.h"

/* On a small body, a current around a hole or along a thin wall meets almost no reactance, and the MFIE's
   error acts on it as a resistance. Such a body has no interior resonance, the first of which needs k times
   the diameter over 5.4, so the EFIE serves alone under this value. On a thick tube the MFIE's error shows
   from a tenth of it down; the rest is a margin for smaller holes. See tests/bench/rcs/formulations.sh. */
static const double least_size_for_mfie = 1;

/* One unknown in so many may lie on slivers without making a wall thin. Chosen. */
enum { UNKNOWNS_PER_SLIVER = 100 };

static bool has_many_slivers(const body_facts *facts) {
    return facts->sliver_unknowns > facts->unknowns / UNKNOWNS_PER_SLIVER;
}

/* Closed, thick and without holes, which Euler's formula tells: each unknown is then one edge. On such a body
   the CFIE stays right as it shrinks, and GMRES can be trusted thirty times further than with the EFIE. */
static bool is_plain_solid(const body_facts *facts) {
    const int64_t characteristic = (int64_t)facts->nodes - facts->unknowns + facts->triangles;
    return facts->closed_unknowns == facts->unknowns && !has_many_slivers(facts) &&
           characteristic == 2 * (int64_t)facts->repairs.closed_parts;
}

formulation run_formulation_at(const scatter_run *run, double hertz) {
    const body_facts *facts = &run->body.facts;
    const bool is_small = wavenumber_at(hertz) * facts->measures.diagonal < least_size_for_mfie;
    const formulation asked = {run->request.problem.alpha, run->request.corrects_cfie};
    const bool drops_mfie = facts->closed_unknowns == 0 || (is_small && !is_plain_solid(facts));
    return asked.is_corrected && drops_mfie ? (formulation){1, false} : asked;
}

/* With s = k times the diameter, the waves along half a circle have a rank of about 0.75 s + 10 in each
   polarisation. Fitted to what scatter/wave_rank.c finds. */
static const double rank_per_size = 0.75, least_rank = 10;

static double rank_along(const number_list *angles, double size) {
    const interval span = number_list_bounds(angles);
    const double half_circles = fmin(2, (span.high - span.low) / 180);
    return fmin(angles->count, 1 + rank_per_size * size * half_circles + least_rank * sqrt(half_circles));
}

/* A whole sphere of directions has as many as there are spherical harmonics. */
static double rank_of_waves(const scatter_request *r, double size) {
    const double grid = rank_along(&r->waves.theta, size) * rank_along(&r->waves.phi, size);
    return request_columns(r) * fmin(grid, square((size + least_rank) / 2));
}

/* The smallest triangles set the imbalance, so where slivers go to the EFIE it is the EFIE's. */
solve_problem run_problem_at(const scatter_run *run, double hertz) {
    const scatter_request *r = &run->request;
    const body_facts *facts = &run->body.facts;
    const formulation f = run_formulation_at(run, hertz);
    const double k = wavenumber_at(hertz);
    const local_index on_slivers = f.is_corrected && has_many_slivers(facts) ? facts->sliver_unknowns : 0;
    const local_index with_mfie = f.alpha == 1 ? 0 : facts->closed_unknowns - on_slivers;
    const bool is_first_kind = f.alpha == 1 || on_slivers > 0;
    const double closed_by_efie = facts->closed_fineness / square(k);
    const double closed_by_cfie =
        is_first_kind ? 0 : f.alpha / (1 - f.alpha) * facts->closed_root_fineness / k;
    return (solve_problem){
        .unknowns = facts->unknowns,
        .right_hand_sides = request_waves(r) * request_columns(r),
        .rank = rank_of_waves(r, k * facts->measures.diagonal),
        .shares_krylov_space = !r->problem.no_compression,
        .tolerance = r->options.tolerance,
        .residual = r->problem.residual,
        .size = k * facts->measures.diagonal,
        .mean_edge = k * facts->measures.mean_edge,
        .efie_fraction = 1 - (double)with_mfie / facts->unknowns,
        .first_kind_imbalance = facts->open_fineness / square(k) + (is_first_kind ? closed_by_efie : 0),
        .second_kind_imbalance = fmin(closed_by_cfie, closed_by_efie),
    };
}
