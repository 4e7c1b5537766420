/* The formulas of acefmm/sum.h for one pair, written out without any of the library's code. */
#ifndef SUM_REFERENCE_H
#define SUM_REFERENCE_H

#include "acefmm/sum.h"
#include "base/numbers.h"

/* In the order of the ACEFMM_FIELD_* bits. */
enum { STRENGTHS, DIPOLES, MAGNETIC, VALUES, GRADIENT, HESSIAN, CURL, ROTLET, STRESSLET, ARRAYS };

/* All that one point has. Unused inputs are zero. */
typedef struct point_data {
    double complex of[ARRAYS][6];
} point_data;

int reference_entries(const acefmm_kernel *kernel, int array);

/* Adds the results that `fields` names, for r = t - s. */
void reference_add(const acefmm_kernel *kernel, int time_sign, int fields, const double r[3],
                   const point_data *source, point_data *target);

/* An acefmm_radial_function: 1 / (1 + r / c), where the context points to c. */
void example_radial(double r, int order, double *derivatives, void *context);

#endif
