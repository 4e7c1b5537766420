/* A sample of rows of Z x, integrated directly. */
#ifndef OPERATOR_DIRECT_H
#define OPERATOR_DIRECT_H

#include "operator/operator.h"

typedef struct direct_request {
    int rows; /* about so many, on all ranks together */
    double tolerance;
    int vectors;
    const double complex *x;
} direct_request;

/* The parts outside and inside the pattern. The second is not finite for a basis given by points. */
typedef struct direct_sum {
    double complex far, near;
} direct_sum;

/* Those that this rank owns. */
typedef struct direct_rows {
    size_t count;
    local_index *rows;
    double *weights;        /* the number of rows that each stands for */
    const direct_sum *sums; /* [sample][vector] */
} direct_rows;

/* Collective. Strong functions are drawn more often, since their rows make up most of a norm. */
acefmm_status direct_rows_create(const mom_operator *op, pool *owner, const direct_request *request,
                                 direct_rows *created);

#endif
