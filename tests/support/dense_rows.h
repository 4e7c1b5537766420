/* Rows of Z x from converged integrals, to test fast products against. */
#ifndef SUPPORT_DENSE_ROWS_H
#define SUPPORT_DENSE_ROWS_H

#include "integrals/function.h"

/* `count` different row numbers below `total`, ascending, one from each equal stretch; count <= total. */
void dense_rows_sample(local_index total, local_index count, uint64_t seed, local_index *rows);

/* y[i + v tests.count] = the sum over j of Z(tests i, sources j) x[j + v sources.count] for v < vectors, with
   integrals a hundred times better than the `tolerance` under test. Ends the program if memory runs out. */
void dense_rows_apply(double complex k, double tolerance, function_list tests, function_list sources,
                      const double complex *x, int vectors, double complex *y);

#endif
