! The field of point sources in a cube of four wavelengths, and its gradient. Under mpirun each rank brings
! its own points.
program point_sums
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use acefmm
  implicit none
  integer, parameter :: n = 4000
  real(dp), parameter :: k = 8 * atan(1.0_dp)
  real(dp), allocatable :: points(:, :)
  complex(dp), allocatable :: q(:), u(:), gradient(:, :)
  type(acefmm_sum) :: s
  real(dp) :: error
  integer :: i

  allocate (points(3, n), q(n), u(n), gradient(3, n))
  do i = 1, n
    points(:, i) = 4 * modulo((i + n * acefmm_rank()) * sqrt([2.0_dp, 3.0_dp, 5.0_dp]), 1.0_dp)
    q(i) = cmplx(cos(1.0_dp * i**2), sin(2.0_dp * i**2), dp)
  end do

  call acefmm_sum_create(s, acefmm_helmholtz(k), points)
  call acefmm_sum_apply(s, q, u)
  call acefmm_sum_apply(s, q, u, gradient=gradient, error=error)
  call acefmm_sum_destroy(s)

  if (acefmm_rank() == 0) print '(a, 2f10.4, a, es8.1)', 'u(1) =', u(1), ', estimated error', error
  if (.not. error <= 1e-3_dp) error stop 'the default tolerance was missed'
  deallocate (points, q, u, gradient)
end program point_sums
