/* A small Laplace sum whose answer is known: equal charges at equal steps on a line, dealt to the ranks. */
#ifndef TESTS_PROCESS_LINE_H
#define TESTS_PROCESS_LINE_H

#include "acefmm/sum.h"
#include "support/check.h"

enum { LINE_POINTS = 96 }; /* on each rank */

typedef struct line {
    acefmm_sum *sum;
    int rank, ranks;
} line;

/* `comm` is ACEFMM_COMM_WORLD or ACEFMM_COMM_NONE. A null `kernel` is Laplace's. */
acefmm_status line_create(line *l, const acefmm_kernel *kernel, int comm, int threads);

/* Also checks the values, if the call succeeds. */
acefmm_status line_apply(const line *l);

/* Creates, applies and destroys. */
acefmm_status line_once(int comm, int threads);

int line_threads(const line *l);

#endif
