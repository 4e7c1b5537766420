! A host of short vertical dipoles, given by points, whose entries include their images in a ground plane.
module dipole_host
  use mom_mesh, only: dp, j, pi
  implicit none
  private
  public :: n, k, points, charges, has_ground, make_dipoles, zmn

  integer, parameter :: each_way = 24, n = each_way**2
  real(dp), parameter :: k = 2 * pi, height = 0.05_dp
  real(dp) :: points(3, 2 * n), charges(2 * n)
  logical :: has_ground

contains

  subroutine make_dipoles
    integer :: x, y, top
    points = reshape([(((0.2_dp * x, 0.2_dp * y, (2 + top) * height, top=0, 1), x=1, each_way), y=1, each_way)], &
                     shape(points))
    charges = [(1 / height, -1 / height, x=1, n)]
  end subroutine make_dipoles

  complex(dp) function green(offset)
    real(dp), intent(in) :: offset(3)
    real(dp) :: distance
    distance = max(norm2(offset), height / 2)
    green = exp(-j * k * distance) / (4 * pi * distance)
  end function green

  complex(dp) function zmn(test, source)
    integer, intent(in) :: test, source
    integer :: a, b
    real(dp) :: scalar
    zmn = 0
    do a = 2 * test - 1, 2 * test
      do b = 2 * source - 1, 2 * source
        scalar = charges(a) * charges(b) / k**2
        zmn = zmn + (0.25_dp - scalar) * green(points(:, a) - points(:, b))
        if (has_ground) zmn = zmn + (0.25_dp + scalar) * green(points(:, a) - points(:, b) * [1, 1, -1])
      end do
    end do
  end function zmn

end module dipole_host

program ground_plane
  use acefmm
  use checks
  use dipole_host
  use mom_mesh, only: dp
  implicit none
  type(acefmm_rwg_problem) :: problem
  type(acefmm_rwg) :: op
  type(acefmm_rwg_verdict) :: verdict
  complex(dp) :: x(n), y(n), dense(n / 8)
  real(dp) :: estimate, error
  integer :: pass, m, i
  call make_dipoles
  x = noise(n, 1)
  problem%basis_kind = ACEFMM_BASIS_POINTS
  problem%first_point = 2 * sequence(n + 1) - 1
  problem%nodes = points
  problem%charges = charges
  problem%currents = spread([0.0_dp, 0.0_dp, 0.5_dp], 2, 2 * n)
  problem%k = k
  problem%l_weight = 1
  call acefmm_rwg_create(op, problem, options=acefmm_options(leaf_size=16))
  do pass = 1, 2
    has_ground = pass == 2
    call acefmm_rwg_fill_near(op, entry=zmn)
    call acefmm_rwg_get_verdict(op, verdict)
    call acefmm_rwg_apply(op, x, y)
    call acefmm_rwg_estimate_error(op, x, estimate)
    dense = [(sum([(zmn(m, i), i=1, n)] * x), m=8, n, 8)]
    error = norm2(abs(y(8::8) - dense)) / norm2(abs(dense))
    call check('the verdict', verdict%mismatch == merge(ACEFMM_MISMATCH_GROUND, ACEFMM_MISMATCH_NONE, has_ground))
    call check('the error', (error > 1e-3_dp) .eqv. has_ground)
    call check('the estimate', merge(estimate > error, estimate < 1e-3_dp, has_ground))
  end do
  call acefmm_rwg_destroy(op)
  call end_test
end program ground_plane
