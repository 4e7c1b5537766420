! The body of a module with acefmm_sum_create, for real(wp) points.
  use, intrinsic :: iso_c_binding, only: c_loc
  use acefmm_arrays
  use acefmm_c_types, only: acefmm_options, long
  use acefmm_kernels
  use acefmm_sum_handle
  implicit none
  private
  public :: acefmm_sum_create

  interface acefmm_sum_create
    module procedure create_one, create_several
  end interface acefmm_sum_create

contains

  subroutine create_one(s, kernel, sources, ierr, targets, options, comm, at, fields, vectors)
    type(acefmm_sum), intent(out) :: s
    type(acefmm_kernel), intent(in) :: kernel
    real(wp), intent(in), contiguous, target :: sources(:, :)
    integer, intent(out), optional :: ierr
    real(wp), intent(in), optional :: targets(:, :)
    type(acefmm_options), intent(in), optional :: options
    class(*), intent(in), optional :: comm
    integer, intent(in), optional :: at, fields, vectors
    call create_several(s, [kernel], sources, ierr, targets, options, comm, at, fields, vectors)
  end subroutine create_one

  subroutine create_several(s, kernels, sources, ierr, targets, options, comm, at, fields, vectors)
    type(acefmm_sum), intent(out) :: s
    type(acefmm_kernel), intent(in) :: kernels(:)
    real(wp), intent(in), contiguous, target :: sources(:, :)
    integer, intent(out), optional :: ierr
    real(wp), intent(in), optional :: targets(:, :)
    type(acefmm_options), intent(in), optional :: options
    class(*), intent(in), optional :: comm
    integer, intent(in), optional :: at, fields, vectors
    type(host_array) :: points(2)
    ! Not by CONTIGUOUS, with which gfortran 12 crashes a host that passes on an absent argument.
    real(wp), allocatable, target :: copy(:, :)
    points(1) = view('sources', c_loc(sources), shape(sources, long), reals, wp)
    if (present(targets)) then
      allocate (copy, source=targets)
      points(2) = view('targets', c_loc(copy), shape(copy, long), reals, wp)
    end if
    call create(s, kernels, points, ierr, options, comm, at, fields, vectors)
  end subroutine create_several
