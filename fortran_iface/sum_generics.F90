! The generic calls of point sums: one module for each type and kind of their arrays.

module acefmm_sum_create_double
  use acefmm_c_types, only: wp => dp
#include "sum_create.inc"
end module acefmm_sum_create_double

module acefmm_sum_create_single
  use acefmm_c_types, only: wp => sp
#include "sum_create.inc"
end module acefmm_sum_create_single

#define NUMBER real
module acefmm_sum_real_double
  use acefmm_arrays, only: category => reals
  use acefmm_c_types, only: wp => dp
#include "sum_apply.inc"
end module acefmm_sum_real_double

module acefmm_sum_real_single
  use acefmm_arrays, only: category => reals
  use acefmm_c_types, only: wp => sp
#include "sum_apply.inc"
end module acefmm_sum_real_single

#undef NUMBER
#define NUMBER complex
module acefmm_sum_complex_double
  use acefmm_arrays, only: category => complexes
  use acefmm_c_types, only: wp => dp
#include "sum_apply.inc"
end module acefmm_sum_complex_double

module acefmm_sum_complex_single
  use acefmm_arrays, only: category => complexes
  use acefmm_c_types, only: wp => sp
#include "sum_apply.inc"
end module acefmm_sum_complex_single

module acefmm_sum_generics
  use acefmm_sum_complex_double
  use acefmm_sum_complex_single
  use acefmm_sum_create_double
  use acefmm_sum_create_single
  use acefmm_sum_real_double
  use acefmm_sum_real_single
  implicit none
end module acefmm_sum_generics
