! The CFIE matrix for time dependence exp(+jwt): Z = alpha jk eta L + (1 - alpha) eta M.
module mom_matrix
  use mom_mesh
  use mom_integrals
  implicit none
  private
  public :: eta, alpha, k, set_equation, zmn, triangle_pair

  real(dp), parameter :: eta = 376.730313668_dp
  real(dp) :: alpha, k

  ! Nine entries of Z share each pair of triangles, so recent pairs are kept.
  integer, parameter :: kept_rows = 64, kept_columns = 2048
  integer :: kept_pair(2, 0:kept_columns - 1, 0:kept_rows - 1)
  complex(dp) :: kept_block(3, 3, 0:kept_columns - 1, 0:kept_rows - 1)

contains

  subroutine set_equation(wavenumber, efie_share)
    real(dp), intent(in) :: wavenumber, efie_share
    k = wavenumber
    alpha = efie_share
    kept_pair = 0
  end subroutine set_equation

  complex(dp) function zmn(m, n)
    integer, intent(in) :: m, n
    complex(dp) :: zl(3, 3), zm(3, 3)
    integer :: a, b, p, q, row, column
    zmn = 0
    do a = 1, 2
      do b = 1, 2
        p = edge_tri(a, m)
        q = edge_tri(b, n)
        row = mod(p, kept_rows)
        column = mod(q, kept_columns)
        if (kept_pair(1, column, row) /= p .or. kept_pair(2, column, row) /= q) then
          call triangle_pair(cmplx(k, kind=dp), p, q, zl, zm)
          kept_pair(:, column, row) = (/p, q/)
          kept_block(:, :, column, row) = alpha * j * k * eta * zl + (1 - alpha) * eta * zm
        end if
        zmn = zmn + merge(1, -1, a == b) * kept_block(edge_free(a, m), edge_free(b, n), column, row)
      end do
    end do
    zmn = zmn * (edge_length(m) * edge_length(n))
  end function zmn

  ! L and M between the functions (r - corner a) / (2 area) on triangle p, and those of corner b on q.
  subroutine triangle_pair(wavenumber, p, q, zl, zm)
    complex(dp), intent(in) :: wavenumber
    integer, intent(in) :: p, q
    complex(dp), intent(out) :: zl(3, 3), zm(3, 3)
    real(dp) :: r(3, max_points), w(max_points), test(3, 3), source(3), n(3)
    complex(dp) :: pot, moment(3), grad(3), vector(3), magnetic(3), charges
    integer :: points, i, a, b
    zl = 0
    zm = 0
    charges = 0
    n = normal(:, p)
    call test_points(p, q, points, r, w)
    do i = 1, points
      call source_integrals(wavenumber, q, r(:, i), is_close(p, q, 2.0_dp), pot, moment, grad)
      charges = charges + w(i) * pot
      do a = 1, 3
        test(:, a) = w(i) * (r(:, i) - xyz(:, corner(a, p)))
      end do
      do b = 1, 3
        source = r(:, i) - xyz(:, corner(b, q))
        vector = moment + pot * source
        if (p == q) then
          magnetic = source / 2
        else
          magnetic = source * sum(n * grad) - grad * sum(n * source)     ! -n x (grad x source)
        end if
        do a = 1, 3
          zl(a, b) = zl(a, b) + sum(test(:, a) * vector)
          zm(a, b) = zm(a, b) + sum(test(:, a) * magnetic)
        end do
      end do
    end do
    zl = (zl - 4 * charges / wavenumber**2) * (0.25_dp / (area(p) * area(q)))
    zm = zm * (0.25_dp / (area(p) * area(q)))
  end subroutine triangle_pair

end module mom_matrix
