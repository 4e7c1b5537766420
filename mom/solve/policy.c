#include "solve/policy.h"

#include "solve/cyclic.h"

/* Rounding in single precision differs from one product to the next, and GMRES cannot get under it. An
   operator keeps its rounding under an eighth of its tolerance, so a residual of this share of the tolerance
   has a margin of four. To check it, run acefmm-rcs with --residual just over that share and with
   --precision double: the counts of iterations should agree. */
static const double least_residual_in_single = 0.5;

/* LU cannot stall, so it is taken unless GMRES is forecast to be this many times faster, or the matrix would
   take more than this share of the memory. Both are chosen, not fitted. To judge them, compare total_seconds
   and peak_bytes of --solver lu and --solver gmres on bodies near the change. */
static const double least_gmres_speed_up = 2, dense_share = 0.7;

/* Far below a wavelength, loops of current leave little of the residual and still scatter. At the usual
   accuracy, GMRES comes to differ from LU by a few hundredths of a dB where k times the diameter falls to
   these limits, which go as the root of the accuracy. LU is preferred from a little above the higher one. To
   fit them again, run compare_curves on both solvers' results for a plate and a sphere at falling
   frequencies. */
static const double least_size_for_efie = 0.3, least_size_for_cfie = 0.01, usual_accuracy = 1e-3;
static const double least_size_to_iterate = 0.5;

bool policy_needs_double(double tolerance, double residual) {
    return residual > 0 && residual < least_residual_in_single * tolerance;
}

int policy_precision(const acefmm_options *options, double residual) {
    const bool is_open = options->precision == ACEFMM_PRECISION_AUTO;
    return is_open && policy_needs_double(options->tolerance, residual) ? ACEFMM_PRECISION_DOUBLE
                                                                        : options->precision;
}

solver_choice policy_choose_solver(const solve_machine *machine, const solve_problem *problem) {
    const solve_cost lu = forecast_lu(machine, problem);
    if (lu.bytes > dense_share * machine->memory || !cyclic_fits(problem->unknowns, machine->ranks))
        return (solver_choice){false, "a dense matrix would not fit in memory"};
    if (problem->size < least_size_to_iterate)
        return (solver_choice){true, "the body is small in wavelengths"};
    if (forecast_gmres(machine, problem).seconds < lu.seconds / least_gmres_speed_up)
        return (solver_choice){false, "it is faster than a dense matrix"};
    return (solver_choice){true, "a dense matrix takes no longer, and cannot stall"};
}

bool policy_distrusts_gmres(const solve_problem *problem) {
    const double looseness = sqrt(fmax(problem->residual, problem->tolerance) / usual_accuracy);
    return problem->size <
           (problem->efie_fraction > 0 ? least_size_for_efie : least_size_for_cfie) * looseness;
}
