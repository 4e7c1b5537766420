/* The error that a product achieves, from sampled rows. */
#ifndef OPERATOR_PRODUCT_ERROR_H
#define OPERATOR_PRODUCT_ERROR_H

#include "operator/operator.h"

/* The error of the far part for a random vector, relative to that part, in tolerances. The manual promises
   the first. A plan is accepted at the second, which leaves room for the scatter of a sample: chosen, not
   fitted, and checked by bench_operator_sweep. */
enum { FAR_ERROR_PROMISED = 10, FAR_ERROR_ACCEPTED = 7 };

/* Collective. As acefmm_rwg_estimate_error, with x in tree order and rows > 0. */
acefmm_status operator_estimate_error(mom_operator *op, const double complex *x, int rows, double *error);

typedef struct far_errors {
    double waves;  /* relative to the whole product, for the worse of two currents that follow plane waves */
    double random; /* relative to the far part, for a random vector */
} far_errors;

/* About how many rows a probe integrates, on all ranks together. */
int operator_probed_rows(const mom_operator *op);

/* Collective. It needs no near values. */
acefmm_status operator_probe_far(mom_operator *op, far_errors *errors);

#endif
