/* The part of Z among the members of one patch. */
#ifndef SOLVE_PATCH_MATRIX_H
#define SOLVE_PATCH_MATRIX_H

#include "operator/operator.h"
#include "solve/patches.h"

typedef struct patch_reader {
    const mom_operator *op;
    function_set functions; /* the owned ones, then the ghosts if any patch has a rim */
    const ball *balls;      /* of the same */
    integrator integrals;
    char *work; /* work_bytes for each thread */
    size_t work_bytes;
    int most_members;
} patch_reader;

acefmm_status patch_reader_create(pool *owner, const mom_operator *op, function_set functions,
                                  const ball *balls, const patch_set *set, patch_reader *reader);

/* a[i + j count] = Z(members i, members j). Entries come from this rank's near blocks, which may hold the
   host's values, and otherwise from the integrals: a patch cut off at the near blocks would not conserve
   charge. The rim is made lossy. Calls may run at once if they differ in `thread`. */
void patch_matrix(const patch_reader *reader, int thread, const patch_set *set, const patch *at,
                  double complex *a);

#endif
