/* The error that a product achieves, from sampled rows. */
#ifndef OPERATOR_ESTIMATE_H
#define OPERATOR_ESTIMATE_H

#include "operator/operator.h"

/* Collective. As acefmm_rwg_estimate_error, with x in tree order and rows > 0. */
acefmm_status operator_estimate_error(mom_operator *op, const double complex *x, int rows, double *error);

/* Collective. The error that the far part leaves in the whole product, for the worse of two currents that
   follow plane waves. It needs no near values. */
acefmm_status operator_probe_waves(mom_operator *op, double *error);

#endif
