/* The error that a product achieves, from sampled rows. */
#ifndef OPERATOR_ESTIMATE_H
#define OPERATOR_ESTIMATE_H

#include "operator/operator.h"

/* Collective. As acefmm_rwg_estimate_error, with x in tree order and rows > 0. */
acefmm_status operator_estimate_error(mom_operator *op, const double complex *x, int rows, double *error);

typedef struct far_errors {
    double waves;  /* relative to the whole product, for the worse of two currents that follow plane waves */
    double random; /* relative to the far part, for a random vector */
} far_errors;

/* Collective. It needs no near values. */
acefmm_status operator_probe_far(mom_operator *op, far_errors *errors);

#endif
