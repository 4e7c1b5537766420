/* The choices of precision and solver, which every way into the library makes alike. */
#ifndef SOLVE_POLICY_H
#define SOLVE_POLICY_H

#include "solve/forecast.h"

/* Whether GMRES needs products in double precision to reach `residual` with an operator of this `tolerance`.
   A residual of zero stands for the default, and does not. */
bool policy_needs_double(double tolerance, double residual);

/* The same choice before the operator is planned, as an ACEFMM_PRECISION_*. The caller's own choice stands.
 */
int policy_precision(const acefmm_options *options, double residual);

typedef struct solver_choice {
    bool is_lu;         /* it fits, and is faster or safer than GMRES */
    const char *reason; /* static text, such as "the body is small in wavelengths" */
    int patience;       /* the iterations of GMRES after which LU should take over; 0 if it never should */
} solver_choice;

solver_choice policy_choose_solver(const solve_machine *machine, const solve_problem *problem);

/* Whether the body is so small in wavelengths that GMRES can meet its residual and still be wrong. */
bool policy_distrusts_gmres(const solve_problem *problem);

/* Whether a solution is in doubt, given the error that system/solution_check.h found. If so, `tightening` is
   the factor on the product's tolerance that should mend it. */
bool policy_distrusts_solution(double error, double tolerance, double residual, double *tightening);

#endif
