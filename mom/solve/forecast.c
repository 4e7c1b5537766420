#include "solve/forecast.h"

#include "integrals/function.h"
#include "solve/algebra.h"
#include "solve/block_gmres.h"
#include "solve/cyclic.h"
#include "solve/dense_lu.h"
#include "solve/sweep.h"

/* The rates below are round figures typical of one core with AVX2 in single precision; double takes twice the
   time and memory. They and the counts of iterations are fitted to the cases of
   tests/bench/rcs/solver_choice.sh, through the keys of the report that each comment names. */

/* Dense LU: step_seconds.factor and step_seconds.fill. Functions that touch add the last for each unknown. */
static const double blas_flops_per_second = 70e9, seconds_per_entry = 50e-9, touching_seconds = 40e-6;

/* Beside the matrix, ScaLAPACK and BLAS hold about so many panels of it, and a solve makes so many copies of
   the right-hand sides. */
static const double lu_panels = 2, lu_copies = 3;

/* LU in single precision leaves a residual of about so many rounding units times each imbalance. Fitted,
   within a factor of three, to what acefmm-rcs --solver lu prints for plates, ducts, rods, thin boxes, and
   even and graded spheres, at 40 and 300 MHz. A miss would double the memory, so single precision is trusted
   only up to the given share of what is asked. */
static const double first_kind_units = 10, second_kind_units = 3, trusted_share = 0.5;

/* The fast operator, for each unknown at the usual tolerance: allocated_bytes, setup_seconds and
   matvec_seconds. All three grow as the inverse of the tolerance to a small power. */
static const double usual_operator_bytes = 3000, operator_set_up_seconds = 50e-6, product_seconds = 1.2e-6;
static const double usual_tolerance = 1e-3, tolerance_power = 0.25;

/* Planning the operator, whatever its size, on one thread of one rank: step_seconds.plan. */
static const double planning_seconds = 0.15;

/* The planner takes double precision under about this tolerance, or this |k| times the mean edge. */
static const double least_tolerance_in_single = 1e-4, least_edge_in_single = 0.05;

/* The preconditioners, for each unknown: allocated_bytes and step_seconds.factor. The block serves a closed
   body with a few right-hand sides and |k| times the mean edge above a limit. */
static const double block_bytes = 100, sparse_inverse_bytes = 1000, sparse_inverse_seconds = 50e-6;
static const double least_edge_for_block = 0.3, most_columns_for_block = 2;

/* Iterations to the usual residual, with s = |k| times the diameter: linear in s with any EFIE, and in its
   root with the CFIE. Compare with `iterations`. */
static const double efie_iterations = 18, efie_iterations_per_size = 0.25;
static const double cfie_iterations = 14, cfie_iterations_per_root_size = 1.5, usual_residual = 1e-3;

/* Right-hand sides that share a Krylov space help each other. Beyond the first number, each takes fewer
   iterations by a power of their rank, down to the given share. Compare with `products` of a sweep. */
static const double most_unshared_rank = 2, sharing_power = 0.65, least_shared_iterations = 0.17;

/* Beside its Krylov basis, GMRES holds about this many vectors of single precision for each column of a
 * block. */
static const double gmres_vectors_per_column = 12;

bool forecast_lu_needs_double(const solve_problem *p) {
    const double in_single = FLT_EPSILON * hypot(first_kind_units * p->first_kind_imbalance,
                                                 second_kind_units * p->second_kind_imbalance);
    return in_single > trusted_share * fmin(p->tolerance, p->residual) ||
           dense_lu_first_precision(p->mean_edge, p->tolerance, p->residual) == DOUBLE;
}

/* Every rank lists all the functions, and holds panels of the matrix while it is factored. */
solve_cost forecast_lu(const solve_machine *machine, const solve_problem *p) {
    const double n = (double)p->unknowns, rows = n / machine->ranks;
    const double width = forecast_lu_needs_double(p) ? 2 : 1, cores = machine->ranks * machine->threads;
    const double columns = MIN(p->right_hand_sides, SWEEP_DIRECT_COLUMNS);
    const double entries = cyclic_most_entries(p->unknowns, machine->ranks) + lu_panels * n * CYCLIC_BLOCK +
                           lu_copies * rows * columns;
    const double set_up =
        width * n * (touching_seconds + n * (seconds_per_entry + 8 * n / 3 / blas_flops_per_second)) / cores;
    return (solve_cost){
        .bytes = entries * width * sizeof(float complex) + 2 * rows * columns * sizeof(double complex) +
                 (n + rows) * sizeof(rwg_function),
        .seconds = set_up + width * 8 * n * n * p->right_hand_sides / blas_flops_per_second / cores,
        .set_up_seconds = set_up};
}

double forecast_iterations(const solve_problem *p) {
    const double usual = p->efie_fraction > 0
                             ? efie_iterations + efie_iterations_per_size * p->size
                             : cfie_iterations + cfie_iterations_per_root_size * sqrt(p->size);
    return usual * log(p->residual) / log(usual_residual);
}

solve_cost forecast_gmres(const solve_machine *machine, const solve_problem *p) {
    const double rows = (double)p->unknowns / machine->ranks;
    const double width =
        p->tolerance < least_tolerance_in_single || p->mean_edge < least_edge_in_single ? 2 : 1;
    const double effort = width * pow(usual_tolerance / p->tolerance, tolerance_power);
    const bool by_block = p->efie_fraction == 0 && p->mean_edge > least_edge_for_block &&
                          p->right_hand_sides <= most_columns_for_block;

    const double rank = p->shares_krylov_space ? p->rank : p->right_hand_sides;
    const double saving = p->shares_krylov_space
                              ? fmax(least_shared_iterations, pow(most_unshared_rank / rank, sharing_power))
                              : 1;
    const double products = fmin(1, saving) * rank * forecast_iterations(p);
    const double block = MIN(rank, GMRES_WIDEST_BLOCK), kept = products * block / MAX(rank, 1);
    const double vectors = MIN(kept, gmres_vectors_that_fit(machine->memory, rows, p->right_hand_sides)) +
                           gmres_vectors_per_column * block;
    const double each_row =
        effort * operator_set_up_seconds + (by_block ? 0 : width * sparse_inverse_seconds);
    const double set_up = effort * planning_seconds + rows * each_row / machine->threads;
    return (solve_cost){.bytes = rows * (effort * usual_operator_bytes +
                                         width * (by_block ? block_bytes : sparse_inverse_bytes) +
                                         vectors * sizeof(float complex)),
                        .seconds = set_up + rows * products * effort * product_seconds / machine->threads,
                        .set_up_seconds = set_up};
}

acefmm_status solve_machine_of(team *t, solve_machine *machine) {
    global_index threads = t->threads;
    TRY(team_reduce_indices(t, REDUCE_MIN, &threads, 1));
    *machine = (solve_machine){.ranks = t->size, .threads = (int)threads};
    return memory_per_rank(t, &machine->memory);
}
