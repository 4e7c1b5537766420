! A sum with a kernel that the library does not have: Cauchy's, K(r) = 1 / (1 + r^2).
module cauchy_kernel
  use, intrinsic :: iso_fortran_env, only: dp => real64
  implicit none

contains

  ! K is the real part of 1 / (1 + ir), whose derivatives follow one from another.
  subroutine cauchy(r, order, derivatives)
    real(dp), intent(in) :: r
    integer, intent(in) :: order
    real(dp), intent(out) :: derivatives(0:order)
    complex(dp) :: term
    integer :: n
    term = 1 / cmplx(1, r, dp)
    do n = 0, order
      derivatives(n) = real(term)
      term = term * cmplx(0, -(n + 1), dp) / cmplx(1, r, dp)
    end do
  end subroutine cauchy

end module cauchy_kernel

program own_kernel
  use acefmm
  use cauchy_kernel
  implicit none
  integer, parameter :: n = 5000
  real(dp), allocatable :: points(:, :), q(:), u(:)
  type(acefmm_sum) :: s
  real(dp) :: direct
  integer :: i

  allocate (points(3, n), q(n), u(n))
  call random_number(points)
  call random_number(q)
  points = 10 * points

  call acefmm_sum_create(s, acefmm_radial(cauchy), points, comm=ACEFMM_COMM_NONE)
  call acefmm_sum_apply(s, q, u)
  call acefmm_sum_destroy(s)

  direct = sum([(q(i) / (1 + sum((points(:, i) - points(:, 1))**2)), i=2, n)])
  print '(2(a, f10.4))', 'u(1) =', u(1), ', directly', direct
  if (.not. abs(u(1) - direct) <= 5e-3_dp * direct) error stop 'the sums differ'
  deallocate (points, q, u)
end program own_kernel
