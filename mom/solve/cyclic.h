/* A square matrix in ScaLAPACK's block-cyclic layout, and its LU factors. A team of one, which may have no
   MPI, calls LAPACK instead. */
#ifndef SOLVE_CYCLIC_H
#define SOLVE_CYCLIC_H

#include "base/team.h"

/* Large blocks let BLAS run at speed, and small ones balance the ranks. Chosen, not fitted; to fit it,
   compare step_seconds.factor in the report of acefmm-rcs --solver lu on several ranks. */
enum { CYCLIC_BLOCK = 96 };

/* The rows, or the columns, of the matrix and of the grid of ranks. */
typedef struct cyclic_axis {
    int ranks, place; /* along this axis, and which of them this one is */
    int count;        /* of rows or columns held here */
} cyclic_axis;

typedef struct cyclic_matrix {
    team *team;
    int size;
    precision precision;
    cyclic_axis rows, columns;
    size_t leading;
    void *entries;
    int *pivots;
} cyclic_matrix;

/* The row or column of the whole matrix that is local number i. */
static inline int cyclic_global(const cyclic_axis *axis, int i) {
    return (i / CYCLIC_BLOCK * axis->ranks + axis->place) * CYCLIC_BLOCK + i % CYCLIC_BLOCK;
}

/* Of the rank that holds the most. */
double cyclic_most_entries(global_index size, int ranks);

/* Whether the local arrays on so many ranks stay within the 32-bit indices of ScaLAPACK. */
bool cyclic_fits(global_index size, int ranks);

/* Allocates the entries in `owner`, for the caller to fill. */
acefmm_status cyclic_create(team *t, pool *owner, int size, precision p, cyclic_matrix *a);

/* Collective. Replaces the entries by the factors. The condition is infinite if the matrix is singular. */
acefmm_status cyclic_factor(cyclic_matrix *a, double *condition);

/* Collective. b = A^-1 b for `vectors` columns. Each column of the grid holds `share` of them in turn, with
   the local rows and the leading dimension of A. */
acefmm_status cyclic_solve(const cyclic_matrix *a, int vectors, int share, void *b);

#endif
