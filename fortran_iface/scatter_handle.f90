! The life of a scattering run, and its callbacks.
module acefmm_scatter_handle
  use acefmm_failures
  use acefmm_registry
  use acefmm_scalars
  use acefmm_scatter_c_calls
  use acefmm_scatter_description
  implicit none
  private
  public :: acefmm_scatter, acefmm_scatter_create, acefmm_scatter_destroy, c_run_of

  type acefmm_scatter
    private
    integer :: ticket = 0
  end type acefmm_scatter

  abstract interface
    subroutine message_callback(kind, text)
      integer, intent(in) :: kind
      character(*), intent(in) :: text
    end subroutine message_callback

    ! True stops the run.
    logical function progress_callback(progress)
      import
      type(acefmm_scatter_progress), intent(in) :: progress
    end function progress_callback
  end interface

  type host_callbacks
    procedure(message_callback), pointer, nopass :: on_message => null()
    procedure(progress_callback), pointer, nopass :: on_progress => null()
  end type host_callbacks

  type, extends(live_object) :: scatter_state
    type(host_callbacks) :: host
  end type scatter_state

contains

  subroutine acefmm_scatter_create(run, problem, ierr, options, comm, on_message, on_progress)
    type(acefmm_scatter), intent(out) :: run
    type(acefmm_scatter_problem), intent(in), target :: problem
    integer, intent(out), optional :: ierr
    type(acefmm_options), intent(in), optional, target :: options
    class(*), intent(in), optional :: comm
    procedure(message_callback), optional :: on_message
    procedure(progress_callback), optional :: on_progress
    type(scatter_state), pointer :: state
    type(c_name), target :: names(2)
    type(c_scatter_problem) :: c_problem
    type(c_ptr) :: c_options
    type(complaint) :: fault
    integer :: handle, status
    fault = complaint('acefmm_scatter_create')
    call read_comm(comm, fault, handle)
    call problem_for_c(problem, names, fault, c_problem)
    allocate (state)
    if (present(on_message)) state%host%on_message => on_message
    if (present(on_progress)) state%host%on_progress => on_progress
    if (present(on_message)) c_problem%on_message = c_funloc(pass_message)
    if (present(on_progress)) c_problem%on_progress = c_funloc(pass_progress)
    c_problem%context = c_loc(state%host)
    c_options = c_null_ptr
    if (present(options)) c_options = c_loc(options)
    if (fault%text /= '') then
      status = refuse(handle, ACEFMM_ERROR_ARGUMENT, fault)
    else
      status = c_create(state%c, c_problem, c_options, handle)
    end if
    if (status == ACEFMM_SUCCESS) call enrol(state, run%ticket)
    if (status /= ACEFMM_SUCCESS) deallocate (state)
    call finish(status, ierr)
  end subroutine acefmm_scatter_create

  subroutine pass_message(context, kind, c_line) bind(c, name='')
    type(c_ptr), value :: context, c_line
    integer(c_int), value :: kind
    type(host_callbacks), pointer :: host
    character(:), allocatable :: text
    call c_f_pointer(context, host)
    call read_c_text(c_line, text)
    call host%on_message(kind, text)
  end subroutine pass_message

  integer(c_int) function pass_progress(context, c_progress) bind(c, name='')
    type(c_ptr), value :: context
    type(acefmm_scatter_progress), intent(in) :: c_progress
    type(acefmm_scatter_progress) :: progress
    type(host_callbacks), pointer :: host
    call c_f_pointer(context, host)
    progress = c_progress
    progress%frequency = progress%frequency + 1
    pass_progress = merge(1, 0, host%on_progress(progress))
  end function pass_progress

  ! A handle that is not live is ignored.
  subroutine acefmm_scatter_destroy(run, ierr)
    type(acefmm_scatter), intent(inout) :: run
    integer, intent(out), optional :: ierr
    class(live_object), pointer :: state
    integer :: status
    status = ACEFMM_SUCCESS
    state => look_up(run%ticket)
    if (associated(state)) status = c_destroy(state%c)
    if (associated(state) .and. status == ACEFMM_SUCCESS) then
      call withdraw(state)
      deallocate (state)
    end if
    if (status == ACEFMM_SUCCESS) run%ticket = 0
    call finish(status, ierr)
  end subroutine acefmm_scatter_destroy

  ! Null unless the handle is live, and the C calls refuse null.
  type(c_ptr) function c_run_of(run)
    type(acefmm_scatter), intent(in) :: run
    class(live_object), pointer :: state
    c_run_of = c_null_ptr
    state => look_up(run%ticket)
    if (associated(state)) c_run_of = state%c
  end function c_run_of

end module acefmm_scatter_handle
