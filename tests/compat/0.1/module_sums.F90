! A host of the module's point sums that uses MPI itself, with arrays of kind WP.
program module_sums
  use acefmm
  use mpi_f08
  use reference_calls
  implicit none
  integer, parameter :: ns = 200, nt = 40
  real(dp), parameter :: bound = 1e-3_dp
  complex(WP), parameter :: k = (3, -0.25)
  real(WP) :: sources(3, ns), targets(3, nt), r(3, ns, 2)
  complex(WP) :: c(3, ns, 2)
  complex(dp) :: exact(12, nt)
  type(acefmm_sum) :: s
  integer :: ierr, rank

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call expect(acefmm_rank() == rank, 'the rank')
  call expect(verify(acefmm_version(), '0123456789.') == 0, 'the release')
  sources = reshape(real(noise(3 * ns), WP), shape(sources))
  targets = reshape(real(noise(3 * nt), WP), shape(targets))
  r = reshape(real(noise(size(r)), WP), shape(r))
  c = reshape(cmplx(noise(size(c)), noise(size(c)), WP), shape(c))
  call test_several_kernels()
  call test_real_scalars()
  call test_complex_scalars()
  call test_maxwell()
  call test_stokeslet()
  call test_options()
  call MPI_Finalize()

contains

  subroutine sum_directly(kind, parameter, strengths, second)
    integer, intent(in) :: kind
    complex(WP), intent(in) :: parameter, strengths(:), second(:)
    exact = direct_sum(kind, cmplx(parameter, kind=dp), real(sources, dp), real(targets, dp), &
                       cmplx(strengths, kind=dp), cmplx(second, kind=dp))
  end subroutine sum_directly

  ! `got` must hold the entries of `exact` from `first` on.
  subroutine compare(what, got, first)
    character(*), intent(in) :: what
    complex(WP), intent(in) :: got(:)
    integer, intent(in) :: first
    call expect(is_close(cmplx(got, kind=dp), [exact(first:first + size(got) / nt - 1, :)], bound), what)
  end subroutine compare

  elemental complex(WP) function z(x)
    real(WP), intent(in) :: x
    z = x
  end function z

  subroutine test_several_kernels()
    integer, parameter :: kinds(*) = [laplace, yukawa, power, logarithm, gaussian, multiquadric, &
                                      polyharmonic, own]
    real(WP), parameter :: p(*) = [0.0, 1.5, 2.5, 0.0, 0.75, 0.25, 2.0, 0.0]
    real(WP) :: u(nt, size(kinds))
    integer :: i
    interface
      subroutine own_kernel(r, order, derivatives)
        import :: dp
        real(dp), intent(in) :: r
        integer, intent(in) :: order
        real(dp), intent(out) :: derivatives(0:order)
      end subroutine own_kernel
    end interface
    call acefmm_sum_create(s, sources=sources, targets=targets, comm=MPI_COMM_SELF, kernels= &
                           [acefmm_laplace(), acefmm_yukawa(gamma=p(2)), acefmm_power(nu=p(3)), acefmm_log(), &
                            acefmm_gaussian(width=p(5)), acefmm_multiquadric(shape=p(6)), &
                            acefmm_polyharmonic(power=2), acefmm_radial(derivatives=own_kernel)])
    call acefmm_sum_apply(s, r(1, :, 1:1), u)
    call acefmm_sum_destroy(s)
    do i = 1, size(kinds)
      call sum_directly(kinds(i), z(p(i)), z(r(1, :, 1)), [0 * c(:, :, 1)])
      call compare('one of several kernels', z(u(:, i)), 1)
    end do
  end subroutine test_several_kernels

  subroutine test_real_scalars()
    real(WP) :: u(nt), gradient(3, nt), hessian(6, nt)
    real(dp) :: error
    call acefmm_sum_create(s=s, kernel=acefmm_laplace(), sources=sources, ierr=ierr, targets=targets, &
                           comm=MPI_COMM_SELF%MPI_VAL, at=ACEFMM_AT_TARGETS, fields=ACEFMM_FIELD_STRENGTHS + &
                           ACEFMM_FIELD_DIPOLES + ACEFMM_FIELD_VALUES + ACEFMM_FIELD_GRADIENT, vectors=1)
    call acefmm_sum_apply(s=s, q=r(1, :, 1), u=u, ierr=ierr, dipoles=r(:, :, 2), gradient=gradient, &
                          hessian=hessian, error=error)
    call expect(ierr == ACEFMM_SUCCESS .and. error <= 2 * bound, 'the estimated error')
    call sum_directly(laplace, k, z(r(1, :, 1)), [z(r(:, :, 2))])
    call compare('Laplace', z(u), 1)
    call compare('its gradient', [z(gradient)], 2)
    call compare('its Hessian', [z(hessian)], 5)
    call acefmm_sum_apply(s, r(1, 2:, 1), u, ierr)
    call expect(ierr == ACEFMM_ERROR_ARGUMENT .and. len(acefmm_error_message()) > 0, 'a wrong shape')
    call acefmm_sum_destroy(s, ierr)
    call acefmm_sum_apply(s, r(1, :, 1), u, ierr)
    call expect(ierr == ACEFMM_ERROR_STATE, 'a destroyed sum')
  end subroutine test_real_scalars

  subroutine test_complex_scalars()
    complex(WP) :: u(nt, 2), gradient(3, nt, 2), hessian(6, nt, 2)
    call acefmm_sum_create(s, acefmm_helmholtz(k=k), sources, targets=targets, comm=ACEFMM_COMM_NONE)
    call acefmm_sum_apply(s, c(1, :, :), u, dipoles=c, gradient=gradient, hessian=hessian)
    call acefmm_sum_destroy(s)
    call sum_directly(helmholtz, k, c(1, :, 2), [c(:, :, 2)])
    call compare('Helmholtz', u(:, 2), 1)
    call compare('its gradient', [gradient(:, :, 2)], 2)
    call compare('its Hessian', [hessian(:, :, 2)], 5)
  end subroutine test_complex_scalars

  subroutine test_maxwell()
    complex(WP) :: e(3, nt, 2), curl(3, nt, 2)
    integer :: v
    call acefmm_sum_create(s, acefmm_maxwell(k=k), sources, targets=targets, comm=ACEFMM_COMM_NONE)
    call acefmm_sum_apply(s, c, e, magnetic=c(:, :, 2:1:-1), curl=curl)
    call acefmm_sum_apply(s, c(:, :, 2), e(:, :, 1), magnetic=c(:, :, 1), curl=curl(:, :, 1))
    call acefmm_sum_destroy(s)
    call sum_directly(maxwell, k, [c(:, :, 2)], [c(:, :, 1)])
    do v = 1, 2
      call compare('Maxwell', [e(:, :, v)], 1)
      call compare('its curl', [curl(:, :, v)], 4)
    end do
  end subroutine test_maxwell

  subroutine test_stokeslet()
    real(WP) :: u(3, nt, 2), rotlet(3, nt, 2), stresslet(6, nt, 2)
    integer :: v
    call acefmm_sum_create(s, acefmm_stokeslet(), sources, targets=targets, comm=ACEFMM_COMM_NONE)
    call acefmm_sum_apply(s, r, u, rotlet=rotlet, stresslet=stresslet)
    call acefmm_sum_apply(s, r(:, :, 2), u(:, :, 1), rotlet=rotlet(:, :, 1), stresslet=stresslet(:, :, 1))
    call acefmm_sum_destroy(s)
    call sum_directly(stokeslet, k, [z(r(:, :, 2))], [c(:, :, 1)])
    do v = 1, 2
      call compare('the Stokeslet', [z(u(:, :, v))], 1)
      call compare('the rotlet', [z(rotlet(:, :, v))], 4)
      call compare('the stresslet', [z(stresslet(:, :, v))], 7)
    end do
  end subroutine test_stokeslet

  ! On all ranks, of which the first has the sources and each has all targets.
  subroutine test_options()
    type(acefmm_options) :: options
    type(acefmm_sum_info) :: info
    complex(WP) :: u(nt)
    integer :: n
    n = merge(ns, 0, rank == 0)
    options = acefmm_options(tolerance=1e-4_dp, time_sign=-1, threads=2, verbose=1, order=9, buffer_boxes=2, &
                             precision=ACEFMM_PRECISION_DOUBLE, oversampling=2, box_size=0.5_dp, &
                             leaf_size=20, balance=1, tune=1, reserved=0)
    call acefmm_sum_create(s, acefmm_helmholtz(-k), sources(:, :n), ierr, targets, options)
    call acefmm_sum_apply(s, c(1, :n, 1), u)
    call acefmm_sum_get_info(s=s, info=info, ierr=ierr)
    call acefmm_sum_destroy(s)
    call sum_directly(helmholtz, k, c(1, :, 1), [0 * c(:, :, 1)])
    call compare('Helmholtz under the other time sign', u, 1)
    call expect(info%source_count == n .and. info%result_count == nt .and. info%applies == 1, 'the counts')
    call expect(info%precision == ACEFMM_PRECISION_DOUBLE .and. info%threads == 2, 'the options')
    call expect(info%bytes > 0 .and. min(info%depth, info%order) >= 0 .and. info%near_pairs >= 0, 'the plan')
    call expect(all([info%setup_seconds, info%seconds, info%flops, info%bytes_moved] >= 0), 'the costs')
  end subroutine test_options

end program module_sums

subroutine own_kernel(r, order, derivatives)
  use reference_calls, only: dp
  implicit none
  real(dp), intent(in) :: r
  integer, intent(in) :: order
  real(dp), intent(out) :: derivatives(0:order)
  derivatives = 1 / (1 + r**2)
end subroutine own_kernel
