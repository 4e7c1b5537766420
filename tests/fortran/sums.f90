! Point sums against direct sums. Each rank has the sources of one residue class, and its own few targets.
module direct_sums
  use mom_mesh, only: dp, j, pi
  implicit none
  real(dp), parameter :: k = 5

contains

  ! K, K' and K''.
  function radial(name, r) result(d)
    character(*), intent(in) :: name
    real(dp), intent(in) :: r
    complex(dp) :: d(0:2), decay
    select case (name)
    case ('helmholtz', 'yukawa', 'laplace')
      decay = merge(j * k, cmplx(merge(0.7_dp, 0.0_dp, name == 'yukawa'), kind=dp), name == 'helmholtz')
      d = exp(-decay * r) / (4 * pi * r) * [1 + 0 * j, -decay - 1 / r, decay**2 + 2 * decay / r + 2 / r**2]
    case ('power')
      d = r**(-1.5_dp) * [1.0_dp, -1.5_dp / r, 3.75_dp / r**2]
    case ('log')
      d = [log(r), 1 / r, -1 / r**2]
    case ('gaussian')
      d = exp(-r**2 / 4) * [1.0_dp, -r / 2, r**2 / 4 - 0.5_dp]
    case ('multiquadric')
      d = [sqrt(r**2 + 4), r / sqrt(r**2 + 4), 4 / sqrt(r**2 + 4)**3]
    case default
      d = [r**2 * log(r), r * (2 * log(r) + 1), 2 * log(r) + 3]
    end select
  end function radial

  subroutine own_power(r, order, derivatives)
    real(dp), intent(in) :: r
    integer, intent(in) :: order
    real(dp), intent(out) :: derivatives(0:order)
    integer :: n
    derivatives(0) = r**(-1.5_dp)
    do n = 1, order
      derivatives(n) = -derivatives(n - 1) * (n + 0.5_dp) / r
    end do
  end subroutine own_power

  ! At each target the value, the gradient and the Hessian (xx, yy, zz, xy, xz, yz) of the sum of K q.
  function direct(name, sources, q, targets) result(u)
    character(*), intent(in) :: name
    real(dp), intent(in) :: sources(:, :), targets(:, :)
    complex(dp), intent(in) :: q(:)
    complex(dp) :: u(10, size(targets, 2)), d(0:2)
    real(dp) :: e(3), r
    integer :: s, t
    u = 0
    do t = 1, size(targets, 2)
      do s = 1, size(q)
        r = norm2(targets(:, t) - sources(:, s))
        if (r < tiny(r)) cycle
        e = (targets(:, t) - sources(:, s)) / r
        d = q(s) * radial(name, r)
        u(:, t) = u(:, t) + [d(0), d(1) * e, (d(2) - d(1) / r) * e([1, 2, 3, 1, 1, 2]) * e([1, 2, 3, 2, 3, 3]) &
                             + d(1) / r * [1, 1, 1, 0, 0, 0]]
      end do
    end do
  end function direct

end module direct_sums

program sums
  use, intrinsic :: iso_fortran_env, only: int64
  use acefmm
  use checks
  use direct_sums
  use mom_mesh, only: cross
  use mpi_f08
  implicit none
  integer, parameter :: n = 1200, m = 60
  real(dp), parameter :: tolerance = 1e-3_dp
  real(dp) :: points(3, n), targets(3, m)
  integer, allocatable :: mine(:)
  integer :: rank, ranks, i

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)
  points = real(reshape(real_noise(3 * n, 1), [3, n]), sp)
  targets = real(reshape(real_noise(3 * m, 2 + rank), [3, m]), sp)
  mine = [(i, i=rank + 1, n, ranks)]
  call real_kernel('laplace', acefmm_laplace())
  call real_kernel('yukawa', acefmm_yukawa(0.7_dp))
  call real_kernel('power', acefmm_radial(own_power))
  call several_kernels
  call helmholtz
  call maxwell
  call stokes
  call mistakes
  call MPI_Finalize()
  call end_test

contains

  ! At the sources, with every derivative.
  subroutine real_kernel(name, kernel)
    character(*), intent(in) :: name
    type(acefmm_kernel), intent(in) :: kernel
    type(acefmm_sum) :: s
    real(dp) :: q(n), u(10, size(mine)), error
    complex(dp) :: expected(10, m)
    integer :: ierr
    q = real_noise(n, 3)
    call acefmm_sum_create(s, kernel, points(:, rank + 1::ranks), ierr, comm=MPI_COMM_WORLD)
    call acefmm_sum_apply(s, q(mine), u(1, :), ierr, gradient=u(2:4, :), hessian=u(5:, :), error=error)
    call apply_for_host(s, q(rank + 1::ranks), u(1, :))
    call acefmm_sum_destroy(s)
    expected = direct(name, points, q + 0 * j, points(:, mine(:m)))
    call check_close(name, u(1, :m) + 0 * j, expected(1, :), tolerance)
    call check_close(name//', gradient', [u(2:4, :m) + 0 * j], [expected(2:4, :)], tolerance)
    call check_close(name//', Hessian', [u(5:, :m) + 0 * j], [expected(5:, :)], tolerance)
    call check_below(name//', estimated error', error, tolerance)
  end subroutine real_kernel

  ! A host's wrapper, which passes on its optional arrays whether or not they are present.
  subroutine apply_for_host(s, q, u, dipoles, gradient)
    type(acefmm_sum), intent(in) :: s
    real(dp), intent(in), optional :: q(:), dipoles(:, :)
    real(dp), intent(inout) :: u(:)
    real(dp), intent(inout), optional :: gradient(:, :)
    call acefmm_sum_apply(s, q, u, dipoles=dipoles, gradient=gradient)
  end subroutine apply_for_host

  ! Two vectors, in single precision.
  subroutine several_kernels
    character(*), parameter :: names(5) = [character(12) :: 'power', 'log', 'gaussian', 'multiquadric', &
                                           'spline']
    type(acefmm_sum) :: s
    real(sp) :: q(n, 2), u(m, 10)
    complex(dp) :: expected(10, m)
    integer :: kernel
    q = real(reshape(real_noise(2 * n, 4), [n, 2]), sp)
    call acefmm_sum_create(s, [acefmm_power(1.5), acefmm_log(), acefmm_gaussian(2_int64), &
                               acefmm_multiquadric(2.0_dp), acefmm_polyharmonic(2)], &
                           real(points(:, mine), sp), targets=real(targets, sp))
    call acefmm_sum_apply(s, q(mine, :), u)
    call acefmm_sum_destroy(s)
    do kernel = 1, 5
      expected = direct(names(kernel), points, q(:, 2) + 0 * j, targets)
      call check_close(trim(names(kernel)), u(:, 2 * kernel) + 0 * j, expected(1, :), tolerance)
    end do
  end subroutine several_kernels

  ! The field of dipoles along x is minus the x derivative of that of charges.
  subroutine helmholtz
    type(acefmm_sum) :: s
    complex(dp) :: q(n), u(size(mine) + m), dipoles(3, size(mine)), expected(10, m)
    complex(sp) :: single(m)
    integer :: ierr
    q = noise(n, 5)
    expected = direct('helmholtz', points, q, targets)
    call acefmm_sum_create(s, acefmm_helmholtz(k), points(:, mine), ierr, targets=targets, &
                           options=acefmm_options(tolerance=1e-6_dp), comm=MPI_COMM_WORLD%MPI_VAL, &
                           at=ACEFMM_AT_BOTH)
    call acefmm_sum_apply(s, q(mine), u, ierr)
    call check_close('helmholtz', u(size(mine) + 1:), expected(1, :), 1e-6_dp)
    call acefmm_sum_destroy(s)

    call acefmm_sum_create(s, acefmm_helmholtz(cmplx(k, kind=dp)), points(:, mine), targets=targets, &
                           options=acefmm_options(time_sign=-1), &
                           fields=ACEFMM_FIELD_DIPOLES + ACEFMM_FIELD_VALUES)
    dipoles = 0
    dipoles(1, :) = conjg(q(mine))
    call acefmm_sum_apply(s, u=single, dipoles=cmplx(dipoles, kind=sp))
    call check_close('dipoles, exp(-iwt)', single + 0 * j, -conjg(expected(2, :)), tolerance)
    call acefmm_sum_destroy(s)
  end subroutine helmholtz

  ! Currents along z, as the second of two vectors.
  subroutine maxwell
    type(acefmm_sum) :: s
    complex(dp) :: q(n), currents(3, size(mine), 2), e(3, m, 2), curl(3, m, 2), g(10, m), expected(3, m)
    q = noise(n, 6)
    g = direct('helmholtz', points, q, targets)
    currents = 0
    currents(3, :, 2) = q(mine)
    call acefmm_sum_create(s, acefmm_maxwell(k), points(:, mine), targets=targets, vectors=2)
    call acefmm_sum_apply(s, currents, e, curl=curl)
    expected = g([9, 10, 7], :) / k**2
    expected(3, :) = expected(3, :) + g(1, :)
    call check_close('maxwell', [e(:, :, 2)], [expected], tolerance)
    expected = g([3, 2, 1], :) * spread([1, -1, 0], 2, m)
    call check_close('maxwell, curl', [curl(:, :, 2)], [expected], tolerance)
    call acefmm_sum_apply(s, u=e(:, :, 1), magnetic=currents(:, :, 2))
    call check_close('magnetic currents', [e(:, :, 1)], [expected], tolerance)
    call acefmm_sum_destroy(s)
  end subroutine maxwell

  subroutine stokes
    type(acefmm_sum) :: s
    real(dp) :: f(3, n), u(12, m), expected(12, m), columns(m, 3), e(3), r
    integer :: t
    f = reshape(real_noise(3 * n, 7), [3, n])
    columns = transpose(targets)
    call acefmm_sum_create(s, acefmm_stokeslet(), points(:, mine), targets=transpose(columns))
    call acefmm_sum_apply(s, f(:, mine), u(:3, :), rotlet=u(4:6, :), stresslet=u(7:, :))
    call acefmm_sum_destroy(s)
    expected = 0
    do t = 1, m
      do i = 1, n
        r = norm2(targets(:, t) - points(:, i))
        e = (targets(:, t) - points(:, i)) / r
        expected(:, t) = expected(:, t) + [r * (f(:, i) + e * sum(e * f(:, i))), cross(f(:, i), e), &
          -6 * e([1, 2, 3, 1, 1, 2]) * e([1, 2, 3, 2, 3, 3]) * sum(e * f(:, i))] / (8 * pi * r**2)
      end do
    end do
    call check_close('stokeslet', [u(:3, :) + 0 * j], [expected(:3, :) + 0 * j], tolerance)
    call check_close('rotlet', [u(4:6, :) + 0 * j], [expected(4:6, :) + 0 * j], tolerance)
    call check_close('stresslet', [u(7:, :) + 0 * j], [expected(7:, :) + 0 * j], tolerance)
  end subroutine stokes

  ! Only rank 0 has points, and only it passes a wrong size.
  subroutine mistakes
    type(acefmm_sum) :: s, copy
    type(acefmm_sum_info) :: info
    real(dp) :: u(merge(m, 0, rank == 0))
    complex(dp) :: complex_u(size(u))
    integer :: ierr
    call acefmm_sum_create(s, acefmm_laplace(), targets(:merge(2, 3, rank == 0), :), ierr)
    call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, 'sources has shape (2,60)')
    call acefmm_sum_create(s, acefmm_gaussian(-1.0), targets, ierr)
    call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, 'width')
    call acefmm_sum_create(s, acefmm_laplace(), targets(:, :size(u)))
    call acefmm_sum_apply(s, real_noise(size(u), 1), u(2:), ierr)
    call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, 'u has shape (59) where (60)')
    call acefmm_sum_apply(s, noise(size(u), 1), complex_u, ierr)
    call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, 'takes real arrays')
    call acefmm_sum_apply(s, real_noise(size(u), 1), u)
    call acefmm_sum_get_info(s, info)
    call check('info', info%source_count == size(u) .and. info%applies == 1)
    copy = s
    call acefmm_sum_destroy(s)
    call acefmm_sum_apply(copy, real_noise(size(u), 1), u, ierr)
    call check_failure(ierr, ACEFMM_ERROR_STATE, 'destroyed')
  end subroutine mistakes

end program sums
