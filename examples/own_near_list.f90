! A code that already has a near matrix, here of the edges within a third of a wavelength, keeps it and gets
! the far product for exactly the other pairs.
program own_near_list
  use acefmm
  use mom_bodies
  use mom_matrix
  use mom_mesh
  implicit none
  type(acefmm_rwg) :: op
  integer, allocatable :: row_start(:), columns(:)
  complex(dp), allocatable :: values(:), x(:), y(:)
  complex(dp) :: dense_row
  integer :: m, n, first, last

  call mesh_body('almond', 1.2_dp, 0.1_dp)
  call set_equation(2 * pi, 0.5_dp)
  call own_near_matrix(1.0_dp / 3)
  x = [(exp(j * n**2), n=1, nedge)]
  allocate (y(nedge))

  call acefmm_rwg_create(op, xyz, corner, edge_tri, k, alpha * j * k * eta, (1 - alpha) * eta)
  call acefmm_rwg_set_near_pattern(op, row_start, columns)
  call acefmm_rwg_far(op, x, y)
  do m = 1, nedge
    first = row_start(m)
    last = row_start(m + 1) - 1
    y(m) = y(m) + sum(values(first:last) * x(columns(first:last)))
  end do
  call acefmm_rwg_destroy(op)

  dense_row = sum([(zmn(1, n), n=1, nedge)] * x)
  if (acefmm_rank() == 0) print '(a, 2f11.5)', 'first row:', y(1), 'dense:    ', dense_row
  if (.not. abs(y(1) - dense_row) <= 1e-3_dp * maxval(abs(y))) error stop 'the products differ'
  deallocate (row_start, columns, values, x, y)

contains

  subroutine own_near_matrix(reach)
    real(dp), intent(in) :: reach
    logical :: near(nedge)
    integer, allocatable :: row(:)
    integer :: i
    row_start = [1]
    allocate (columns(0), values(0))
    do m = 1, nedge
      near = [(length(centre(:, edge_tri(1, m)) - centre(:, edge_tri(1, i))) < reach, i=1, nedge)]
      row = pack([(i, i=1, nedge)], near)
      columns = [columns, row]
      values = [values, (zmn(m, row(i)), i=1, size(row))]
      row_start = [row_start, size(columns) + 1]
    end do
  end subroutine own_near_matrix

end program own_near_list
