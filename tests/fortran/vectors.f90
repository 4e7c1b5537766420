! Products and solves with every kind and shape of array.
program vectors
  use acefmm
  use checks
  use mom_mesh
  use reference
  implicit none
  type(acefmm_rwg) :: op
  complex(dp), allocatable :: x(:, :)
  call load_reference
  x = reshape(noise(3 * nedge, 1), [nedge, 3])
  call acefmm_rwg_create(op, usual_problem(), options=small_leaves)
  call acefmm_rwg_fill_near(op, entry=z_entry)
  call blocks('plain', ACEFMM_PLAIN, z)
  call blocks('transposed', ACEFMM_TRANSPOSED, transpose(z))
  call blocks('adjoint', ACEFMM_ADJOINT, conjg(transpose(z)))
  call sections
  call solves
  call reports
  call acefmm_rwg_destroy(op)
  deallocate (x)
  call end_test

contains

  subroutine blocks(what, transposition, matrix)
    character(*), intent(in) :: what
    integer, intent(in) :: transposition
    complex(dp), intent(in) :: matrix(:, :)
    complex(dp) :: y(nedge, 3), near(nedge, 3), far(nedge, 3)
    complex(sp) :: single(nedge, 3)
    call acefmm_rwg_apply(op, x, y, transposition=transposition)
    call check_close(what, [y], [matmul(matrix, x)], tolerance)
    call acefmm_rwg_near(op, x, near, transposition=transposition)
    call acefmm_rwg_far(op, x, far, transposition=transposition)
    call check_close(what//', far', [far], [matmul(matrix, x) - near], 10 * tolerance)
    call acefmm_rwg_apply(op, cmplx(x, kind=sp), single, transposition=transposition)
    call check_close(what//', single', [cmplx(single, kind=dp)], [y], 1e-5_dp)
  end subroutine blocks

  subroutine sections
    type unknown
      integer :: label = 7
      complex(dp) :: current = 0, field = 0
    end type unknown
    type(unknown) :: records(nedge)
    complex(dp) :: expected(nedge), rows(3, nedge)
    complex(sp) :: single(-1:2 * nedge)
    expected = matmul(z, x(:, 2))
    rows = transpose(x)
    call acefmm_rwg_apply(op, rows(2, :), rows(3, nedge:1:-1))
    call check_close('rows of a matrix', rows(3, nedge:1:-1), expected, tolerance)
    call check_close('the row beside them', rows(1, :), x(:, 1), 0.0_dp)
    records%current = x(:, 2)
    call acefmm_rwg_apply(op, records%current, records%field)
    call check_close('components of records', [records%field], expected, tolerance)
    call check('the other components', all(records%label == 7))
    single(1::2) = cmplx(x(:, 2), kind=sp)
    call acefmm_rwg_apply(op, single(1::2), single(2::2))
    call check_close('strides in single precision', cmplx(single(2::2), kind=dp), expected, tolerance)
  end subroutine sections

  subroutine solves
    type(acefmm_solve_report) :: report
    type(acefmm_solve_options) :: options
    complex(dp) :: solution(nedge, 3), b(nedge, 3)
    complex(sp) :: single(nedge)
    integer :: ierr
    call acefmm_rwg_apply(op, x, b)
    call acefmm_rwg_solve(op, b, solution, options=acefmm_solve_options(residual=1e-4_dp), report=report)
    call check_below('the reported residual', report%residual, 1e-4_dp)
    call check_close('three solves', [matmul(z, solution)], [b], 1e-4_dp + tolerance)

    options = acefmm_solve_options(max_iterations=2, preconditioner=ACEFMM_PRECONDITIONER_NONE)
    call acefmm_rwg_solve(op, cmplx(b(:, 1), kind=sp), single, ierr, options, report)
    call check_failure(ierr, ACEFMM_ERROR_CONVERGENCE, 'residual')
    call check_close('the best that was reached', matmul(z, single), b(:, 1), report%residual + tolerance)

    options%use_guess = 1
    single = cmplx(solution(:, 1), kind=sp)
    call acefmm_rwg_solve(op, cmplx(b(:, 1), kind=sp), single, ierr, options)
    call check('a good guess converges at once', ierr == 0)
  end subroutine solves

  subroutine reports
    type(acefmm_rwg_info) :: info
    real(dp) :: error
    call acefmm_rwg_estimate_error(op, x(:, 1), error, rows=20)
    call check_below('the estimated error', error, tolerance)
    call acefmm_rwg_get_info(op, info)
    call check('info', info%unknowns == nedge .and. info%rank == acefmm_rank() .and. info%products > 0)
    call check('the version', verify(acefmm_version(), '0123456789.') == 0 .and. len(acefmm_version()) >= 5)
  end subroutine reports

end program vectors
