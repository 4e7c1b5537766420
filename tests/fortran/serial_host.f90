! A serial program with no MPI call, its own numbering and its own Z(m,n), against its own dense rows.
program serial_host
  use acefmm
  use checks
  use mom_bodies
  use mom_fields
  use mom_matrix
  use mom_mesh
  implicit none
  real(dp), parameter :: tolerance = 1e-3_dp
  integer, parameter :: row_step = 19

  call set_equation(2 * pi, 0.5_dp)
  call try_body('sphere', 0.9_dp)
  call set_equation(2 * pi, 0.8_dp)
  call try_body('almond', 2.6_dp)
  call end_test

contains

  subroutine try_body(body, extent)
    character(*), intent(in) :: body
    real(dp), intent(in) :: extent
    type(acefmm_options) :: opt
    type(acefmm_rwg) :: op
    complex(dp), allocatable :: rows(:, :), wave(:), x(:)
    integer :: m, n, ierr
    call mesh_body(body, extent, 0.11_dp)
    call renumber
    rows = transpose(reshape([((zmn(m, n), n=1, nedge), m=1, nedge, row_step)], &
                             [nedge, (nedge - 1) / row_step + 1]))
    allocate (wave(nedge), x(nedge))
    call excite(wave)

    opt%tolerance = tolerance
    call acefmm_rwg_create(op, xyz, corner, edge_tri, k, alpha * j * k * eta, &
                           cmplx((1 - alpha) * eta, kind=dp), ierr, options=opt)
    call check('create', ierr == 0)
    call check_far(body//', random', op, rows, noise(nedge, 1))
    call check_far(body//', smooth', op, rows, wave)

    call acefmm_rwg_fill_near(op, ierr)
    call check_whole(body//', the library''s integrals', op, rows, wave)
    call acefmm_rwg_fill_near(op, ierr, entry=zmn)
    call check_whole(body//', own entries', op, rows, wave)

    call acefmm_rwg_solve(op, wave, x, ierr)
    call check('solve', ierr == 0)
    call check_close(body//', residual', matmul(rows, x), wave(::row_step), 1e-3_dp + tolerance)
    call acefmm_rwg_destroy(op)
  end subroutine try_body

  ! Numbers the edges backwards, and reverses the current on a random half of them.
  subroutine renumber
    logical :: reversed(2, nedge)
    reversed = spread(real_noise(nedge, 5) > 0, 1, 2)
    edge_tri = merge(edge_tri(2:1:-1, nedge:1:-1), edge_tri(:, nedge:1:-1), reversed)
    edge_free = merge(edge_free(2:1:-1, nedge:1:-1), edge_free(:, nedge:1:-1), reversed)
    edge_length = edge_length(nedge:1:-1)
  end subroutine renumber

  subroutine check_far(what, op, rows, x)
    character(*), intent(in) :: what
    type(acefmm_rwg), intent(in) :: op
    complex(dp), intent(in) :: rows(:, :), x(:)
    integer(8), allocatable :: row_start(:)
    integer, allocatable :: columns(:), near(:)
    complex(dp) :: y(nedge), far(size(rows, 1))
    logical :: mine(size(rows, 1))
    integer :: i, m, ierr
    call acefmm_rwg_near_pattern(op, row_start, columns, ierr)
    call check('the pattern', ierr == 0 .and. row_start(1) == 1 .and. row_start(nedge + 1) == size(columns) + 1)
    do i = 1, size(far)
      m = 1 + (i - 1) * row_step
      near = columns(row_start(m):row_start(m + 1) - 1)
      mine(i) = size(near) > 0
      far(i) = sum(rows(i, :) * x) - sum(rows(i, near) * x(near))
    end do
    call check('some pairs are far', size(columns) < nedge * count(row_start(2:) > row_start(:nedge)))
    call acefmm_rwg_far(op, x, y, ierr)
    ! A rank knows the near pairs of its own rows only, and so only its share of the error.
    call check_close(what//', far', y(::row_step), merge(far, y(::row_step), mine), 10 * tolerance)
  end subroutine check_far

  subroutine check_whole(what, op, rows, wave)
    character(*), intent(in) :: what
    type(acefmm_rwg), intent(in) :: op
    complex(dp), intent(in) :: rows(:, :), wave(:)
    complex(dp) :: y(nedge)
    integer :: ierr
    call acefmm_rwg_apply(op, noise(nedge, 2), y, ierr)
    call check_close(what//', random', y(::row_step), matmul(rows, noise(nedge, 2)), tolerance)
    call acefmm_rwg_apply(op, wave, y, ierr)
    call check_close(what//', smooth', y(::row_step), matmul(rows, wave), tolerance)
  end subroutine check_whole

end program serial_host
