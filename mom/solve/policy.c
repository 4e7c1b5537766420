#include "solve/policy.h"

/* Rounding in single precision differs from one product to the next, and GMRES cannot get under it. An
   operator keeps its rounding under an eighth of its tolerance, so a residual of this share of the tolerance
   has a margin of four. To check it, run acefmm-rcs with --residual just over that share and with
   --precision double: the counts of iterations should agree. */
static const double least_residual_in_single = 0.5;

bool policy_needs_double(double tolerance, double residual) {
    return residual > 0 && residual < least_residual_in_single * tolerance;
}
