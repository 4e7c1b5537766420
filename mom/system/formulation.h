/* The integral equation, as weights on the rows of Z (integrals/function.h). */
#ifndef SYSTEM_FORMULATION_H
#define SYSTEM_FORMULATION_H

#include "integrals/function.h"

/* For a perfect conductor. A function that is `closed`, which means that both of its triangles bound a solid,
   gets the CFIE's row alpha jk L + (1 - alpha) M. The others get the EFIE's, jk L. */
void formulation_weigh_conductor(double k, double alpha, local_index count, const bool *closed,
                                 rwg_function *functions);

#endif
