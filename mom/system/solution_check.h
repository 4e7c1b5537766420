/* The tolerance bounds a product's error beside the size of its terms. Where functions are far smaller than a
   wavelength, as on a thin wire, the charges of a solution make terms a hundred times its right-hand side,
   and GMRES then solves the wrong system to a small residual. Rows that are integrated afresh show that. */
#ifndef SYSTEM_SOLUTION_CHECK_H
#define SYSTEM_SOLUTION_CHECK_H

#include "operator/operator.h"

typedef struct solution_check {
    mom_operator *op; /* null if its functions are large enough to need no check */
    double largest;   /* the norm of the largest solution that has been checked */
} solution_check;

/* Collective. */
acefmm_status solution_check_begin(mom_operator *op, solution_check *check);

/* Collective. The error of the product with the largest of these solutions, beside that product, which is
   about its right-hand side. It is zero where there was no need to look. */
acefmm_status solution_check_measure(solution_check *check, int vectors, const double complex *x,
                                     double *error);

#endif
