#include "solve/policy.h"

#include "solve/cyclic.h"

/* Rounding in single precision differs from one product to the next, and GMRES cannot get under it. An
   operator keeps its rounding under an eighth of its tolerance, so a residual of this share of the tolerance
   has a margin of four. To check it, run acefmm-rcs with --residual just over that share and with
   --precision double: the counts of iterations should agree. */
static const double least_residual_in_single = 0.5;

/* LU cannot stall, so it is taken unless GMRES is forecast to be this many times faster, or the matrix would
   take more than this share of the memory. Chosen; tests/bench/rcs/solver_choice.sh judges the first. */
static const double least_gmres_speed_up = 1.1, dense_share = 0.7;

/* LU takes over from a GMRES that has used up LU's own time, unless it is forecast to be this many times
   slower: a run must not grow from minutes to a day unasked. GMRES always gets so many iterations. Chosen. */
static const double dearest_stand_in = 30, least_patience = 100;

/* Of k times the diameter, where any rows are the EFIE's, and where none are. */
typedef struct size_limits {
    double efie, cfie;
} size_limits;

/* Far below a wavelength, loops of current leave little of the residual and still scatter. At the usual
   accuracy, GMRES comes to differ from LU by a hundredth of a dB at the first limits, and by up to a few
   tenths at the second. They go as the root of the accuracy. To fit them again, run compare_curves on both
   solvers' results for a plate and a sphere at falling frequencies. */
static const size_limits least_preferred = {0.5, 0.1}, least_trusted = {0.3, 0.01};
static const double usual_accuracy = 1e-3;

/* A product may err on a solution by so many times the looser of the tolerance and the residual. Half-wave
   wires were 0.01 dB off at 13 times, and 0.4 dB at 36. A tighter product aims at the second multiple. Under
   the third number neither counts, since such errors show in no curve. */
static const double most_solution_error = 5, aimed_solution_error = 2, least_asked = 1e-4;

bool policy_needs_double(double tolerance, double residual) {
    return residual > 0 && residual < least_residual_in_single * tolerance;
}

int policy_precision(const acefmm_options *options, double residual) {
    const bool is_open = options->precision == ACEFMM_PRECISION_AUTO;
    return is_open && policy_needs_double(options->tolerance, residual) ? ACEFMM_PRECISION_DOUBLE
                                                                        : options->precision;
}

static bool is_smaller(const solve_problem *problem, size_limits limits) {
    const double looseness = sqrt(fmax(problem->residual, problem->tolerance) / usual_accuracy);
    return problem->size < (problem->efie_fraction > 0 ? limits.efie : limits.cfie) * looseness;
}

solver_choice policy_choose_solver(const solve_machine *machine, const solve_problem *problem) {
    const solve_cost lu = forecast_lu(machine, problem);
    if (lu.bytes > dense_share * machine->memory || !cyclic_fits(problem->unknowns, machine->ranks))
        return (solver_choice){.reason = "a dense matrix would not fit in memory"};
    if (is_smaller(problem, least_preferred))
        return (solver_choice){.is_lu = true, .reason = "the body is small in wavelengths"};
    const double speed_up = lu.seconds / forecast_gmres(machine, problem).seconds;
    if (speed_up < least_gmres_speed_up)
        return (solver_choice){.is_lu = true, .reason = "a dense matrix takes no longer, and cannot stall"};
    const double patience = fmax(least_patience, speed_up * forecast_iterations(problem));
    return (solver_choice){.reason = "it is faster than a dense matrix",
                           .patience = speed_up < dearest_stand_in ? (int)patience : 0};
}

bool policy_distrusts_gmres(const solve_problem *problem) {
    return is_smaller(problem, least_trusted);
}

bool policy_distrusts_solution(double error, double tolerance, double residual, double *tightening) {
    const double asked = fmax(least_asked, fmax(tolerance, residual));
    if (!(error > most_solution_error * asked)) return false;
    *tightening = aimed_solution_error * asked / error;
    return true;
}
