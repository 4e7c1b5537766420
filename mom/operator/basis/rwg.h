/* The basis of RWG functions (integrals/function.h). */
#ifndef OPERATOR_BASIS_RWG_H
#define OPERATOR_BASIS_RWG_H

#include "operator/basis/basis.h"

extern const basis_operations rwg_basis;
extern const struct sample_operations rwg_samples;

/* The set keeps `functions`. */
static inline function_set rwg_function_set(const rwg_function *functions, local_index count) {
    return (function_set){&rwg_basis, sizeof *functions, functions, count};
}

/* The records of a set that rwg_function_set made, or that an operator made from such a set. */
static inline function_list rwg_function_list(function_set set) {
    return (function_list){set.records, NULL, set.count};
}

#endif
