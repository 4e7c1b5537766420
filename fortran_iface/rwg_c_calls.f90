! The functions of acefmm/rwg.h.
module acefmm_rwg_c_calls
  use acefmm_c_types
  implicit none

  interface
    integer(c_int) function c_create(op, problem, options, comm) bind(c, name='acefmm_rwg_create')
      import
      type(c_ptr), intent(out) :: op
      type(c_rwg_problem), intent(in) :: problem
      type(c_ptr), value :: options
      integer(c_int), value :: comm
    end function c_create

    integer(c_int) function c_destroy(op) bind(c, name='acefmm_rwg_destroy')
      import
      type(c_ptr), intent(inout) :: op
    end function c_destroy

    integer(c_int) function c_get_info(op, info) bind(c, name='acefmm_rwg_get_info')
      import
      type(c_ptr), value :: op
      type(acefmm_rwg_info), intent(inout) :: info
    end function c_get_info

    integer(c_int) function c_get_verdict(op, verdict) bind(c, name='acefmm_rwg_get_verdict')
      import
      type(c_ptr), value :: op
      type(acefmm_rwg_verdict), intent(inout) :: verdict
    end function c_get_verdict

    integer(c_int) function c_near_pattern(op, row_start, columns) bind(c, name='acefmm_rwg_near_pattern')
      import
      type(c_ptr), value :: op, row_start, columns
    end function c_near_pattern

    integer(c_int) function c_set_near_pattern(op, row_start, columns) &
      bind(c, name='acefmm_rwg_set_near_pattern')
      import
      type(c_ptr), value :: op, row_start, columns
    end function c_set_near_pattern

    integer(c_int) function c_set_near_values(op, row_start, columns, values) &
      bind(c, name='acefmm_rwg_set_near_values')
      import
      type(c_ptr), value :: op, row_start, columns, values
    end function c_set_near_values

    integer(c_int) function c_fill_near(op, entry, context) bind(c, name='acefmm_rwg_fill_near')
      import
      type(c_ptr), value :: op, context
      type(c_funptr), value :: entry
    end function c_fill_near

    integer(c_int) function c_fill_near_pairs(op, pair, context) bind(c, name='acefmm_rwg_fill_near_pairs')
      import
      type(c_ptr), value :: op, context
      type(c_funptr), value :: pair
    end function c_fill_near_pairs

    integer(c_int) function c_multiply(op, part, transposition, vectors, x, y) &
      bind(c, name='acefmm_rwg_multiply')
      import
      type(c_ptr), value :: op, x, y
      integer(c_int), value :: part, transposition, vectors
    end function c_multiply

    integer(c_int) function c_solve(op, vectors, b, x, options, report) bind(c, name='acefmm_rwg_solve')
      import
      type(c_ptr), value :: op, b, x, options, report
      integer(c_int), value :: vectors
    end function c_solve

    integer(c_int) function c_estimate_error(op, x, rows, error) bind(c, name='acefmm_rwg_estimate_error')
      import
      type(c_ptr), value :: op, x
      integer(c_int), value :: rows
      real(c_double), intent(inout) :: error
    end function c_estimate_error

    integer(c_int) function c_serve(op) bind(c, name='acefmm_rwg_serve')
      import
      type(c_ptr), value :: op
    end function c_serve

    integer(c_int) function c_dismiss(op) bind(c, name='acefmm_rwg_dismiss')
      import
      type(c_ptr), value :: op
    end function c_dismiss

    integer(c_int) function c_find_conventions(problem, entry, context, found) &
      bind(c, name='acefmm_rwg_find_conventions')
      import
      type(c_rwg_problem), intent(in) :: problem
      type(c_funptr), value :: entry
      type(c_ptr), value :: context
      type(c_rwg_conventions), intent(inout) :: found
    end function c_find_conventions

    integer(c_int) function c_rwg_refuse(op, message) bind(c, name='acefmm_rwg_refuse')
      import
      type(c_ptr), value :: op
      character(kind=c_char), intent(in) :: message(*)
    end function c_rwg_refuse
  end interface

end module acefmm_rwg_c_calls
