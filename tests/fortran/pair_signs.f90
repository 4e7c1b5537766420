! A host passes the body of its loop over pairs of triangles as it is, with the signs of its functions in it.
module signed_host
  use mom_mesh, only: dp, j, pi
  implicit none
  private
  public :: k, xyz, corner, side, keeps_signs, make_plate, pair

  integer, parameter :: cells = 12
  real(dp), parameter :: k = 2 * pi, step = 0.1_dp
  real(dp) :: xyz(3, (cells + 1)**2)
  integer :: corner(3, 2 * cells**2), side(3, 2 * cells**2)
  logical :: keeps_signs

contains

  subroutine make_plate(unknowns)
    integer, intent(out) :: unknowns
    integer, allocatable :: owner(:, :, :)   ! the side and the triangle that run from one node to another
    integer :: a, b, t, i
    xyz = reshape([((step * a, step * b, 0.0_dp, a=0, cells), b=0, cells)], shape(xyz))
    corner = reshape([((a + b * (cells + 1) + [0, 1, cells + 2, 0, cells + 2, cells + 1], a=1, cells), &
                       b=0, cells - 1)], shape(corner))
    allocate (owner(2, size(xyz, 2), size(xyz, 2)), source=0)
    side = 0
    unknowns = 0
    do t = 1, size(corner, 2)
      do i = 1, 3
        a = corner(mod(i, 3) + 1, t)
        b = corner(mod(i + 1, 3) + 1, t)
        owner(:, a, b) = [i, t]
        if (owner(1, b, a) == 0) cycle
        unknowns = unknowns + 1
        side(i, t) = -unknowns
        side(owner(1, b, a), owner(2, b, a)) = unknowns
      end do
    end do
  end subroutine make_plate

  ! By one point on each triangle, softened on the diagonal.
  subroutine pair(p, q, block)
    integer, intent(in) :: p, q
    complex(dp), intent(out) :: block(3, 3)
    real(dp) :: a(3, 3), b(3, 3), distance
    a = xyz(:, corner(:, p))
    b = xyz(:, corner(:, q))
    distance = norm2(sum(a - b, 2)) / 3 + merge(step / 5, 0.0_dp, p == q)
    block = matmul(transpose(spread(sum(a, 2) / 3, 2, 3) - a), spread(sum(b, 2) / 3, 2, 3) - b) / 4 - 1 / k**2
    block = block * exp(-j * k * distance) / (4 * pi * distance)
    block = block * spread(factors(a, p), 2, 3) * spread(factors(b, q), 1, 3)
  end subroutine pair

  function factors(corners, t)
    real(dp), intent(in) :: corners(3, 3)
    integer, intent(in) :: t
    real(dp) :: factors(3)
    factors = norm2(corners(:, [2, 3, 1]) - corners(:, [3, 1, 2]), 1)
    if (keeps_signs) factors = factors * sign(1, side(:, t))
  end function factors

end module signed_host

program pair_signs
  use acefmm
  use checks
  use mom_mesh, only: dp
  use signed_host
  implicit none
  type(acefmm_rwg_problem) :: problem
  type(acefmm_rwg) :: op
  type(acefmm_rwg_verdict) :: verdict
  integer :: unknowns, pass
  real(dp) :: error
  call make_plate(unknowns)
  problem = acefmm_rwg_problem(xyz, corner, side, k, ACEFMM_BASIS_OPPOSITE_SIDES)
  problem%l_weight = 1
  call acefmm_rwg_create(op, problem)
  do pass = 1, 2
    keeps_signs = pass == 1
    call acefmm_rwg_fill_near_pairs(op, pair)
    call acefmm_rwg_get_verdict(op, verdict)
    call acefmm_rwg_estimate_error(op, noise(unknowns, 1), error)
    call check('the verdict', verdict%mismatch == merge(ACEFMM_MISMATCH_SIGNS, ACEFMM_MISMATCH_NONE, keeps_signs))
    call check('the estimate', merge(error > 1, error < 1e-3_dp, keeps_signs))
  end do
  call acefmm_rwg_destroy(op)
  call end_test
end program pair_signs
