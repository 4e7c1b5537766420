! A host's mistakes give the same error on every rank, even when only the last rank makes them.
program mistakes
  use, intrinsic :: ieee_arithmetic
  use acefmm
  use checks
  use mom_mesh
  use reference
  implicit none
  type(acefmm_rwg) :: op
  type(acefmm_rwg_info) :: info
  complex(dp), allocatable :: x(:), y(:)
  integer :: ierr, slip       ! slip is 1 on the last rank, and 0 elsewhere

  call load_reference
  x = noise(nedge, 1)
  y = x
  call acefmm_rwg_create(op, usual_problem(), options=small_leaves)
  call acefmm_rwg_get_info(op, info)
  slip = merge(1, 0, info%rank == info%ranks - 1)
  call bad_problems
  call out_of_order
  call wrong_sizes
  call check_operator('the operator outlives the mistakes', op)
  call dead_handles
  deallocate (x, y)
  call end_test

contains

  subroutine refused(problem, status, text)
    type(acefmm_rwg_problem), intent(inout) :: problem
    integer, intent(in) :: status
    character(*), intent(in) :: text
    type(acefmm_rwg) :: failed
    call acefmm_rwg_create(failed, problem, ierr)
    call check_failure(ierr, status, text)
    call acefmm_rwg_far(failed, x, y, ierr)
    call check_failure(ierr, ACEFMM_ERROR_STATE, 'not been created')
    problem = usual_problem()
  end subroutine refused

  subroutine bad_problems
    type(acefmm_rwg_problem) :: problem
    type(acefmm_rwg) :: failed
    problem = usual_problem()
    problem%triangles(2, 5) = nnode + 1
    call refused(problem, ACEFMM_ERROR_MESH, 'triangle 5')
    problem%basis(:, 7) = [1, ntri]
    call refused(problem, ACEFMM_ERROR_MESH, 'unknown 7')
    problem%nodes(1, 3) = ieee_value(1.0_dp, ieee_quiet_nan)
    call refused(problem, ACEFMM_ERROR_MESH, 'node 3')
    problem%k = 0
    call refused(problem, ACEFMM_ERROR_ARGUMENT, 'wavenumber')
    if (slip == 1) problem%nodes = transpose(xyz)
    call refused(problem, ACEFMM_ERROR_ARGUMENT, 'where (3,:) is needed')
    problem%scales = edge_length(1 + slip:)
    call refused(problem, ACEFMM_ERROR_ARGUMENT, 'scales has shape')
    problem%basis_kind = ACEFMM_BASIS_EDGES
    call refused(problem, ACEFMM_ERROR_ARGUMENT, 'basis has shape (2,')

    call acefmm_rwg_create(failed, problem, ierr, acefmm_options(tolerance=1e-12_dp))
    call check_failure(ierr, ACEFMM_ERROR_TOLERANCE, 'tolerance')
    call acefmm_rwg_create(failed, problem, ierr, comm=1.5)
    call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, 'comm must be')
    call acefmm_rwg_create(failed, xyz, corner, edge_tri, k, 'one', 0, ierr)
    call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, 'weight')
  end subroutine bad_problems

  subroutine out_of_order
    call acefmm_rwg_apply(op, x, y, ierr)
    call check_failure(ierr, ACEFMM_ERROR_STATE, 'near')
    call acefmm_rwg_solve(op, x, y, ierr)
    call check_failure(ierr, ACEFMM_ERROR_STATE, 'near')
    call acefmm_rwg_fill_near(op, ierr, z_entry, z_single)
    call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, 'not both')
    call acefmm_rwg_fill_near(op, entry=z_entry)
  end subroutine out_of_order

  subroutine wrong_sizes
    integer, allocatable :: row_start(:), columns(:)
    complex(dp) :: block(nedge, 3)
    call acefmm_rwg_apply(op, x(1 + slip:), y, ierr)
    call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, 'acefmm_rwg_apply: x has shape')
    call acefmm_rwg_far(op, spread(x, 2, 3), block(:, 1 + slip:), ierr)
    call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, 'acefmm_rwg_far: y has shape')
    call acefmm_rwg_solve(op, noise(nedge + slip, 1), y, ierr)
    call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, 'b has shape')
    call acefmm_rwg_near_pattern(op, row_start, columns)
    call acefmm_rwg_set_near_values(op, row_start(1 + slip:), columns, noise(size(columns), 1), ierr)
    call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, 'row_start has shape')
    call acefmm_rwg_set_near_values(op, row_start, columns, noise(size(columns) - slip, 1), ierr)
    call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, 'values has shape')
    call acefmm_rwg_set_near_pattern(op, sequence(nedge + 1), sequence(nedge - slip), ierr)
    call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, 'columns has shape')
    call acefmm_rwg_apply(op, x * ieee_value(1.0_dp, ieee_quiet_nan), y, ierr)
    call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, 'finite')
  end subroutine wrong_sizes

  ! A new operator must not bring a copy of an old handle back to life.
  subroutine dead_handles
    type(acefmm_rwg) :: copy
    integer, allocatable :: row_start(:), columns(:)
    copy = op
    call acefmm_rwg_apply(copy, x, y)
    call acefmm_rwg_destroy(op)
    call acefmm_rwg_fill_near(op, ierr)
    call check_failure(ierr, ACEFMM_ERROR_STATE, 'destroyed')
    call acefmm_rwg_create(op, usual_problem(), options=small_leaves)
    call acefmm_rwg_near_pattern(copy, row_start, columns, ierr)
    call check_failure(ierr, ACEFMM_ERROR_STATE, 'destroyed')
    call acefmm_rwg_destroy(copy)
    call acefmm_rwg_far(op, x, y)
    call acefmm_rwg_destroy(op)
    call acefmm_rwg_destroy(op)
  end subroutine dead_handles

end program mistakes
