/* The entries of a pair of triangles by brute force, sharing nothing with the library's ways. */
#ifndef TESTS_INTEGRALS_REFERENCE_H
#define TESTS_INTEGRALS_REFERENCE_H

#include "integrals/function.h"

typedef struct triangle {
    double corners[3][3];
} triangle;

enum { OPERATOR_L, OPERATOR_M, OPERATOR_K, OPERATORS };

/* Between the plus halves of scale 1 whose tips are test corner i and source corner j: [operator][i + 3 j].
 */
typedef struct pair_matrices {
    double complex entries[OPERATORS][9];
} pair_matrices;

/* Triangles that touch must have their common corners first, in the same order. `order` <= 32 is the number
   of Gauss points in each of the four dimensions. */
pair_matrices reference_pair(double complex k, const triangle *test, const triangle *source, int order);

#endif
