! Near patterns and values in compressed rows, for arrays of any kind.
module acefmm_rwg_rows
  use acefmm_arrays
  use acefmm_failures
  use acefmm_rwg_c_calls
  use acefmm_rwg_handle
  implicit none
  private
  public :: get_rows, set_rows

contains

  ! `columns` may be longer than the pattern.
  subroutine get_rows(op, row_start, columns, ierr)
    type(acefmm_rwg), intent(in) :: op
    type(host_array), intent(inout), target :: row_start, columns
    integer, intent(out), optional :: ierr
    type(rwg_state), pointer :: state
    type(complaint) :: fault
    type(acefmm_rwg_info) :: info
    integer :: status
    if (.not. find_rwg(op, 'acefmm_rwg_near_pattern', state, fault, ierr)) return
    call acefmm_rwg_get_info(op, info)
    if (.not. is_given(columns)) call complain(fault, 'out of memory for the pattern')
    if (row_start%narrow .and. info%near_entries >= huge(0)) &
      call complain(fault, 'the pattern is so long that row_start must be integer(8)')
    if (columns%narrow .and. state%long_unknowns) &
      call complain(fault, 'the unknowns'' numbers are so large that columns must be integer(8)')
    call expect_array(fault, row_start, [state%vector_length + 1])
    call use_first(info%near_entries, columns, fault)
    call stage(row_start, fault, is_input=.false.)
    call stage(columns, fault, is_input=.false.)
    if (refuse_rwg(state, fault, ierr)) return
    status = c_near_pattern(state%c, row_start%address, columns%address)
    call write_back(row_start)
    call write_back(columns)
    call finish(status, ierr)
  end subroutine get_rows

  ! Sets the values if they are given, or else the pattern.
  subroutine set_rows(op, row_start, columns, ierr, values)
    type(acefmm_rwg), intent(in) :: op
    type(host_array), intent(inout), target :: row_start, columns
    integer, intent(out), optional :: ierr
    type(host_array), intent(inout), target, optional :: values
    type(rwg_state), pointer :: state
    type(complaint) :: fault
    integer(long), pointer :: starts(:)
    integer(long) :: entries
    if (.not. find_rwg(op, 'acefmm_rwg_set_near_'//merge('values ', 'pattern', present(values)), state, &
                       fault, ierr)) return
    call expect_array(fault, row_start, [state%vector_length + 1])
    call stage(row_start, fault, is_input=.true.)
    if (refuse_rwg(state, fault, ierr)) return
    call c_f_pointer(row_start%address, starts, [state%vector_length + 1])
    entries = max(0_long, maxval(starts) - state%index_base)
    call use_first(entries, columns, fault)
    call stage(columns, fault, is_input=.true.)
    if (present(values)) then
      call use_first(entries, values, fault)
      call stage(values, fault, is_input=.true.)
    end if
    if (refuse_rwg(state, fault, ierr)) return
    if (present(values)) then
      call finish(c_set_near_values(state%c, row_start%address, columns%address, values%address), ierr)
    else
      call finish(c_set_near_pattern(state%c, row_start%address, columns%address), ierr)
    end if
  end subroutine set_rows

  subroutine use_first(entries, array, fault)
    integer(long), intent(in) :: entries
    type(host_array), intent(inout) :: array
    type(complaint), intent(inout) :: fault
    if (array%extents(1) < entries) call expect_array(fault, array, [entries])
    array%extents(1) = entries
  end subroutine use_first

end module acefmm_rwg_rows
