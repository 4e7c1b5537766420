/* The part of a matrix among the members of one patch. */
#ifndef SOLVE_PATCH_MATRIX_H
#define SOLVE_PATCH_MATRIX_H

#include "solve/patches.h"

typedef struct patch_reader {
    const matrix_entries *matrix;
    entry_reader entries;
    const ball *balls; /* of all unknowns of its scope */
    double *densities; /* likewise */
} patch_reader;

/* Collective. For patches of at most `most_members`. The reader lives as long as `owner` and keeps `matrix`.
 */
acefmm_status patch_reader_create(pool *owner, const matrix_entries *matrix, entry_scope scope,
                                  int most_members, patch_reader *reader);

/* a[i + j count] = A(members i, members j), with the rim made lossy. Every pair takes part, near or not,
   since a patch without some would not conserve charge. Calls may run at once if they differ in `thread`. */
void patch_matrix(const patch_reader *reader, int thread, const patch_set *set, const patch *at,
                  double complex *a);

#endif
