! The body of a module of products and solves, for complex(wp) arrays of shape VECTORS.
  use acefmm_arrays
  use, intrinsic :: iso_c_binding, only: c_loc
  use acefmm_c_types, only: ACEFMM_PART_FAR, ACEFMM_PART_NEAR, ACEFMM_PART_WHOLE, acefmm_solve_options, &
                            acefmm_solve_report, dp, long
  use acefmm_rwg_handle
  use acefmm_rwg_vectors
  implicit none
  private
  public :: acefmm_rwg_apply, acefmm_rwg_far, acefmm_rwg_near, acefmm_rwg_solve, acefmm_rwg_estimate_error

  interface acefmm_rwg_apply
    module procedure whole_product
  end interface acefmm_rwg_apply

  interface acefmm_rwg_far
    module procedure far_product
  end interface acefmm_rwg_far

  interface acefmm_rwg_near
    module procedure near_product
  end interface acefmm_rwg_near

  interface acefmm_rwg_solve
    module procedure solve_for
  end interface acefmm_rwg_solve

  interface acefmm_rwg_estimate_error
    module procedure error_of_product
  end interface acefmm_rwg_estimate_error

contains

  subroutine whole_product(op, x, y, ierr, transposition)
    type(acefmm_rwg), intent(in) :: op
    complex(wp), intent(in), contiguous :: x VECTORS
    complex(wp), intent(inout), contiguous :: y VECTORS
    integer, intent(out), optional :: ierr
    integer, intent(in), optional :: transposition
    call multiply_part(op, ACEFMM_PART_WHOLE, x, y, ierr, transposition)
  end subroutine whole_product

  subroutine far_product(op, x, y, ierr, transposition)
    type(acefmm_rwg), intent(in) :: op
    complex(wp), intent(in), contiguous :: x VECTORS
    complex(wp), intent(inout), contiguous :: y VECTORS
    integer, intent(out), optional :: ierr
    integer, intent(in), optional :: transposition
    call multiply_part(op, ACEFMM_PART_FAR, x, y, ierr, transposition)
  end subroutine far_product

  subroutine near_product(op, x, y, ierr, transposition)
    type(acefmm_rwg), intent(in) :: op
    complex(wp), intent(in), contiguous :: x VECTORS
    complex(wp), intent(inout), contiguous :: y VECTORS
    integer, intent(out), optional :: ierr
    integer, intent(in), optional :: transposition
    call multiply_part(op, ACEFMM_PART_NEAR, x, y, ierr, transposition)
  end subroutine near_product

  subroutine multiply_part(op, part, x, y, ierr, transposition)
    type(acefmm_rwg), intent(in) :: op
    integer, intent(in) :: part
    complex(wp), intent(in), target :: x VECTORS
    complex(wp), intent(inout), target :: y VECTORS
    integer, intent(out), optional :: ierr
    integer, intent(in), optional :: transposition
    type(host_array) :: pair(2)
    pair(1) = view('x', c_loc(x), shape(x, long), complexes, wp)
    pair(2) = view('y', c_loc(y), shape(y, long), complexes, wp)
    call multiply(op, part, pair, ierr, transposition)
  end subroutine multiply_part

  subroutine solve_for(op, b, x, ierr, options, report)
    type(acefmm_rwg), intent(in) :: op
    complex(wp), intent(in), contiguous, target :: b VECTORS
    complex(wp), intent(inout), contiguous, target :: x VECTORS
    integer, intent(out), optional :: ierr
    type(acefmm_solve_options), intent(in), optional :: options
    type(acefmm_solve_report), intent(inout), optional :: report
    type(host_array) :: pair(2)
    pair(1) = view('b', c_loc(b), shape(b, long), complexes, wp)
    pair(2) = view('x', c_loc(x), shape(x, long), complexes, wp)
    call solve(op, pair, ierr, options, report)
  end subroutine solve_for

  subroutine error_of_product(op, x, error, ierr, rows)
    type(acefmm_rwg), intent(in) :: op
    complex(wp), intent(in), contiguous, target :: x VECTORS
    real(dp), intent(out) :: error
    integer, intent(out), optional :: ierr
    integer, intent(in), optional :: rows
    type(host_array) :: vector
    vector = view('x', c_loc(x), shape(x, long), complexes, wp)
    call estimate_error(op, vector, error, ierr, rows)
  end subroutine error_of_product
