/* The integral equation, as weights on the rows of Z (integrals/function.h). */
#ifndef SYSTEM_FORMULATION_H
#define SYSTEM_FORMULATION_H

#include "integrals/function.h"
#include "mesh/mesh.h"

/* On the surface of a solid a row is the CFIE's, alpha jk L + (1 - alpha) M. Elsewhere it is the EFIE's, jk
   L. A corrected CFIE also has the weak identity in its M (weak_identity.h), and gives way to the EFIE beside
   slivers, where no identity would mend the MFIE. */
typedef struct formulation {
    double alpha;
    bool is_corrected;
} formulation;

/* A row counts as being of the first kind if its M has less than this weight beside its jk L, which is a CFIE
   with alpha over 0.77. The value lies between the default alpha of 0.5, for which diagonal blocks make a
   good preconditioner, and the EFIE, for which they do not. To fit it, run acefmm-rcs on a sphere over
   --alpha with each --preconditioner, and see where the sparse inverse begins to take less time. */
#define LEAST_MFIE_WEIGHT 0.3

/* How far the MFIE can be trusted at each node of a mesh, from over 0 to 1. */
acefmm_status mfie_trust_at_nodes(pool *owner, const mesh *m, float **at_nodes);

/* The same for the function on two triangles, and zero unless both bound a solid. */
float mfie_trust_of(const mesh *m, const float *at_nodes, const local_index triangles[2]);

/* For a perfect conductor, whose functions have that trust. */
void formulation_weigh_conductor(double k, formulation f, local_index count, const float *trust,
                                 rwg_function *functions);

#endif
