! Point sums, for arrays of any kind and rank.
module acefmm_sum_handle
  use acefmm_arrays
  use acefmm_failures
  use acefmm_kernels
  use acefmm_registry
  use acefmm_scalars
  use acefmm_sum_c_calls
  implicit none
  private
  public :: acefmm_sum, create, apply, acefmm_sum_get_info, acefmm_sum_destroy, slots, slot

  type acefmm_sum
    private
    integer :: ticket = 0
  end type acefmm_sum

  type, extends(live_object) :: sum_state
    type(acefmm_kernel), allocatable :: kernels(:)    ! kept for their callbacks
    integer :: category = reals, components = 1
  end type sum_state

  ! The arrays of an apply, in the order of acefmm_sum_fields, and their entries for a point. Zero stands for
  ! the kernel's components.
  integer, parameter :: slots = 9, first_result = 4
  character(*), parameter :: field_names(*) = [character(9) :: 'q', 'dipoles', 'magnetic', 'u', 'gradient', &
                                               'hessian', 'curl', 'rotlet', 'stresslet']
  integer, parameter :: field_entries(*) = [0, 3, 3, 0, 3, 6, 3, 3, 6]

contains

  ! points are the sources and the targets.
  subroutine create(s, kernels, points, ierr, options, comm, at, fields, vectors)
    type(acefmm_sum), intent(out) :: s
    type(acefmm_kernel), intent(in) :: kernels(:)
    type(host_array), intent(inout), target :: points(2)
    integer, intent(out), optional :: ierr
    type(acefmm_options), intent(in), optional, target :: options
    class(*), intent(in), optional :: comm
    integer, intent(in), optional :: at, fields, vectors
    type(sum_state), pointer :: state
    type(c_kernel), target :: c_kernels(size(kernels))
    type(complaint) :: fault
    type(c_sum_problem) :: problem
    type(c_ptr) :: c_options
    integer :: handle, status, i
    fault = complaint('acefmm_sum_create')
    call read_comm(comm, fault, handle)
    allocate (state)
    state%kernels = kernels
    do i = 1, size(kernels)
      c_kernels(i) = kernel_for_c(state%kernels(i))
    end do
    if (any(c_kernels%kind == ACEFMM_KERNEL_HELMHOLTZ .or. c_kernels%kind == ACEFMM_KERNEL_MAXWELL)) &
      state%category = complexes
    if (any(c_kernels%kind == ACEFMM_KERNEL_STOKESLET .or. c_kernels%kind == ACEFMM_KERNEL_MAXWELL)) &
      state%components = 3
    problem = c_sum_problem(c_sizeof(problem), c_loc(c_kernels), kernel_count=size(kernels), &
                            fields=value_or(fields, 0), vectors=value_or(vectors, 0))
    call describe_points(points, fault, problem, at)
    c_options = c_null_ptr
    if (present(options)) c_options = c_loc(options)
    if (fault%text /= '') then
      status = refuse(handle, ACEFMM_ERROR_ARGUMENT, fault)
    else
      status = c_create(state%c, problem, c_options, handle)
    end if
    if (status == ACEFMM_SUCCESS) then
      call enrol(state, s%ticket)
    else
      deallocate (state)
    end if
    call finish(status, ierr)
  end subroutine create

  subroutine describe_points(points, fault, problem, at)
    type(host_array), intent(inout), target :: points(2)
    type(complaint), intent(inout) :: fault
    type(c_sum_problem), intent(inout) :: problem
    integer, intent(in), optional :: at
    integer :: i
    do i = 1, 2
      call expect_array(fault, points(i), [3_long, any_extent])
      call stage(points(i), fault, is_input=.true.)
    end do
    problem%sources = points(1)%address
    problem%source_count = points(1)%extents(2)
    problem%targets = points(2)%address
    if (is_given(points(2))) problem%target_count = points(2)%extents(2)
    problem%at = value_or(at, merge(ACEFMM_AT_TARGETS, ACEFMM_AT_SOURCES, is_given(points(2))))
  end subroutine describe_points

  ! Where the array of this name goes among those that `apply` takes.
  integer function slot(name)
    character(*), intent(in) :: name
    slot = findloc(field_names == name, .true., 1)
  end function slot

  subroutine apply(s, arrays, ierr, error)
    type(acefmm_sum), intent(in) :: s
    type(host_array), intent(inout), target :: arrays(slots)
    integer, intent(out), optional :: ierr
    real(dp), intent(out), optional :: error
    type(sum_state), pointer :: state
    type(complaint) :: fault
    type(c_sum_fields) :: fields
    integer :: status, i
    if (present(error)) error = 1
    fault = complaint('acefmm_sum_apply')
    state => state_of(s)
    if (.not. associated(state)) then
      call refuse_dead(fault, ierr)
      return
    end if
    call describe_fields(state, arrays, fault, fields)
    if (fault%text /= '') then
      status = c_sum_refuse(state%c, c_text(fault))
    else
      status = c_apply(state%c, fields)
    end if
    if (status == ACEFMM_SUCCESS .and. present(error)) status = c_estimate_error(state%c, fields, 0, error)
    do i = first_result, size(arrays)
      if (status == ACEFMM_SUCCESS) call write_back(arrays(i))
    end do
    call finish(status, ierr)
  end subroutine apply

  ! An array is ([entries,] points [, columns]). A result has a column for each vector of each kernel.
  subroutine describe_fields(state, a, fault, fields)
    type(sum_state), intent(in) :: state
    type(host_array), intent(inout), target :: a(slots)
    type(complaint), intent(inout) :: fault
    type(c_sum_fields), intent(out) :: fields
    type(acefmm_sum_info) :: info
    integer(long) :: vectors, extents(3)
    integer :: i
    if (c_get_info(state%c, info) /= ACEFMM_SUCCESS) call complain(fault, acefmm_error_message())
    if (a(first_result)%category /= state%category) call complain(fault, 'this kernel takes '// &
      trim(merge('complex', 'real   ', state%category == complexes))//' arrays')
    vectors = max(1_long, a(first_result)%extents(merge(2, 3, state%components == 1)) / size(state%kernels))
    do i = 1, size(a)
      extents(1) = merge(state%components, field_entries(i), field_entries(i) == 0)
      extents(2:) = [info%source_count, vectors]
      if (i >= first_result) extents(2:) = [info%result_count, vectors * size(state%kernels)]
      call expect_array(fault, a(i), extents(merge(2, 1, extents(1) == 1):))
      call stage(a(i), fault, is_input=i < first_result)
    end do
    fields = c_sum_fields(c_sizeof(fields), int(vectors), 0, a(1)%address, a(2)%address, a(3)%address, &
                          a(4)%address, a(5)%address, a(6)%address, a(7)%address, a(8)%address, a(9)%address)
  end subroutine describe_fields

  subroutine acefmm_sum_get_info(s, info, ierr)
    type(acefmm_sum), intent(in) :: s
    type(acefmm_sum_info), intent(inout) :: info
    integer, intent(out), optional :: ierr
    type(sum_state), pointer :: state
    type(complaint) :: fault
    fault = complaint('acefmm_sum_get_info')
    state => state_of(s)
    if (associated(state)) then
      call finish(c_get_info(state%c, info), ierr)
    else
      call refuse_dead(fault, ierr)
    end if
  end subroutine acefmm_sum_get_info

  ! A handle that is not live is ignored.
  subroutine acefmm_sum_destroy(s, ierr)
    type(acefmm_sum), intent(inout) :: s
    integer, intent(out), optional :: ierr
    type(sum_state), pointer :: state
    state => state_of(s)
    s%ticket = 0
    if (associated(state)) then
      call withdraw(state)
      call c_destroy(state%c)
      deallocate (state)
    end if
    call finish(ACEFMM_SUCCESS, ierr)
  end subroutine acefmm_sum_destroy

  function state_of(s) result(state)
    type(acefmm_sum), intent(in) :: s
    type(sum_state), pointer :: state
    class(live_object), pointer :: object
    state => null()
    object => look_up(s%ticket)
    if (.not. associated(object)) return
    select type (object)
    type is (sum_state)
      state => object
    end select
  end function state_of

end module acefmm_sum_handle
