! The life of an RWG operator.
module acefmm_rwg_handle
  use acefmm_failures
  use acefmm_registry
  use acefmm_rwg_c_calls
  use acefmm_rwg_description
  use acefmm_scalars
  implicit none
  private
  public :: acefmm_rwg, rwg_state, find_rwg, refuse_rwg, rwg_of_ticket, ticket_of
  public :: acefmm_rwg_create, acefmm_rwg_destroy, acefmm_rwg_get_info, acefmm_rwg_serve, acefmm_rwg_dismiss
  public :: acefmm_rwg_get_verdict

  type acefmm_rwg
    private
    integer :: ticket = 0
  end type acefmm_rwg

  type, extends(live_object) :: rwg_state
    integer(long) :: vector_length = 0, index_base = 1
    logical :: long_unknowns = .false., long_triangles = .false.   ! numbers past default integers
  end type rwg_state

  interface acefmm_rwg_create
    module procedure create_problem
  end interface acefmm_rwg_create

contains

  subroutine create_problem(op, problem, ierr, options, comm)
    type(acefmm_rwg), intent(out) :: op
    type(acefmm_rwg_problem), intent(in), target :: problem
    integer, intent(out), optional :: ierr
    type(acefmm_options), intent(in), optional, target :: options
    class(*), intent(in), optional :: comm
    type(complaint) :: fault
    type(c_rwg_problem) :: described
    type(c_ptr) :: c_options, created
    integer :: handle, status
    fault = complaint('acefmm_rwg_create')
    call read_comm(comm, fault, handle)
    call describe(problem, fault, described)
    c_options = c_null_ptr
    if (present(options)) c_options = c_loc(options)
    if (fault%text /= '') then
      status = refuse(handle, ACEFMM_ERROR_ARGUMENT, fault)
    else
      status = c_create(created, described, c_options, handle)
    end if
    if (status == ACEFMM_SUCCESS) call adopt(op, created, problem, status)
    call finish(status, ierr)
  end subroutine create_problem

  subroutine adopt(op, created, problem, status)
    type(acefmm_rwg), intent(out) :: op
    type(c_ptr), intent(in) :: created
    type(acefmm_rwg_problem), intent(in) :: problem
    integer, intent(out) :: status
    type(rwg_state), pointer :: state
    type(acefmm_rwg_info) :: info
    status = c_get_info(created, info)
    allocate (state)
    state%c = created
    state%vector_length = info%vector_length
    state%index_base = problem%index_base
    state%long_unknowns = info%unknowns > huge(0)
    if (allocated(problem%unknown_numbers)) state%long_unknowns = any(problem%unknown_numbers > huge(0))
    if (allocated(problem%triangle_numbers)) state%long_triangles = any(problem%triangle_numbers > huge(0))
    call enrol(state, op%ticket)
  end subroutine adopt

  ! A handle that is not live is ignored.
  subroutine acefmm_rwg_destroy(op, ierr)
    type(acefmm_rwg), intent(inout) :: op
    integer, intent(out), optional :: ierr
    type(rwg_state), pointer :: state
    integer :: status
    status = ACEFMM_SUCCESS
    state => state_of(op)
    op%ticket = 0
    if (associated(state)) then
      call withdraw(state)
      status = c_destroy(state%c)
      deallocate (state)
    end if
    call finish(status, ierr)
  end subroutine acefmm_rwg_destroy

  function state_of(op) result(state)
    type(acefmm_rwg), intent(in) :: op
    type(rwg_state), pointer :: state
    class(live_object), pointer :: object
    state => null()
    object => look_up(op%ticket)
    if (.not. associated(object)) return
    select type (object)
    type is (rwg_state)
      state => object
    end select
  end function state_of

  ! Begins a public call, or ends it with a failure and yields false.
  logical function find_rwg(op, routine, state, fault, ierr)
    type(acefmm_rwg), intent(in) :: op
    character(*), intent(in) :: routine
    type(rwg_state), pointer, intent(out) :: state
    type(complaint), intent(out) :: fault
    integer, intent(out), optional :: ierr
    fault%routine = routine
    state => state_of(op)
    find_rwg = associated(state)
    if (.not. find_rwg) call refuse_dead(fault, ierr)
  end function find_rwg

  ! If there is a complaint, ends the public call with it on every rank and yields true.
  logical function refuse_rwg(state, fault, ierr)
    type(rwg_state), intent(in) :: state
    type(complaint), intent(in) :: fault
    integer, intent(out), optional :: ierr
    refuse_rwg = fault%text /= ''
    if (refuse_rwg) call finish(c_rwg_refuse(state%c, c_text(fault)), ierr)
  end function refuse_rwg

  subroutine acefmm_rwg_get_info(op, info, ierr)
    type(acefmm_rwg), intent(in) :: op
    type(acefmm_rwg_info), intent(inout) :: info
    integer, intent(out), optional :: ierr
    type(rwg_state), pointer :: state
    type(complaint) :: fault
    if (find_rwg(op, 'acefmm_rwg_get_info', state, fault, ierr)) call finish(c_get_info(state%c, info), ierr)
  end subroutine acefmm_rwg_get_info

  subroutine acefmm_rwg_get_verdict(op, verdict, ierr)
    type(acefmm_rwg), intent(in) :: op
    type(acefmm_rwg_verdict), intent(inout) :: verdict
    integer, intent(out), optional :: ierr
    type(rwg_state), pointer :: state
    type(complaint) :: fault
    if (find_rwg(op, 'acefmm_rwg_get_verdict', state, fault, ierr)) call finish(c_get_verdict(state%c, verdict), ierr)
  end subroutine acefmm_rwg_get_verdict

  subroutine acefmm_rwg_serve(op, ierr)
    type(acefmm_rwg), intent(in) :: op
    integer, intent(out), optional :: ierr
    type(rwg_state), pointer :: state
    type(complaint) :: fault
    if (find_rwg(op, 'acefmm_rwg_serve', state, fault, ierr)) call finish(c_serve(state%c), ierr)
  end subroutine acefmm_rwg_serve

  subroutine acefmm_rwg_dismiss(op, ierr)
    type(acefmm_rwg), intent(in) :: op
    integer, intent(out), optional :: ierr
    type(rwg_state), pointer :: state
    type(complaint) :: fault
    if (find_rwg(op, 'acefmm_rwg_dismiss', state, fault, ierr)) call finish(c_dismiss(state%c), ierr)
  end subroutine acefmm_rwg_dismiss

  type(acefmm_rwg) function rwg_of_ticket(ticket)
    integer, intent(in) :: ticket
    rwg_of_ticket%ticket = ticket
  end function rwg_of_ticket

  integer function ticket_of(op)
    type(acefmm_rwg), intent(in) :: op
    ticket_of = op%ticket
  end function ticket_of

end module acefmm_rwg_handle
