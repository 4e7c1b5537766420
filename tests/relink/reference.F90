! The arguments of a call to a relink library, and direct sums to hold its results against.
module reference
  use iso_fortran_env, only: int32, int64, error_unit
  implicit none

#if FMM3D_RELEASE == 1
  integer, parameter :: ik = int32
  real(8), parameter :: kernel_scale = 1
#else
  integer, parameter :: ik = int64
  real(8), parameter :: kernel_scale = 1/(16*atan(1d0))
#endif
  real(8), parameter :: untouched = -12345
  integer, parameter :: sampled_rows = 24

  character(:), allocatable :: routine
  integer :: failures = 0
  integer :: parts  ! of a number: 2 if complex
  integer(ik) :: nd, ns, nt, ier
  real(8) :: eps
  complex(8) :: zk
  complex(8) :: k  ! of the routine being called: zk or zero
  real(8), allocatable :: source(:, :), targ(:, :)

  ! (part and density, entry, point)
  real(8), allocatable, dimension(:, :, :) :: charge, dipvec, pot, grad, hess, pottarg, gradtarg, hesstarg

contains

  ! Sources in the unit cube. Targets lie in one that overlaps it, and the first is also a source.
  subroutine place_points(sources, targets)
    integer, intent(in) :: sources, targets
    integer :: seed_size, i
    call random_seed(size=seed_size)
    call random_seed(put=[(i, i=1, seed_size)])
    ns = int(sources, ik)
    nt = int(targets, ik)
    source = reshape(random_array(1, 3, ns), [3, sources]) + 0.5d0
    targ = reshape(random_array(1, 3, nt), [3, targets]) + 0.8d0
    if (ns > 0 .and. nt > 0) targ(:, 1) = source(:, ns)
  end subroutine

  function random_array(width, entries, points) result(array)
    integer, intent(in) :: width, entries
    integer(ik), intent(in) :: points
    real(8) :: array(width, entries, points)
    call random_number(array)
    array = array - 0.5d0
  end function

  function blank(entries, points) result(array)
    integer, intent(in) :: entries
    integer(ik), intent(in) :: points
    real(8) :: array(parts*nd, entries, points)
    array = untouched
  end function

  ! New strengths and blank results for the routine of this name.
  subroutine prepare(name, densities)
    character(*), intent(in) :: name
    integer, intent(in) :: densities
    routine = name
    parts = merge(1, 2, name(1:1) == 'l' .and. index(name, 'part') == 0)
    k = merge((0d0, 0d0), zk, name(1:1) == 'l')
    nd = int(densities, ik)
    ier = -1
    charge = random_array(parts*densities, 1, ns)
    dipvec = random_array(parts*densities, 3, ns)
    pot = blank(1, ns)
    grad = blank(3, ns)
    hess = blank(6, ns)
    pottarg = blank(1, nt)
    gradtarg = blank(3, nt)
    hesstarg = blank(6, nt)
  end subroutine

  ! The entries of one density at one point.
  pure function entries_of(array, density, point) result(z)
    real(8), intent(in) :: array(:, :, :)
    integer, intent(in) :: density, point
    complex(8) :: z(size(array, 2))
    z = array(parts*(density - 1) + 1, :, point)
    if (parts == 2) z = z + (0, 1)*array(2*density, :, point)
  end function

  ! (d / r dr)^n of the kernel for n = 0 .. 3, or zeros for a coincident pair.
  pure function radial(d) result(f)
    real(8), intent(in) :: d(3)
    complex(8) :: f(0:3)
    real(8) :: r
    r = norm2(d)
    f = 0
    if (r <= 0) return
    f(0) = kernel_scale*exp((0, 1)*k*r)/r
    f(1) = ((0, 1)*k*r - 1)*f(0)/r**2
    f(2) = -(3*f(1) + k**2*f(0))/r**2
    f(3) = -(5*f(2) + k**2*f(1))/r**2
  end function

  ! The potential, gradient and Hessian at x, one after another.
  function scalar_sum(x, density, inputs) result(u)
    real(8), intent(in) :: x(3)
    integer, intent(in) :: density
    character(*), intent(in) :: inputs
    integer, parameter :: a(6) = [1, 2, 3, 1, 1, 2], b(6) = [1, 2, 3, 2, 3, 3], delta(6) = [1, 1, 1, 0, 0, 0]
    complex(8) :: u(10), f(0:3), q(1), p(3), along
    real(8) :: d(3)
    integer :: j
    u = 0
    q = 0
    p = 0
    do j = 1, int(ns)
      if (index(inputs, 'c') > 0) q = entries_of(charge, density, j)
      if (index(inputs, 'd') > 0) p = entries_of(dipvec, density, j)
      d = x - source(:, j)
      f = radial(d)
      along = sum(p*d)
      u(1) = u(1) + q(1)*f(0) - along*f(1)
      u(2:4) = u(2:4) + (q(1)*d - p)*f(1) - along*d*f(2)
      u(5:) = u(5:) + q(1)*(delta*f(1) + d(a)*d(b)*f(2)) - (p(a)*d(b) + p(b)*d(a) + delta*along)*f(2) &
              - along*d(a)*d(b)*f(3)
    end do
  end function

  ! Rows from the first to the last.
  pure function sample_of(points) result(rows)
    integer, intent(in) :: points
    integer :: rows(min(points, sampled_rows)), i
    rows = [(1 + (i - 1)*(points - 1)/max(size(rows) - 1, 1), i=1, size(rows))]
  end function

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    write (error_unit, '(a, 2(a, i0), 2a)') routine, ' with ', ns, ' sources and ', nt, ' targets: ', what
    failures = failures + 1
  end subroutine

  ! A wanted array must match `exact` (entry, density, sampled row); any other must be as it was.
  subroutine compare(what, wanted, array, exact)
    character(*), intent(in) :: what
    logical, intent(in) :: wanted
    real(8), intent(in) :: array(:, :, :)
    complex(8), intent(in) :: exact(:, :, :)
    complex(8) :: got(size(exact, 1), size(exact, 2), size(exact, 3))
    integer :: rows(size(exact, 3)), i, density
    call expect(count(abs(array - untouched) <= 0) == merge(0, size(array), wanted), &
                what//' is not written exactly when its flag is on')
    if (.not. wanted) return
    rows = sample_of(size(array, 3))
    do concurrent(i=1:size(rows), density=1:int(nd))
      got(:, density, i) = entries_of(array, density, rows(i))
    end do
    call expect(norm2(abs(got - exact)) <= eps*norm2(abs(exact)), what//' misses the precision')
  end subroutine

  subroutine verify_site(points, inputs, wanted, potential, gradient, hessian)
    real(8), intent(in) :: points(:, :), potential(:, :, :), gradient(:, :, :), hessian(:, :, :)
    character(*), intent(in) :: inputs
    logical, intent(in) :: wanted(3)
    integer :: rows(min(size(points, 2), sampled_rows)), i, density
    complex(8) :: exact(10, nd, size(rows))
    rows = sample_of(size(points, 2))
    exact = 0
    do i = 1, merge(size(rows), 0, any(wanted))
      do density = 1, int(nd)
        exact(:, density, i) = scalar_sum(points(:, rows(i)), density, inputs)
      end do
    end do
    call compare('the potential', wanted(1), potential, exact(1:1, :, :))
    call compare('the gradient', wanted(2), gradient, exact(2:4, :, :))
    call compare('the Hessian', wanted(3), hessian, exact(5:, :, :))
  end subroutine

  ! `inputs` may hold c and d. The flags are for the potential, gradient and Hessian.
  subroutine verify_flags(inputs, at_sources, at_targets)
    character(*), intent(in) :: inputs
    logical, intent(in) :: at_sources(3), at_targets(3)
    call expect(ier == 0, 'ier is not zero')
    call verify_site(source, inputs, at_sources, pot, grad, hess)
    call verify_site(targ, inputs, at_targets, pottarg, gradtarg, hesstarg)
  end subroutine

  ! The same from the parts of a wrapper's name.
  subroutine verify_scalar(sites, inputs, output)
    character(*), intent(in) :: sites, inputs, output
    logical :: wanted(3)
    wanted = [1, 2, 3] <= index('pgh', output)
    call verify_flags(inputs, wanted .and. index(sites, 's') > 0, wanted .and. index(sites, 't') > 0)
  end subroutine

end module
