! The body of a module with acefmm_sum_apply, for arrays of type NUMBER(wp) and so of this `category`.
  use, intrinsic :: iso_c_binding, only: c_loc, c_ptr
  use acefmm_arrays, only: host_array, view
  use acefmm_c_types, only: dp, long
  use acefmm_sum_handle
  implicit none
  private
  public :: acefmm_sum_apply

  interface acefmm_sum_apply
    module procedure apply_rank_1, apply_rank_2, apply_rank_3
  end interface acefmm_sum_apply

contains

  ! One vector of a scalar kernel.
  subroutine apply_rank_1(s, q, u, ierr, dipoles, gradient, hessian, error)
    type(acefmm_sum), intent(in) :: s
    NUMBER(wp), intent(in), contiguous, target, optional :: q(:), dipoles(:, :)
    NUMBER(wp), intent(inout), contiguous, target :: u(:)
    NUMBER(wp), intent(inout), contiguous, target, optional :: gradient(:, :), hessian(:, :)
    integer, intent(out), optional :: ierr
    real(dp), intent(out), optional :: error
    type(host_array) :: a(slots)
    call add(a, 'u', c_loc(u), shape(u, long))
    if (present(q)) call add(a, 'q', c_loc(q), shape(q, long))
    if (present(dipoles)) call add(a, 'dipoles', c_loc(dipoles), shape(dipoles, long))
    if (present(gradient)) call add(a, 'gradient', c_loc(gradient), shape(gradient, long))
    if (present(hessian)) call add(a, 'hessian', c_loc(hessian), shape(hessian, long))
    call apply(s, a, ierr, error)
  end subroutine apply_rank_1

  ! Several vectors of scalar kernels, or one of a vector kernel.
  subroutine apply_rank_2(s, q, u, ierr, dipoles, gradient, hessian, magnetic, curl, rotlet, stresslet, error)
    type(acefmm_sum), intent(in) :: s
    NUMBER(wp), intent(in), contiguous, target, optional :: q(:, :), dipoles(:, :, :), magnetic(:, :)
    NUMBER(wp), intent(inout), contiguous, target :: u(:, :)
    NUMBER(wp), intent(inout), contiguous, target, optional :: gradient(:, :, :), hessian(:, :, :)
    NUMBER(wp), intent(inout), contiguous, target, optional :: curl(:, :), rotlet(:, :), stresslet(:, :)
    integer, intent(out), optional :: ierr
    real(dp), intent(out), optional :: error
    type(host_array) :: a(slots)
    if (present(dipoles)) call add(a, 'dipoles', c_loc(dipoles), shape(dipoles, long))
    if (present(gradient)) call add(a, 'gradient', c_loc(gradient), shape(gradient, long))
    if (present(hessian)) call add(a, 'hessian', c_loc(hessian), shape(hessian, long))
    call add(a, 'u', c_loc(u), shape(u, long))
    if (present(q)) call add(a, 'q', c_loc(q), shape(q, long))
    if (present(magnetic)) call add(a, 'magnetic', c_loc(magnetic), shape(magnetic, long))
    if (present(curl)) call add(a, 'curl', c_loc(curl), shape(curl, long))
    if (present(rotlet)) call add(a, 'rotlet', c_loc(rotlet), shape(rotlet, long))
    if (present(stresslet)) call add(a, 'stresslet', c_loc(stresslet), shape(stresslet, long))
    call apply(s, a, ierr, error)
  end subroutine apply_rank_2

  ! Several vectors of a vector kernel.
  subroutine apply_rank_3(s, q, u, ierr, magnetic, curl, rotlet, stresslet, error)
    type(acefmm_sum), intent(in) :: s
    NUMBER(wp), intent(in), contiguous, target, optional, dimension(:, :, :) :: q, magnetic
    NUMBER(wp), intent(inout), contiguous, target :: u(:, :, :)
    NUMBER(wp), intent(inout), contiguous, target, optional, dimension(:, :, :) :: curl, rotlet, stresslet
    integer, intent(out), optional :: ierr
    real(dp), intent(out), optional :: error
    type(host_array) :: a(slots)
    call add(a, 'u', c_loc(u), shape(u, long))
    if (present(q)) call add(a, 'q', c_loc(q), shape(q, long))
    if (present(magnetic)) call add(a, 'magnetic', c_loc(magnetic), shape(magnetic, long))
    if (present(curl)) call add(a, 'curl', c_loc(curl), shape(curl, long))
    if (present(rotlet)) call add(a, 'rotlet', c_loc(rotlet), shape(rotlet, long))
    if (present(stresslet)) call add(a, 'stresslet', c_loc(stresslet), shape(stresslet, long))
    call apply(s, a, ierr, error)
  end subroutine apply_rank_3

  subroutine add(a, name, address, extents)
    type(host_array), intent(inout) :: a(:)
    character(*), intent(in) :: name
    type(c_ptr), intent(in) :: address
    integer(long), intent(in) :: extents(:)
    integer :: i
    i = slot(name)
    a(i) = view(name, address, extents, category, wp)
  end subroutine add
