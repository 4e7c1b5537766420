/* Choices that the command and the library make alike. */
#ifndef SOLVE_POLICY_H
#define SOLVE_POLICY_H

#include <stdbool.h>

/* Whether GMRES needs products in double precision to reach `residual` with an operator of this `tolerance`.
   A residual of zero stands for the default, and does not. */
bool policy_needs_double(double tolerance, double residual);

#endif
