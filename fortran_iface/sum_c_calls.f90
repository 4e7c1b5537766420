! The functions of acefmm/sum.h.
module acefmm_sum_c_calls
  use acefmm_c_types
  implicit none

  interface
    integer(c_int) function c_create(sum, problem, options, comm) bind(c, name='acefmm_sum_create_problem')
      import
      type(c_ptr), intent(out) :: sum
      type(c_sum_problem), intent(in) :: problem
      type(c_ptr), value :: options
      integer(c_int), value :: comm
    end function c_create

    integer(c_int) function c_apply(sum, fields) bind(c, name='acefmm_sum_apply_fields')
      import
      type(c_ptr), value :: sum
      type(c_sum_fields), intent(in) :: fields
    end function c_apply

    integer(c_int) function c_estimate_error(sum, fields, samples, error) &
      bind(c, name='acefmm_sum_estimate_error')
      import
      type(c_ptr), value :: sum
      type(c_sum_fields), intent(in) :: fields
      integer(c_int), value :: samples
      real(c_double), intent(inout) :: error
    end function c_estimate_error

    integer(c_int) function c_get_info(sum, info) bind(c, name='acefmm_sum_get_info')
      import
      type(c_ptr), value :: sum
      type(acefmm_sum_info), intent(inout) :: info
    end function c_get_info

    integer(c_int) function c_sum_refuse(sum, message) bind(c, name='acefmm_sum_refuse')
      import
      type(c_ptr), value :: sum
      character(kind=c_char), intent(in) :: message(*)
    end function c_sum_refuse

    subroutine c_destroy(sum) bind(c, name='acefmm_sum_destroy')
      import
      type(c_ptr), intent(inout) :: sum
    end subroutine c_destroy
  end interface

end module acefmm_sum_c_calls
