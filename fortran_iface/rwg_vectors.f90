! Products and solves, for arrays of any kind and rank.
module acefmm_rwg_vectors
  use acefmm_arrays
  use acefmm_failures
  use acefmm_rwg_c_calls
  use acefmm_rwg_handle
  use acefmm_scalars
  implicit none
  private
  public :: multiply, solve, estimate_error

  character(*), parameter :: product_names(0:2) = ['acefmm_rwg_apply', 'acefmm_rwg_far  ', 'acefmm_rwg_near ']

contains

  ! pair is x and y.
  subroutine multiply(op, part, pair, ierr, transposition)
    type(acefmm_rwg), intent(in) :: op
    integer, intent(in) :: part
    type(host_array), intent(inout), target :: pair(2)
    integer, intent(out), optional :: ierr
    integer, intent(in), optional :: transposition
    type(rwg_state), pointer :: state
    type(complaint) :: fault
    integer :: status
    if (.not. find_rwg(op, product_names(max(0, min(part, 2))), state, fault, ierr)) return
    call stage_pair(state, pair, fault, second_is_input=.false.)
    if (refuse_rwg(state, fault, ierr)) return
    status = c_multiply(state%c, part, value_or(transposition, ACEFMM_PLAIN), int(pair(1)%extents(2)), &
                        pair(1)%address, pair(2)%address)
    if (status == ACEFMM_SUCCESS) call write_back(pair(2))
    call finish(status, ierr)
  end subroutine multiply

  ! pair is b and x.
  subroutine solve(op, pair, ierr, options, report)
    type(acefmm_rwg), intent(in) :: op
    type(host_array), intent(inout), target :: pair(2)
    integer, intent(out), optional :: ierr
    type(acefmm_solve_options), intent(in), optional, target :: options
    type(acefmm_solve_report), intent(inout), optional, target :: report
    type(rwg_state), pointer :: state
    type(complaint) :: fault
    type(c_ptr) :: c_options, c_report
    logical :: use_guess
    integer :: status
    if (.not. find_rwg(op, 'acefmm_rwg_solve', state, fault, ierr)) return
    c_options = c_null_ptr
    c_report = c_null_ptr
    use_guess = .false.
    if (present(options)) c_options = c_loc(options)
    if (present(options)) use_guess = options%use_guess /= 0
    if (present(report)) c_report = c_loc(report)
    call stage_pair(state, pair, fault, second_is_input=use_guess)
    if (refuse_rwg(state, fault, ierr)) return
    status = c_solve(state%c, int(pair(1)%extents(2)), pair(1)%address, pair(2)%address, c_options, c_report)
    if (status == ACEFMM_SUCCESS .or. status == ACEFMM_ERROR_CONVERGENCE) call write_back(pair(2))
    call finish(status, ierr)
  end subroutine solve

  subroutine stage_pair(state, pair, fault, second_is_input)
    type(rwg_state), intent(in) :: state
    type(host_array), intent(inout), target :: pair(2)
    type(complaint), intent(inout) :: fault
    logical, intent(in) :: second_is_input
    call expect_array(fault, pair(1), [state%vector_length, pair(1)%extents(2)])
    call expect_array(fault, pair(2), [state%vector_length, pair(1)%extents(2)])
    call stage(pair(1), fault, is_input=.true.)
    call stage(pair(2), fault, second_is_input)
  end subroutine stage_pair

  subroutine estimate_error(op, x, error, ierr, rows)
    type(acefmm_rwg), intent(in) :: op
    type(host_array), intent(inout), target :: x
    real(dp), intent(out) :: error
    integer, intent(out), optional :: ierr
    integer, intent(in), optional :: rows
    type(rwg_state), pointer :: state
    type(complaint) :: fault
    error = 1
    if (.not. find_rwg(op, 'acefmm_rwg_estimate_error', state, fault, ierr)) return
    call expect_array(fault, x, [state%vector_length, 1_long])
    call stage(x, fault, is_input=.true.)
    if (refuse_rwg(state, fault, ierr)) return
    call finish(c_estimate_error(state%c, x%address, value_or(rows, 0), error), ierr)
  end subroutine estimate_error

end module acefmm_rwg_vectors
