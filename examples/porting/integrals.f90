! Quadrature, and integrals of g = exp(-jkR) / (4 pi R) over one triangle.
module mom_integrals
  use mom_mesh
  implicit none
  private
  public :: max_points, seven_points, test_points, is_close, source_integrals

  integer, parameter :: max_points = 64

  ! Radon's rule of degree 5: barycentric points and weights.
  real(dp), parameter :: a = 0.101286507323456339_dp, b = 0.470142064105115090_dp
  real(dp), parameter :: wa = 0.125939180544827153_dp, wb = 0.132394152788506181_dp
  real(dp), parameter :: radon_weight(7) = (/0.225_dp, wa, wa, wa, wb, wb, wb/)
  real(dp), parameter :: radon_point(3, 7) = reshape((/1.0_dp / 3, 1.0_dp / 3, 1.0_dp / 3, &
    1 - 2 * a, a, a, a, 1 - 2 * a, a, a, a, 1 - 2 * a, &
    1 - 2 * b, b, b, b, 1 - 2 * b, b, b, b, 1 - 2 * b/), (/3, 7/))

  ! Gauss-Legendre on (-1, 1), and its image on (0, 1) under a cubic that crowds the points at both ends.
  real(dp), parameter :: half_point(4) = (/0.183434642495649805_dp, 0.525532409916328986_dp, &
                                           0.796666477413626740_dp, 0.960289856497536232_dp/)
  real(dp), parameter :: half_weight(4) = (/0.362683783378361983_dp, 0.313706645877887287_dp, &
                                            0.222381034453374471_dp, 0.101228536290376259_dp/)
  real(dp), parameter :: gauss(8) = (/-half_point, half_point/)
  real(dp), parameter :: crowded_point(8) = 0.5_dp + gauss * (3 - gauss**2) / 4
  real(dp), parameter :: crowded_weight(8) = (/half_weight, half_weight/) * 0.75_dp * (1 - gauss**2)

contains

  ! Points r on triangle t, and weights w that add up to its area.
  subroutine seven_points(t, r, w)
    integer, intent(in) :: t
    real(dp), intent(out) :: r(3, 7), w(7)
    integer :: i
    do i = 1, 7
      r(:, i) = radon_point(1, i) * xyz(:, corner(1, t)) + radon_point(2, i) * xyz(:, corner(2, t)) &
                + radon_point(3, i) * xyz(:, corner(3, t))
    end do
    w = area(t) * radon_weight
  end subroutine seven_points

  ! The centres of triangles p and q are within `sides` times their longest side.
  logical function is_close(p, q, sides)
    integer, intent(in) :: p, q
    real(dp), intent(in) :: sides
    is_close = length(centre(:, p) - centre(:, q)) < sides * max(longest_side(p), longest_side(q))
  end function is_close

  ! The n points on triangle p that test the field of triangle q. A neighbour's field is singular on the
  ! sides of p, so then the points crowd there.
  subroutine test_points(p, q, n, r, w)
    integer, intent(in) :: p, q
    integer, intent(out) :: n
    real(dp), intent(out) :: r(3, max_points), w(max_points)
    real(dp) :: v(3, 3)
    integer :: iu, iv
    if (.not. is_close(p, q, 1.15_dp)) then
      n = 7
      call seven_points(p, r, w)
      return
    end if
    v = xyz(:, corner(:, p))
    n = 0
    do iu = 1, 8
      do iv = 1, 8
        n = n + 1
        r(:, n) = v(:, 1) + crowded_point(iu) * (v(:, 2) - v(:, 1) + crowded_point(iv) * (v(:, 3) - v(:, 2)))
        w(n) = 2 * area(p) * crowded_point(iu) * crowded_weight(iu) * crowded_weight(iv)
      end do
    end do
  end subroutine test_points

  ! Over triangle q, seen from r: pot = int g, moment = int (r' - r) g, grad = int grad g. If `singular`, the
  ! terms 1/R - k^2 R/2 of exp(-jkR)/R are integrated exactly, and only the rest by quadrature.
  subroutine source_integrals(k, q, r, singular, pot, moment, grad)
    complex(dp), intent(in) :: k
    integer, intent(in) :: q
    real(dp), intent(in) :: r(3)
    logical, intent(in) :: singular
    complex(dp), intent(out) :: pot, moment(3), grad(3)
    real(dp) :: points(3, 7), w(7), d(3), distance
    complex(dp) :: x, wave, g, slope        ! slope = -(dg/dR) / R
    integer :: i
    pot = 0
    moment = 0
    grad = 0
    if (singular) call singular_terms(k, q, r, pot, moment, grad)
    call seven_points(q, points, w)
    do i = 1, 7
      d = points(:, i) - r
      distance = length(d)
      x = k * distance
      wave = exp(-j * x)
      if (.not. singular) then
        g = wave * (1 / distance)
        slope = (1 + j * x) * g * (1 / distance**2)
      else if (abs(real(x)) + abs(aimag(x)) > 1e-3_dp) then
        g = (wave - 1 + x**2 / 2) * (1 / distance)
        slope = ((1 + j * x) * wave - 1 - x**2 / 2) * (1 / distance**3)
      else
        g = -j * k * (1 - x**2 / 6)
        slope = -k**3 * (j / 3 + x / 8)
      end if
      pot = pot + w(i) * g
      moment = moment + (w(i) * g) * d
      grad = grad + (w(i) * slope) * d
    end do
    pot = pot * (0.25_dp / pi)
    moment = moment * (0.25_dp / pi)
    grad = grad * (0.25_dp / pi)
  end subroutine source_integrals

  ! The same three integrals of 1/R - k^2 R/2, as sums over the sides; after Yla-Oijala and Taskinen,
  ! "Calculation of CFIE impedance matrix elements with RWG and n x RWG functions".
  subroutine singular_terms(k, q, r, pot, moment, grad)
    complex(dp), intent(in) :: k
    integer, intent(in) :: q
    real(dp), intent(in) :: r(3)
    complex(dp), intent(out) :: pot, moment(3), grad(3)
    real(dp) :: n(3), from(3), to(3), along(3), outward(3, 3), offset(3), line(3, 3), angle(3)
    real(dp) :: height, of_inverse, of_distance, moment_inverse(3), moment_distance(3)
    integer :: i
    n = normal(:, q)
    height = dot_product(r - centre(:, q), n)
    do i = 1, 3
      from = xyz(:, corner(i, q)) - r
      to = xyz(:, corner(next(i), q)) - r
      along = (to - from) / length(to - from)
      outward(:, i) = cross(along, n)
      offset(i) = dot_product(from, outward(:, i))
      call side_integrals(dot_product(from, along), dot_product(to, along), offset(i), abs(height), &
                          line(:, i), angle(i))
    end do
    of_inverse = dot_product(offset, line(1, :)) - abs(height) * sum(angle)
    of_distance = (dot_product(offset, line(2, :)) + height**2 * of_inverse) / 3
    moment_inverse = matmul(outward, line(2, :)) - height * of_inverse * n
    moment_distance = matmul(outward, line(3, :)) / 3 - height * of_distance * n
    pot = of_inverse - k**2 / 2 * of_distance
    moment = moment_inverse - k**2 / 2 * moment_distance
    grad = -matmul(outward, line(1, :)) - sign(1.0_dp, height) * sum(angle) * n + k**2 / 2 * moment_inverse
  end subroutine singular_terms

  ! Integrals of 1/R, R and R^3 along a side from s1 to s2, and its share of the solid angle.
  subroutine side_integrals(s1, s2, offset, height, line, angle)
    real(dp), intent(in) :: s1, s2, offset, height
    real(dp), intent(out) :: line(3), angle
    real(dp) :: gap2, r1, r2
    gap2 = offset**2 + height**2 + tiny(gap2)
    r1 = sqrt(gap2 + s1**2)
    r2 = sqrt(gap2 + s2**2)
    if (s1 >= 0) then
      line(1) = log((r2 + s2) / (r1 + s1))
    else if (s2 <= 0) then
      line(1) = log((r1 - s1) / (r2 - s2))
    else
      line(1) = log((r2 + s2) * (r1 - s1) / gap2)
    end if
    line(2) = (gap2 * line(1) + s2 * r2 - s1 * r1) / 2
    line(3) = (3 * gap2 * line(2) + s2 * r2**3 - s1 * r1**3) / 4
    angle = atan2(offset * s2, gap2 + height * r2) - atan2(offset * s1, gap2 + height * r1)
  end subroutine side_integrals

end module mom_integrals
