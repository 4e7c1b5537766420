! The incident wave and the radar cross section.
module mom_fields
  use mom_mesh
  use mom_integrals
  use mom_matrix
  implicit none
  private
  public :: excite, print_rcs

contains

  ! The integrals of RWG function m, and of f x n, against exp(jk direction . r).
  subroutine transform(m, direction, plain, turned)
    integer, intent(in) :: m
    real(dp), intent(in) :: direction(3)
    complex(dp), intent(out) :: plain(3), turned(3)
    real(dp) :: r(3, 7), w(7), f(3)
    complex(dp) :: phase
    integer :: a, t, i
    plain = 0
    turned = 0
    do a = 1, 2
      t = edge_tri(a, m)
      call seven_points(t, r, w)
      do i = 1, 7
        f = (3 - 2 * a) * edge_length(m) / (2 * area(t)) * (r(:, i) - xyz(:, corner(edge_free(a, m), t)))
        phase = w(i) * exp(j * k * dot_product(direction, r(:, i)))
        plain = plain + phase * f
        turned = turned + phase * cross(f, normal(:, t))
      end do
    end do
  end subroutine transform

  ! The right-hand side for a wave that comes from +x, with E along y and so H along -z.
  subroutine excite(b)
    complex(dp), intent(out) :: b(:)
    complex(dp) :: plain(3), turned(3)
    integer :: m
    do m = 1, nedge
      call transform(m, (/1.0_dp, 0.0_dp, 0.0_dp/), plain, turned)
      b(m) = alpha * plain(2) - (1 - alpha) * turned(3)
    end do
  end subroutine excite

  ! The bistatic RCS in the xy plane: degrees from the x axis, and dB over a square unit of length.
  subroutine print_rcs(current)
    complex(dp), intent(in) :: current(:)
    complex(dp) :: plain(3), turned(3), field
    real(dp) :: phi
    integer :: degrees, m
    do degrees = 0, 180, 10
      phi = degrees * pi / 180
      field = 0
      do m = 1, nedge
        call transform(m, (/cos(phi), sin(phi), 0.0_dp/), plain, turned)
        field = field + current(m) * (plain(2) * cos(phi) - plain(1) * sin(phi))
      end do
      write (*, '(i4, f10.4)') degrees, 10 * log10(abs(k * eta * field)**2 / (4 * pi))
    end do
  end subroutine print_rcs

end module mom_fields
