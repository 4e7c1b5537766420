! The live objects. A handle holds a ticket that is never issued twice, not an address, so a copy of a
! destroyed handle is caught, and Fortran 77 can keep one in an integer.
module acefmm_registry
  use acefmm_c_types
  use acefmm_failures
  implicit none
  private
  public :: live_object, enrol, look_up, withdraw, refuse_dead

  type, abstract :: live_object
    type(c_ptr) :: c = c_null_ptr
    integer, private :: ticket = 0
    class(live_object), pointer, private :: next => null()
  end type live_object

  class(live_object), pointer :: newest => null()

  ! Far from the small numbers that a stray integer tends to hold.
  integer :: last_ticket = 2**24

contains

  ! The caller keeps the object allocated until it is withdrawn.
  subroutine enrol(object, ticket)
    class(live_object), intent(inout), target :: object
    integer, intent(out) :: ticket
    !$omp critical (acefmm_tickets)
    last_ticket = last_ticket + 1
    ticket = last_ticket
    object%ticket = ticket
    object%next => newest
    newest => object
    !$omp end critical (acefmm_tickets)
  end subroutine enrol

  ! Null unless the ticket is live.
  function look_up(ticket) result(object)
    integer, intent(in) :: ticket
    class(live_object), pointer :: object
    !$omp critical (acefmm_tickets)
    object => newest
    do while (associated(object))
      if (object%ticket == ticket) exit
      object => object%next
    end do
    !$omp end critical (acefmm_tickets)
  end function look_up

  subroutine withdraw(object)
    class(live_object), intent(in) :: object
    class(live_object), pointer :: newer
    !$omp critical (acefmm_tickets)
    if (newest%ticket == object%ticket) then
      newest => object%next
    else
      newer => newest
      do while (newer%next%ticket /= object%ticket)
        newer => newer%next
      end do
      newer%next => object%next
    end if
    !$omp end critical (acefmm_tickets)
  end subroutine withdraw

  ! Ends a call on a handle that is not live. There is no communicator to tell other ranks through.
  subroutine refuse_dead(fault, ierr)
    type(complaint), intent(inout) :: fault
    integer, intent(out), optional :: ierr
    fault%text = 'the handle has not been created, or it or a copy of it has been destroyed'
    call finish(refuse(ACEFMM_COMM_NONE, ACEFMM_ERROR_STATE, fault), ierr)
  end subroutine refuse_dead

end module acefmm_registry
