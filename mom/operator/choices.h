/* What follows from an operator's k, tolerance and statistics: whether it can be made at all, what it asks of
   the engine, and the format of its near entries. */
#ifndef OPERATOR_CHOICES_H
#define OPERATOR_CHOICES_H

#include "operator/state.h"

/* Refuses a problem that makes no sense, or that lies past a limit. */
acefmm_status check_limits(const mom_operator *op);

/* The first request for op->tolerance. Sets op->kernel and op->row_norm, at which it points. */
engine_request choose_request(mom_operator *op, const acefmm_options *options);

number_format choose_near_format(const mom_operator *op, const cell *rows);

#endif
