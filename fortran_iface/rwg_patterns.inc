! The body of a module of pattern calls, for row starts of kind `row_kind` and columns of kind `column_kind`.
  use acefmm_arrays
  use, intrinsic :: iso_c_binding, only: c_loc
  use acefmm_c_types, only: acefmm_rwg_info, dp, long, sp
  use acefmm_rwg_handle
  use acefmm_rwg_rows
  implicit none
  private
  public :: acefmm_rwg_near_pattern, acefmm_rwg_set_near_pattern, acefmm_rwg_set_near_values

  interface acefmm_rwg_near_pattern
    module procedure near_pattern
  end interface acefmm_rwg_near_pattern

  interface acefmm_rwg_set_near_pattern
    module procedure set_pattern
  end interface acefmm_rwg_set_near_pattern

  interface acefmm_rwg_set_near_values
    module procedure set_values, set_single_values
  end interface acefmm_rwg_set_near_values

contains

  subroutine near_pattern(op, row_start, columns, ierr)
    type(acefmm_rwg), intent(in) :: op
    integer(row_kind), allocatable, intent(out), target :: row_start(:)
    integer(column_kind), allocatable, intent(out), target :: columns(:)
    integer, intent(out), optional :: ierr
    type(acefmm_rwg_info) :: info
    type(host_array) :: a(2)
    integer :: failed
    call acefmm_rwg_get_info(op, info, failed)
    if (failed == 0) allocate (row_start(info%vector_length + 1), columns(info%near_entries), stat=failed)
    if (failed == 0) call view_rows(row_start, columns, a)
    call get_rows(op, a(1), a(2), ierr)
  end subroutine near_pattern

  subroutine set_pattern(op, row_start, columns, ierr)
    type(acefmm_rwg), intent(in) :: op
    integer(row_kind), intent(in), contiguous, target :: row_start(:)
    integer(column_kind), intent(in), contiguous, target :: columns(:)
    integer, intent(out), optional :: ierr
    type(host_array) :: a(2)
    call view_rows(row_start, columns, a)
    call set_rows(op, a(1), a(2), ierr)
  end subroutine set_pattern

  subroutine set_values(op, row_start, columns, values, ierr)
    type(acefmm_rwg), intent(in) :: op
    integer(row_kind), intent(in), contiguous, target :: row_start(:)
    integer(column_kind), intent(in), contiguous, target :: columns(:)
    complex(dp), intent(in), contiguous, target :: values(:)
    integer, intent(out), optional :: ierr
    type(host_array) :: a(3)
    call view_rows(row_start, columns, a)
    a(3) = view('values', c_loc(values), shape(values, long), complexes, kind(values))
    call set_rows(op, a(1), a(2), ierr, a(3))
  end subroutine set_values

  subroutine set_single_values(op, row_start, columns, values, ierr)
    type(acefmm_rwg), intent(in) :: op
    integer(row_kind), intent(in), contiguous, target :: row_start(:)
    integer(column_kind), intent(in), contiguous, target :: columns(:)
    complex(sp), intent(in), contiguous, target :: values(:)
    integer, intent(out), optional :: ierr
    type(host_array) :: a(3)
    call view_rows(row_start, columns, a)
    a(3) = view('values', c_loc(values), shape(values, long), complexes, kind(values))
    call set_rows(op, a(1), a(2), ierr, a(3))
  end subroutine set_single_values

  subroutine view_rows(row_start, columns, a)
    integer(row_kind), intent(in), target :: row_start(:)
    integer(column_kind), intent(in), target :: columns(:)
    type(host_array), intent(out) :: a(:)
    a(1) = view('row_start', c_loc(row_start), shape(row_start, long), integers, row_kind)
    a(2) = view('columns', c_loc(columns), shape(columns, long), integers, column_kind)
  end subroutine view_rows
