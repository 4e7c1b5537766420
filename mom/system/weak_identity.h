/* The weak identity, which gives the MFIE nearly the accuracy of the EFIE.

   Most of the MFIE's error with RWG functions comes from its identity term, int f . f' / 2. Kornprobst and
   Eibert ("An accurate low-order discretization scheme for the identity operator in the magnetic field and
   combined field integral equations") remove it by taking off the part of the turned current n x J that the
   functions cannot represent, which takes a solve with the Gram matrix in every product. Here that part is
   found around each node alone (fan_defect.h). The correction is then a sparse matrix between functions that
   touch, so it is added to the entries once, and products, preconditioners and LU need not know of it. */
#ifndef SYSTEM_WEAK_IDENTITY_H
#define SYSTEM_WEAK_IDENTITY_H

#include "operator/operator.h"
#include "system/entries.h"

/* What making it takes for each function, on an ordinary mesh. */
enum { WEAK_IDENTITY_BYTES = 300 };

/* Collective. As operator_fill_near for RWG functions, with the correction. */
acefmm_status weak_identity_fill_near(mom_operator *op);

typedef struct weak_identity weak_identity;

/* For blocks of entries among all the functions of a body, which it keeps. */
acefmm_status weak_identity_create(pool *owner, int threads, function_list functions,
                                   weak_identity **created);

/* Adds the correction to a block, as entry_operations.fill gives it. */
void weak_identity_add_to_block(const weak_identity *w, int thread, unknown_list rows, unknown_list columns,
                                precision stored, void *block, size_t leading);

#endif
