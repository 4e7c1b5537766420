! The body of a module with acefmm_sum_apply, for arrays of type NUMBER(wp) and so of this `category`.
  use, intrinsic :: iso_c_binding, only: c_loc
  use acefmm_arrays, only: host_array, view
  use acefmm_c_types, only: dp, long
  use acefmm_sum_handle
  implicit none
  private
  public :: acefmm_sum_apply

  interface acefmm_sum_apply
    module procedure apply_rank_1, apply_rank_2, apply_rank_3
  end interface acefmm_sum_apply

  ! Optional arrays cannot be CONTIGUOUS, with which gfortran 12 crashes a host that passes on an absent
  ! argument. So those with gaps are packed here.
  type packed_array
    NUMBER(wp), allocatable :: values(:)
  end type packed_array

  type arguments
    type(host_array) :: views(slots)
    type(packed_array) :: packed(slots)
  end type arguments

  interface add
    module procedure add_rank_1, add_rank_2, add_rank_3
  end interface add

  interface copy_back
    module procedure copy_back_rank_2, copy_back_rank_3
  end interface copy_back

contains

  ! One vector of a scalar kernel.
  subroutine apply_rank_1(s, q, u, ierr, dipoles, gradient, hessian, error)
    type(acefmm_sum), intent(in) :: s
    NUMBER(wp), intent(in), target, optional :: q(:), dipoles(:, :)
    NUMBER(wp), intent(inout), contiguous, target :: u(:)
    NUMBER(wp), intent(inout), target, optional :: gradient(:, :), hessian(:, :)
    integer, intent(out), optional :: ierr
    real(dp), intent(out), optional :: error
    type(arguments), target :: a
    call add(a, 'u', u)
    if (present(q)) call add(a, 'q', q)
    if (present(dipoles)) call add(a, 'dipoles', dipoles)
    if (present(gradient)) call add(a, 'gradient', gradient)
    if (present(hessian)) call add(a, 'hessian', hessian)
    call apply(s, a%views, ierr, error)
    if (present(gradient)) call copy_back(a, 'gradient', gradient)
    if (present(hessian)) call copy_back(a, 'hessian', hessian)
  end subroutine apply_rank_1

  ! Several vectors of scalar kernels, or one of a vector kernel.
  subroutine apply_rank_2(s, q, u, ierr, dipoles, gradient, hessian, magnetic, curl, rotlet, stresslet, error)
    type(acefmm_sum), intent(in) :: s
    NUMBER(wp), intent(in), target, optional :: q(:, :), dipoles(:, :, :), magnetic(:, :)
    NUMBER(wp), intent(inout), contiguous, target :: u(:, :)
    NUMBER(wp), intent(inout), target, optional :: gradient(:, :, :), hessian(:, :, :)
    NUMBER(wp), intent(inout), target, optional :: curl(:, :), rotlet(:, :), stresslet(:, :)
    integer, intent(out), optional :: ierr
    real(dp), intent(out), optional :: error
    type(arguments), target :: a
    if (present(dipoles)) call add(a, 'dipoles', dipoles)
    if (present(gradient)) call add(a, 'gradient', gradient)
    if (present(hessian)) call add(a, 'hessian', hessian)
    call add(a, 'u', u)
    if (present(q)) call add(a, 'q', q)
    if (present(magnetic)) call add(a, 'magnetic', magnetic)
    if (present(curl)) call add(a, 'curl', curl)
    if (present(rotlet)) call add(a, 'rotlet', rotlet)
    if (present(stresslet)) call add(a, 'stresslet', stresslet)
    call apply(s, a%views, ierr, error)
    if (present(gradient)) call copy_back(a, 'gradient', gradient)
    if (present(hessian)) call copy_back(a, 'hessian', hessian)
    if (present(curl)) call copy_back(a, 'curl', curl)
    if (present(rotlet)) call copy_back(a, 'rotlet', rotlet)
    if (present(stresslet)) call copy_back(a, 'stresslet', stresslet)
  end subroutine apply_rank_2

  ! Several vectors of a vector kernel.
  subroutine apply_rank_3(s, q, u, ierr, magnetic, curl, rotlet, stresslet, error)
    type(acefmm_sum), intent(in) :: s
    NUMBER(wp), intent(in), target, optional, dimension(:, :, :) :: q, magnetic
    NUMBER(wp), intent(inout), contiguous, target :: u(:, :, :)
    NUMBER(wp), intent(inout), target, optional, dimension(:, :, :) :: curl, rotlet, stresslet
    integer, intent(out), optional :: ierr
    real(dp), intent(out), optional :: error
    type(arguments), target :: a
    call add(a, 'u', u)
    if (present(q)) call add(a, 'q', q)
    if (present(magnetic)) call add(a, 'magnetic', magnetic)
    if (present(curl)) call add(a, 'curl', curl)
    if (present(rotlet)) call add(a, 'rotlet', rotlet)
    if (present(stresslet)) call add(a, 'stresslet', stresslet)
    call apply(s, a%views, ierr, error)
    if (present(curl)) call copy_back(a, 'curl', curl)
    if (present(rotlet)) call copy_back(a, 'rotlet', rotlet)
    if (present(stresslet)) call copy_back(a, 'stresslet', stresslet)
  end subroutine apply_rank_3

  subroutine add_rank_1(a, name, array)
    type(arguments), intent(inout), target :: a
    character(*), intent(in) :: name
    NUMBER(wp), intent(in), target :: array(:)
    if (is_contiguous(array)) then
      a%views(slot(name)) = view(name, c_loc(array), shape(array, long), category, wp)
    else
      call add_packed(a, name, [array], shape(array, long))
    end if
  end subroutine add_rank_1

  subroutine add_rank_2(a, name, array)
    type(arguments), intent(inout), target :: a
    character(*), intent(in) :: name
    NUMBER(wp), intent(in), target :: array(:, :)
    if (is_contiguous(array)) then
      a%views(slot(name)) = view(name, c_loc(array), shape(array, long), category, wp)
    else
      call add_packed(a, name, [array], shape(array, long))
    end if
  end subroutine add_rank_2

  subroutine add_rank_3(a, name, array)
    type(arguments), intent(inout), target :: a
    character(*), intent(in) :: name
    NUMBER(wp), intent(in), target :: array(:, :, :)
    if (is_contiguous(array)) then
      a%views(slot(name)) = view(name, c_loc(array), shape(array, long), category, wp)
    else
      call add_packed(a, name, [array], shape(array, long))
    end if
  end subroutine add_rank_3

  subroutine add_packed(a, name, values, extents)
    type(arguments), intent(inout), target :: a
    character(*), intent(in) :: name
    NUMBER(wp), intent(in) :: values(:)
    integer(long), intent(in) :: extents(:)
    integer :: i
    i = slot(name)
    a%packed(i)%values = values
    a%views(i) = view(name, c_loc(a%packed(i)%values), extents, category, wp)
  end subroutine add_packed

  subroutine copy_back_rank_2(a, name, array)
    type(arguments), intent(in) :: a
    character(*), intent(in) :: name
    NUMBER(wp), intent(inout) :: array(:, :)
    if (allocated(a%packed(slot(name))%values)) array = reshape(a%packed(slot(name))%values, shape(array))
  end subroutine copy_back_rank_2

  subroutine copy_back_rank_3(a, name, array)
    type(arguments), intent(in) :: a
    character(*), intent(in) :: name
    NUMBER(wp), intent(inout) :: array(:, :, :)
    if (allocated(a%packed(slot(name))%values)) array = reshape(a%packed(slot(name))%values, shape(array))
  end subroutine copy_back_rank_3
