! A host written for fmmlib3d and FMM3D, which calls every routine of a relink library. INTEGER_BYTES is 4
! for acefmm-legacy, and 8 for acefmm-fmm3d.
program relinked_host
  use reference_calls
  implicit none
  integer, parameter :: ik = INTEGER_BYTES, sources = 30, targets = 20
  integer(ik), parameter :: ns = sources, nt = targets, nd = 2, on = 1, off = 0, iprec = 2
  real(dp), parameter :: eps = 5e-7_dp, scale = merge(16 * atan(1.0_dp), 1.0_dp, ik == 4)
  complex(dp), parameter :: zk = (3, 0.5_dp)
  real(dp) :: s(3, sources), t(3, targets)
  integer(ik) :: ier

  ! Charges, dipoles, and potentials, gradients and Hessians at sources and targets. Each has room for two
  ! complex densities.
  real(dp) :: c(4 * sources), d(12 * sources)
  real(dp), dimension(24 * sources) :: p, g, h, pt, gt, ht

  s = reshape(noise(size(s)), shape(s))
  t = reshape(noise(size(t)), shape(t))
  c = noise(size(c))
  d = noise(size(d))
  call clear()
  include 'wrappers.inc'
  call hfmm3d(nd, eps, zk, ns, s, on, c, on, d, off, 2_ik, p, g, h, nt, t, 2_ik, pt, gt, ht, ier)
  call check('h', 'st', 'cd', 'g', 2)
  call lfmm3d(nd, eps, ns, s, off, c, on, d, off, 0_ik, p, g, h, nt, t, 3_ik, pt, gt, ht, ier)
  call check('l', 't', 'd', 'h', 2)
  call test_maxwell()
  call test_particles()
  call hfmm3d_s_c_p(eps, conjg(zk), ns, s, c, p, ier)
  call expect(ier == 101, 'a growing wave')

contains

  subroutine clear()
    p = 0; g = 0; h = 0; pt = 0; gt = 0; ht = 0
    ier = -1
  end subroutine clear

  ! The first `length` numbers of one density, from an array (parts, densities, length).
  function density_of(array, parts, densities, density, length) result(z)
    real(dp), intent(in) :: array(:)
    integer, intent(in) :: parts, densities, density, length
    complex(dp) :: z(length)
    integer :: step
    step = parts * densities
    z = array(parts * (density - 1) + 1:step * length:step)
    if (parts == 2) z = z + (0, 1) * array(2 * density:step * length:step)
  end function density_of

  ! The kernel is h for Helmholtz, l for Laplace, or c for Laplace on complex data. The next three are the
  ! parts of a wrapper's name.
  subroutine check(kernel, sites, inputs, output, densities)
    character(*), intent(in) :: kernel, sites, inputs, output
    integer, intent(in) :: densities
    integer, parameter :: first(4) = [1, 2, 5, 11]
    complex(dp) :: exact(12, sources + targets)
    real(dp) :: got(size(p), 3, 2)
    integer :: parts, v, site, order, low(2), high(2)
    call expect(ier == 0, 'ier')
    parts = merge(1, 2, kernel == 'l')
    got = reshape([p, g, h, pt, gt, ht], shape(got))
    low = [1, sources + 1]
    high = [sources, sources + targets]
    do v = 1, densities
      exact = scale * direct_sum(merge(helmholtz, laplace, kernel == 'h'), -zk, s, reshape([s, t], [3, high(2)]), &
                                 min(index(inputs, 'c'), 1) * density_of(c, parts, densities, v, sources), &
                                 min(index(inputs, 'd'), 1) * density_of(d, parts, densities, v, 3 * sources))
      do site = 1, 2
        do order = 1, merge(index('pgh', output), 0, index(sites, 'st'(site:site)) > 0)
          associate (wanted => exact(first(order):first(order + 1) - 1, low(site):high(site)))
            call expect(is_close(density_of(got(:, order, site), parts, densities, v, size(wanted)), [wanted], &
                                 eps), kernel//' '//sites//' '//inputs//' '//output)
          end associate
        end do
      end do
    end do
    call clear()
  end subroutine check

  ! E = curl S[h] + S[e] + grad S[rho], where S is the scalar sum.
  subroutine test_maxwell()
    integer, parameter :: hessian(3, 3) = reshape([5, 8, 9, 8, 6, 10, 9, 10, 7], [3, 3])
    complex(dp) :: given(7, sources), sums(12, targets, 7), got(3, targets, 2), exact(3, targets, 2), div(targets)
    integer :: a, b, e
    given = reshape(cmplx(noise(size(given)), noise(size(given)), dp), shape(given))
    call emfmm3d(on, eps, zk, ns, s, on, [given(1:3, :)], on, [given(4:6, :)], on, [given(7, :)], nt, t, on, &
                 got(:, :, 1), on, got(:, :, 2), on, div, ier)
    do a = 1, 7
      sums(:, :, a) = scale * direct_sum(helmholtz, -zk, s, t, given(a, :))
    end do
    do a = 1, 3
      b = mod(a, 3) + 1
      e = mod(b, 3) + 1
      exact(a, :, 1) = sums(1 + b, :, e) - sums(1 + e, :, b) + sums(1, :, 3 + a) + sums(1 + a, :, 7)
      exact(a, :, 2) = sums(1 + b, :, 3 + e) - sums(1 + e, :, 3 + b) + zk**2 * sums(1, :, a) + &
                       sums(hessian(a, 1), :, 1) + sums(hessian(a, 2), :, 2) + sums(hessian(a, 3), :, 3)
    end do
    call expect(is_close([got(:, :, 1)], [exact(:, :, 1)], eps) .and. ier == 0, 'E')
    call expect(is_close([got(:, :, 2)], [exact(:, :, 2)], eps), 'its curl')
    call expect(is_close(div, sums(2, :, 4) + sums(3, :, 5) + sums(4, :, 6) - zk**2 * sums(1, :, 7), eps), &
                'its divergence')
  end subroutine test_maxwell

  ! fmmlib3d takes a dipole as a complex strength and a real vector.
  subroutine test_particles()
    real(dp) :: strength(2, sources), vector(3, sources)
    strength = reshape(noise(size(strength)), shape(strength))
    vector = reshape(noise(size(vector)), shape(vector))
    d(:6 * sources) = [spread(strength, 2, 3) * spread(vector, 1, 2)]
    call hfmm3dpart(ier, iprec, zk, ns, s, on, c, on, strength, vector, on, p, on, g)
    call check_particles('h', 's')
    call hfmm3dpartself(ier, iprec, zk, ns, s, on, c, on, strength, vector, on, p, on, g)
    call check_particles('h', 's')
    call hfmm3dparttarg(ier, iprec, zk, ns, s, on, c, on, strength, vector, on, p, on, g, nt, t, on, pt, on, gt)
    call check_particles('h', 'st')
    call lfmm3dpart(ier, iprec, ns, s, on, c, on, strength, vector, on, p, on, g)
    call check_particles('c', 's')
    call lfmm3dpartself(ier, iprec, ns, s, on, c, on, strength, vector, on, p, on, g)
    call check_particles('c', 's')
    call lfmm3dparttarg(ier, iprec, ns, s, on, c, on, strength, vector, on, p, on, g, nt, t, on, pt, on, gt)
    call check_particles('c', 'st')
  end subroutine test_particles

  ! Its field is minus the gradient.
  subroutine check_particles(kernel, sites)
    character(*), intent(in) :: kernel, sites
    g = -g
    gt = -gt
    call check(kernel, sites, 'cd', 'g', 1)
  end subroutine check_particles

end program relinked_host
