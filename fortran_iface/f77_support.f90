! What the Fortran 77 entry points share: the array of settings, and the modules that they stand on.
module acefmm_f77_support
  use acefmm_arrays
  use acefmm_c_types
  use acefmm_failures
  use acefmm_rwg_callbacks
  use acefmm_rwg_description
  use acefmm_rwg_generics
  use acefmm_rwg_handle
  use acefmm_rwg_rows
  use acefmm_rwg_vectors
  use acefmm_scalars
  implicit none

contains

  subroutine create(ticket, problem, n, basis, settings, comm, ierr)
    integer, intent(out) :: ticket, ierr
    type(acefmm_rwg_problem), intent(inout) :: problem
    integer, intent(in) :: n, basis(*), comm
    real(dp), intent(in) :: settings(ACEFMM_F77_SETTINGS)
    type(acefmm_options) :: options
    type(acefmm_rwg) :: op
    call read_settings(settings, n, basis, comm, problem, options, ierr)
    if (ierr == ACEFMM_SUCCESS) call acefmm_rwg_create(op, problem, ierr, options, comm)
    ticket = ticket_of(op)
  end subroutine create

  ! A failure takes the place of the collective call on `comm` that would have followed.
  subroutine read_settings(settings, n, basis, comm, problem, options, ierr)
    real(dp), intent(in) :: settings(ACEFMM_F77_SETTINGS)
    integer, intent(in) :: n, basis(*), comm
    type(acefmm_rwg_problem), intent(inout) :: problem
    type(acefmm_options), intent(out) :: options
    integer, intent(out) :: ierr
    integer, parameter :: last = ACEFMM_F77_QUIET
    integer :: rows, columns
    ierr = ACEFMM_SUCCESS
    if (.not. all(abs(settings) < huge(0)) .or. any(abs(settings(last + 1:)) > 0)) then
      ierr = refuse(comm, ACEFMM_ERROR_ARGUMENT, complaint('acefmm_f77', &
                    'settings must be DOUBLE PRECISION, with zero in the entries that are not set'))
      return
    end if
    if (abs(settings(ACEFMM_F77_TOLERANCE)) > 0) options%tolerance = settings(ACEFMM_F77_TOLERANCE)
    if (abs(settings(ACEFMM_F77_TIME_SIGN)) > 0) options%time_sign = nint(settings(ACEFMM_F77_TIME_SIGN))
    options%threads = nint(settings(ACEFMM_F77_THREADS))
    options%verbose = nint(settings(ACEFMM_F77_VERBOSE))
    options%quiet = merge(1, 0, abs(settings(ACEFMM_F77_QUIET)) > 0)
    problem%without_length = abs(settings(ACEFMM_F77_WITHOUT_LENGTH)) > 0
    problem%basis_kind = nint(settings(ACEFMM_F77_BASIS_KIND))
    select case (problem%basis_kind)
    case (ACEFMM_BASIS_OPPOSITE_SIDES, ACEFMM_BASIS_FOLLOWING_SIDES)
      rows = 3
      columns = size(problem%triangles, 2)
    case default
      rows = merge(4, 2, problem%basis_kind == ACEFMM_BASIS_EDGES)
      columns = max(0, n)
    end select
    problem%basis = reshape(basis(:int(rows, long) * columns), [rows, columns])
  end subroutine read_settings

  ! Records the conventions that were found. These entry points have no weight for K.
  subroutine write_settings(problem, options, settings, ierr)
    type(acefmm_rwg_problem), intent(in) :: problem
    type(acefmm_options), intent(in) :: options
    real(dp), intent(inout) :: settings(ACEFMM_F77_SETTINGS)
    integer, intent(out) :: ierr
    settings(ACEFMM_F77_TIME_SIGN) = options%time_sign
    settings(ACEFMM_F77_WITHOUT_LENGTH) = merge(1, 0, problem%without_length)
    ierr = ACEFMM_SUCCESS
    if (abs(problem%k_weight) > 0) ierr = refuse(ACEFMM_COMM_NONE, ACEFMM_ERROR_ARGUMENT, &
      complaint('acefmm_f77', 'the entries hold the operator K, which only the module and the C calls offer'))
  end subroutine write_settings

end module acefmm_f77_support
