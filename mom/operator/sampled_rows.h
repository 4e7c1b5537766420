/* A sample of rows of Z x, integrated directly. */
#ifndef OPERATOR_SAMPLED_ROWS_H
#define OPERATOR_SAMPLED_ROWS_H

#include "operator/operator.h"

typedef struct row_request {
    int rows; /* about so many, on all ranks together */
    double tolerance;
    int vectors;
    const double complex *x;
} row_request;

/* The parts outside and inside the sparsity. The second is right only for a basis with singular integrals. */
typedef struct row_sum {
    double complex far, near;
} row_sum;

/* Those that this rank owns. */
typedef struct sampled_rows {
    size_t count;
    local_index *rows;
    double *weights;     /* the number of rows that each stands for */
    const row_sum *sums; /* [sample][vector] */
} sampled_rows;

/* Collective. Strong functions are drawn more often, since their rows make up most of a norm. */
acefmm_status sampled_rows_create(const mom_operator *op, pool *owner, const row_request *request,
                                  sampled_rows *created);

#endif
