! The generic RWG calls: one module for each kind and shape of their arrays.

module acefmm_rwg_create_double
  use acefmm_c_types, only: wp => dp
#include "rwg_create.inc"
end module acefmm_rwg_create_double

module acefmm_rwg_create_single
  use acefmm_c_types, only: wp => sp
#include "rwg_create.inc"
end module acefmm_rwg_create_single

module acefmm_rwg_patterns_int
  use acefmm_c_types, only: row_kind => c_int, column_kind => c_int
#include "rwg_patterns.inc"
end module acefmm_rwg_patterns_int

module acefmm_rwg_patterns_mixed
  use acefmm_c_types, only: row_kind => long, column_kind => c_int
#include "rwg_patterns.inc"
end module acefmm_rwg_patterns_mixed

module acefmm_rwg_patterns_long
  use acefmm_c_types, only: row_kind => long, column_kind => long
#include "rwg_patterns.inc"
end module acefmm_rwg_patterns_long

#define VECTORS (:)
module acefmm_rwg_vector_double
  use acefmm_c_types, only: wp => dp
#include "rwg_products.inc"
end module acefmm_rwg_vector_double

module acefmm_rwg_vector_single
  use acefmm_c_types, only: wp => sp
#include "rwg_products.inc"
end module acefmm_rwg_vector_single

#undef VECTORS
#define VECTORS (:, :)
module acefmm_rwg_block_double
  use acefmm_c_types, only: wp => dp
#include "rwg_products.inc"
end module acefmm_rwg_block_double

module acefmm_rwg_block_single
  use acefmm_c_types, only: wp => sp
#include "rwg_products.inc"
end module acefmm_rwg_block_single

module acefmm_rwg_generics
  use acefmm_rwg_block_double
  use acefmm_rwg_block_single
  use acefmm_rwg_create_double
  use acefmm_rwg_create_single
  use acefmm_rwg_patterns_int
  use acefmm_rwg_patterns_long
  use acefmm_rwg_patterns_mixed
  use acefmm_rwg_vector_double
  use acefmm_rwg_vector_single
  implicit none
end module acefmm_rwg_generics
