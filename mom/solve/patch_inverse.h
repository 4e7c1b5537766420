/* An approximate inverse from patches. Each takes the part of a vector on its core, solves for it exactly on
   all its members, and adds that whole solution to the result. This is the transpose of the restricted
   additive Schwarz method (Cai and Sarkis, "A restricted additive Schwarz preconditioner for general sparse
   linear systems"). Cutting the fields, and never the currents, leaves no line charges, which suits
   preconditioning from the right. */
#ifndef SOLVE_PATCH_INVERSE_H
#define SOLVE_PATCH_INVERSE_H

#include "solve/patch_matrix.h"
#include "system/linear_map.h"

/* Collective. `formats` has one for each patch. Patches may have rims unless the reader is of SCOPE_OWNED.
   The map lives as long as `owner`, and keeps the arrays of `set`. */
acefmm_status patch_inverse_create(pool *owner, const patch_reader *reader, const patch_set *set,
                                   const number_format *formats, linear_map *map);

size_t patch_inverse_bytes(const patch *at, number_format format);

#endif
