! The calls that ask the host for matrix entries.
module acefmm_rwg_callbacks
  use acefmm_failures
  use acefmm_rwg_c_calls
  use acefmm_rwg_description
  use acefmm_rwg_handle
  implicit none
  private
  public :: acefmm_rwg_fill_near, acefmm_rwg_fill_near_pairs, acefmm_rwg_find_conventions

  abstract interface
    subroutine pair_block(test_triangle, source_triangle, block)
      import :: dp
      integer, intent(in) :: test_triangle, source_triangle
      complex(dp), intent(out) :: block(3, 3)
    end subroutine pair_block
  end interface

  ! Entry functions have an implicit interface, so that they need no intents. Their two kinds go by different
  ! keywords because a generic would take an untyped `external` for either.
  type host_procedures
    procedure(complex(dp)), pointer, nopass :: entry => null()
    procedure(complex(sp)), pointer, nopass :: entry_single => null()
    procedure(pair_block), pointer, nopass :: pair => null()
  end type host_procedures

  character(*), parameter :: too_long = ' numbers do not fit the default integers of a callback; &
                                        &use acefmm_rwg_set_near_values'

contains

  subroutine acefmm_rwg_fill_near(op, ierr, entry, entry_single)
    type(acefmm_rwg), intent(in) :: op
    integer, intent(out), optional :: ierr
    complex(dp), external, optional :: entry
    complex(sp), external, optional :: entry_single
    type(rwg_state), pointer :: state
    type(complaint) :: fault
    type(host_procedures), target :: host
    type(c_funptr) :: relay
    if (.not. find_rwg(op, 'acefmm_rwg_fill_near', state, fault, ierr)) return
    call choose_entry(host, relay, fault, entry, entry_single)
    if (c_associated(relay) .and. state%long_unknowns) call complain(fault, 'the unknowns'''//too_long)
    if (.not. refuse_rwg(state, fault, ierr)) call finish(c_fill_near(state%c, relay, c_loc(host)), ierr)
  end subroutine acefmm_rwg_fill_near

  subroutine acefmm_rwg_fill_near_pairs(op, pair, ierr)
    type(acefmm_rwg), intent(in) :: op
    procedure(pair_block) :: pair
    integer, intent(out), optional :: ierr
    type(rwg_state), pointer :: state
    type(complaint) :: fault
    type(host_procedures), target :: host
    if (.not. find_rwg(op, 'acefmm_rwg_fill_near_pairs', state, fault, ierr)) return
    host%pair => pair
    if (state%long_triangles) call complain(fault, 'the triangles'''//too_long)
    if (refuse_rwg(state, fault, ierr)) return
    call finish(c_fill_near_pairs(state%c, c_funloc(relay_pair), c_loc(host)), ierr)
  end subroutine acefmm_rwg_fill_near_pairs

  ! Not collective. Sets the problem's three weights and `without_length`, and the options' time sign. After
  ! a misfit they hold the best fit.
  subroutine acefmm_rwg_find_conventions(problem, options, ierr, entry, entry_single, residual)
    type(acefmm_rwg_problem), intent(inout), target :: problem
    type(acefmm_options), intent(inout) :: options
    integer, intent(out), optional :: ierr
    complex(dp), external, optional :: entry
    complex(sp), external, optional :: entry_single
    real(dp), intent(out), optional :: residual
    type(complaint) :: fault
    type(host_procedures), target :: host
    type(c_funptr) :: relay
    type(c_rwg_problem) :: described
    type(c_rwg_conventions) :: found
    integer :: status
    fault = complaint('acefmm_rwg_find_conventions')
    call choose_entry(host, relay, fault, entry, entry_single)
    call describe(problem, fault, described)
    found%size = c_sizeof(found)
    if (fault%text /= '') then
      status = refuse(ACEFMM_COMM_NONE, ACEFMM_ERROR_ARGUMENT, fault)
    else
      status = c_find_conventions(described, relay, c_loc(host), found)
    end if
    if (present(residual)) residual = merge(found%residual, 1.0_dp, found%time_sign /= 0)
    if (found%time_sign /= 0) then
      options%time_sign = found%time_sign
      problem%l_weight = found%l_weight
      problem%m_weight = found%m_weight
      problem%k_weight = found%k_weight
      problem%without_length = found%without_length /= 0
    end if
    call finish(status, ierr)
  end subroutine acefmm_rwg_find_conventions

  ! `relay` is null if the host gave no function.
  subroutine choose_entry(host, relay, fault, entry, entry_single)
    type(host_procedures), intent(out) :: host
    type(c_funptr), intent(out) :: relay
    type(complaint), intent(inout) :: fault
    complex(dp), external, optional :: entry
    complex(sp), external, optional :: entry_single
    relay = c_null_funptr
    if (present(entry)) host%entry => entry
    if (present(entry_single)) host%entry_single => entry_single
    if (present(entry) .or. present(entry_single)) relay = c_funloc(relay_entry)
    if (present(entry) .and. present(entry_single)) call complain(fault, 'give entry or entry_single, not both')
  end subroutine choose_entry

  subroutine relay_entry(context, m, n, value) bind(c, name='')
    type(c_ptr), value :: context
    integer(c_int64_t), value :: m, n
    complex(c_double_complex), intent(out) :: value
    type(host_procedures), pointer :: host
    call c_f_pointer(context, host)
    if (associated(host%entry)) then
      value = host%entry(int(m), int(n))
    else
      value = host%entry_single(int(m), int(n))
    end if
  end subroutine relay_entry

  subroutine relay_pair(context, test_triangle, source_triangle, block) bind(c, name='')
    type(c_ptr), value :: context
    integer(c_int64_t), value :: test_triangle, source_triangle
    complex(c_double_complex), intent(out) :: block(3, 3)
    type(host_procedures), pointer :: host
    call c_f_pointer(context, host)
    call host%pair(int(test_triangle), int(source_triangle), block)
  end subroutine relay_pair

end module acefmm_rwg_callbacks
