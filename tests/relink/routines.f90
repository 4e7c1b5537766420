! Calls every routine of a relink library through implicit interfaces, as legacy codes do.
program routines
  use reference
  implicit none
  integer, parameter :: all_on = 63
  integer :: flags

  eps = 5d-7
  zk = (6d0, 1.5d0)
  call place_points(61, 47)
  call test_each_routine()
  do flags = 0, all_on - 1
    call test_particles_with_targets(flags, 2_ik)
    call test_maxwell(flags, 2)
  end do
  call place_points(0, 5)
  call test_each_routine()
  call place_points(5, 0)
  call test_each_routine()
  call place_points(2, 1)
  call test_each_routine()

  call place_points(40, 40)
  targ = source
  call test_particles_with_targets(all_on, 2_ik)
  call test_maxwell(all_on, 1)
  zk = 0
  call test_general()

  ! Enough points for expansions.
  eps = 5d-4
  zk = 12
  call place_points(2500, 2000)
  call test_particles_with_targets(all_on, 1_ik)
  if (failures > 0) error stop 1

contains

  subroutine test_each_routine()
    include 'wrapper_calls.inc'
    call test_general()
    call test_particles()
    call test_particles_with_targets(all_on, 2_ik)
    call test_maxwell(all_on, 1)
  end subroutine

  subroutine test_general()
    integer(ik), parameter :: off = 0, on = 1
    call prepare('hfmm3d', 3)
    call hfmm3d(nd, eps, zk, ns, source, on, charge, off, dipvec, off, 1_ik, pot, grad, hess, nt, targ, 2_ik, &
                pottarg, gradtarg, hesstarg, ier)
    call verify_flags('c', [.true., .false., .false.], [.true., .true., .false.])
    call prepare('lfmm3d', 3)
    call lfmm3d(nd, eps, ns, source, off, charge, on, dipvec, off, 0_ik, pot, grad, hess, nt, targ, 3_ik, &
                pottarg, gradtarg, hesstarg, ier)
    call verify_scalar('t', 'd', 'h')
  end subroutine

  ! Six flags from the bits of a number. Any value but 1 is off.
  function flags_of(bits) result(flag)
    integer, intent(in) :: bits
    integer(ik) :: flag(6)
    integer :: i
    flag = [(int(merge(1, 2*mod(i, 2), btest(bits, i - 1)), ik), i=1, 6)]
  end function

  ! fmmlib3d takes a dipole as a complex strength and a real vector.
  subroutine prepare_particles(name, dipstr, direction)
    character(*), intent(in) :: name
    real(8), allocatable, intent(out) :: dipstr(:, :, :), direction(:, :, :)
    call prepare(name, 1)
    dipstr = random_array(2, 1, ns)
    direction = random_array(1, 3, ns)
    dipvec = spread(dipstr(:, 1, :), 2, 3)*spread(direction(1, :, :), 1, 2)
  end subroutine

  ! Its field is minus the gradient.
  subroutine verify_particles(on)
    logical, intent(in) :: on(6)
    if (on(4)) grad = -grad
    if (on(6)) gradtarg = -gradtarg
    call verify_flags(merge('c', ' ', on(1))//merge('d', ' ', on(2)), [on(3:4), .false.], [on(5:6), .false.])
  end subroutine

  subroutine test_particles()
    integer(ik), parameter :: on = 1, iprec = 2
    logical, parameter :: self(6) = [.true., .true., .true., .true., .false., .false.]
    real(8), allocatable :: dipstr(:, :, :), direction(:, :, :)
    call prepare_particles('hfmm3dpart', dipstr, direction)
    call hfmm3dpart(ier, iprec, zk, ns, source, on, charge, on, dipstr, direction, on, pot, on, grad)
    call verify_particles(self)
    call prepare_particles('hfmm3dpartself', dipstr, direction)
    call hfmm3dpartself(ier, iprec, zk, ns, source, on, charge, on, dipstr, direction, on, pot, on, grad)
    call verify_particles(self)
    call prepare_particles('lfmm3dpart', dipstr, direction)
    call lfmm3dpart(ier, iprec, ns, source, on, charge, on, dipstr, direction, on, pot, on, grad)
    call verify_particles(self)
    call prepare_particles('lfmm3dpartself', dipstr, direction)
    call lfmm3dpartself(ier, iprec, ns, source, on, charge, on, dipstr, direction, on, pot, on, grad)
    call verify_particles(self)
  end subroutine

  subroutine test_particles_with_targets(bits, iprec)
    integer, intent(in) :: bits
    integer(ik), intent(in) :: iprec
    real(8), allocatable :: dipstr(:, :, :), direction(:, :, :)
    integer(ik) :: flag(6)
    flag = flags_of(bits)
    call prepare_particles('hfmm3dparttarg', dipstr, direction)
    call hfmm3dparttarg(ier, iprec, zk, ns, source, flag(1), charge, flag(2), dipstr, direction, flag(3), pot, &
                        flag(4), grad, nt, targ, flag(5), pottarg, flag(6), gradtarg)
    call verify_particles(flag == 1)
    call prepare_particles('lfmm3dparttarg', dipstr, direction)
    call lfmm3dparttarg(ier, iprec, ns, source, flag(1), charge, flag(2), dipstr, direction, flag(3), pot, &
                        flag(4), grad, nt, targ, flag(5), pottarg, flag(6), gradtarg)
    call verify_particles(flag == 1)
  end subroutine

  pure function cross(a, b) result(c)
    real(8), intent(in) :: a(3)
    complex(8), intent(in) :: b(3)
    complex(8) :: c(3)
    c = a([2, 3, 1])*b([3, 1, 2]) - a([3, 1, 2])*b([2, 3, 1])
  end function

  ! E, curl E and div E at x from h in `dipvec`, e in `current` and rho in `charge`, where they are `on`.
  function maxwell_sum(x, density, current, on) result(u)
    real(8), intent(in) :: x(3), current(:, :, :)
    integer, intent(in) :: density
    logical, intent(in) :: on(3)
    complex(8) :: u(7), f(0:3), h(3), e(3), rho(1)
    real(8) :: d(3)
    integer :: j
    u = 0
    do j = 1, int(ns)
      h = merge(1, 0, on(1))*entries_of(dipvec, density, j)
      e = merge(1, 0, on(2))*entries_of(current, density, j)
      rho = merge(1, 0, on(3))*entries_of(charge, density, j)
      d = x - source(:, j)
      f = radial(d)
      u(1:3) = u(1:3) + e*f(0) + (cross(d, h) + rho(1)*d)*f(1)
      u(4:6) = u(4:6) + k**2*h*f(0) + (h + cross(d, e))*f(1) + d*sum(d*h)*f(2)
      u(7) = u(7) + sum(d*e)*f(1) - k**2*rho(1)*f(0)
    end do
  end function

  subroutine test_maxwell(bits, densities)
    integer, intent(in) :: bits, densities
    real(8), allocatable :: current(:, :, :), field(:, :, :)
    integer :: rows(min(int(nt), sampled_rows)), i, density
    complex(8) :: exact(7, densities, size(rows))
    integer(ik) :: flag(6)
    flag = flags_of(bits)
    call prepare('emfmm3d', densities)
    allocate (current, source=random_array(2*densities, 3, ns))
    allocate (field, source=blank(3, nt))
    call emfmm3d(nd, eps, zk, ns, source, flag(1), dipvec, flag(2), current, flag(3), charge, nt, targ, &
                 flag(4), field, flag(5), gradtarg, flag(6), pottarg, ier)
    rows = sample_of(int(nt))
    do i = 1, size(rows)
      do density = 1, densities
        exact(:, density, i) = maxwell_sum(targ(:, rows(i)), density, current, flag(:3) == 1)
      end do
    end do
    call expect(ier == 0, 'ier is not zero')
    call compare('E', flag(4) == 1, field, exact(1:3, :, :))
    call compare('curl E', flag(5) == 1, gradtarg, exact(4:6, :, :))
    call compare('div E', flag(6) == 1, pottarg, exact(7:7, :, :))
  end subroutine

end program
