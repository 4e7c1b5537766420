/* The one sum that every entry point asks for. */
#ifndef RELINK_EVALUATE_H
#define RELINK_EVALUATE_H

#include "base/numbers.h"
#include "base/status.h"

enum { SOURCES, TARGETS, SITES };
enum { POTENTIAL, GRADIENT, HESSIAN, DERIVATIVES };

/* Arrays run over (vector, entry, point), fastest first. A null array is not used. */
typedef struct request {
    double tolerance;
    double complex k; /* in exp(+ikr); zero for Laplace */
    bool is_complex;  /* the arrays */
    bool gradient_is_negated;
    int64_t vectors;
    int64_t counts[SITES];
    const double *points[SITES];
    const void *charges, *dipoles;
    void *results[SITES][DERIVATIVES];
} request;

/* Checks the counts and the tolerance, so that the sizes of the arrays can be worked out. */
acefmm_status request_check(const request *r);

/* Collective if sums are shared. The call must end in request_conclude or session_conclude. */
acefmm_status request_evaluate(const request *r);

/* Ends a call whose work gave `status`, and returns its `ier`. After a failure the results are NaN, since
   many hosts never look at `ier`. */
int request_conclude(const request *r, acefmm_status status);

/* The two above together. */
int request_run(const request *r);

/* Fills an array of `entries` for each point of a site, unless it is null or the counts are out of range. */
void request_fill(const request *r, int site, void *array, size_t entries, double value);

#endif
