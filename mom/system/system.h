/* The system of equations that the solvers see: a linear map, and blocks of entries. It has one electric
   current for each basis function in one medium, so its matrix is the Z of one operator. */
#ifndef SYSTEM_SYSTEM_H
#define SYSTEM_SYSTEM_H

#include "operator/operator.h"
#include "system/entries.h"
#include "system/linear_map.h"

/* The whole product, on vectors in tree order. It keeps `op`. */
linear_map system_map(mom_operator *op);

/* The entries of the same matrix. It keeps `op`, which must have its near values and its final precision.
   Within SCOPE_OWNED and SCOPE_NEIGHBOURS, entries come from this rank's near matrix, which may hold the
   host's values, and otherwise from the integrals. Within SCOPE_ALL they all come from the integrals. */
matrix_entries system_entries(const mom_operator *op);

/* Collective. The entries of Z without an operator, for a direct solver. `functions` is this rank's share, in
   any order, and gives its rows of a vector; `k` comes from wavenumber_read. Only RWG functions can have the
   weak identity, and only SCOPE_ALL gives it. The result lives as long as `owner`, and keeps `t` and the
   records of `functions`. */
acefmm_status system_entries_of_functions(team *t, pool *owner, double complex k, double tolerance,
                                          function_set functions, bool has_weak_identity,
                                          matrix_entries *created);

#endif
