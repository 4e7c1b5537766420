! Meshes a sphere or the NASA almond as rings of nodes around the x axis.
module mom_bodies
  use mom_mesh
  implicit none
  private
  public :: mesh_body

contains

  ! `body` is 'sphere' or 'almond', `extent` its length along x, and `h` the edge length to aim at.
  subroutine mesh_body(body, extent, h)
    character(*), intent(in) :: body
    real(dp), intent(in) :: extent, h
    real(dp), allocatable :: rings(:, :), nodes(:, :)
    integer, allocatable :: first(:), triangles(:, :)
    real(dp) :: angle
    integer :: nring, r, i, made
    if (body /= 'sphere' .and. body /= 'almond') stop 'the body must be sphere or almond'
    allocate (rings(3, int(2 * extent / h) + 3))
    call place_rings(body, h / extent, rings, nring)
    rings = extent * rings

    allocate (first(nring + 1))
    first(1:2) = (/1, 2/)
    do r = 2, nring - 1
      first(r + 1) = first(r) + max(4, nint(pi * (rings(2, r) + rings(3, r)) / h))
    end do
    first(nring + 1) = first(nring) + 1
    allocate (nodes(3, first(nring)), triangles(3, 2 * first(nring) - 4))
    do r = 1, nring
      do i = first(r), first(r + 1) - 1
        angle = 2 * pi * (i - first(r)) / (first(r + 1) - first(r))
        nodes(:, i) = rings(:, r) * (/1.0_dp, cos(angle), sin(angle)/)
      end do
    end do

    made = 0
    do r = 1, nring - 1
      call stitch(first(r:r + 2), triangles, made)
    end do
    call set_mesh(nodes, triangles)
    deallocate (rings, nodes, first, triangles)
  end subroutine mesh_body

  ! x and the two half axes of the cross section of a body of unit length, for t from 0 to 1. The almond is
  ! that of Woo, Wang, Schuh and Sanders, "Benchmark radar targets for the validation of computational
  ! electromagnetics programs".
  function section(body, t) result(ring)
    character(*), intent(in) :: body
    real(dp), intent(in) :: t
    real(dp) :: ring(3), x, y
    if (body == 'sphere') then
      ring = (/-cos(pi * t), sin(pi * t), sin(pi * t)/) / 2
      return
    end if
    x = t**2 - 5.0_dp / 12
    if (x < 0) then
      y = 0.58_dp / 3 * sqrt(max(0.0_dp, 1 - (2.4_dp * x)**2))
    else
      y = 14.5_dp / 3 * (sqrt(1 - (0.48_dp * x)**2) - 0.96_dp)
    end if
    ring = (/x, y, y / 3/)
  end function section

  ! Sections at equal steps, near h, along the outline.
  subroutine place_rings(body, h, rings, nring)
    character(*), intent(in) :: body
    real(dp), intent(in) :: h
    real(dp), intent(out) :: rings(:, :)
    integer, intent(out) :: nring
    integer, parameter :: steps = 100000
    real(dp), allocatable :: arc(:)
    real(dp) :: step(3)
    integer :: i, r
    allocate (arc(0:steps))
    arc(0) = 0
    do i = 1, steps
      step = section(body, real(i, dp) / steps) - section(body, real(i - 1, dp) / steps)
      arc(i) = arc(i - 1) + sqrt(step(1)**2 + step(2)**2)
    end do
    nring = max(3, nint(arc(steps) / h) + 1)
    rings = 0
    do r = 1, nring
      i = count(arc(:steps - 1) < arc(steps) * (r - 1) / (nring - 1))
      rings(:, r) = section(body, real(i, dp) / steps)
    end do
    deallocate (arc)
  end subroutine place_rings

  ! Joins the ring that starts at node first(1) to the next, advancing on the one that lags in angle.
  subroutine stitch(first, triangles, made)
    integer, intent(in) :: first(3)
    integer, intent(inout) :: triangles(:, :), made
    integer :: n(2), left(2), done(2), ring
    n = first(2:3) - first(1:2)
    left = merge(0, n, n == 1)
    done = 0
    do while (any(left > 0))
      ring = merge(1, 2, (2 * done(1) + 1) * n(2) < (2 * done(2) + 1) * n(1))
      if (left(ring) == 0) ring = 3 - ring
      made = made + 1
      triangles((/1, 3/), made) = first(1:2) + mod(done, n)
      done(ring) = done(ring) + 1
      left(ring) = left(ring) - 1
      triangles(2, made) = first(ring) + mod(done(ring), n(ring))
    end do
  end subroutine stitch

end module mom_bodies
