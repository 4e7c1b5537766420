! A host of the module's RWG operator and mesh files, with arrays of kind WP. It runs in this folder, on any
! number of ranks, and has no MPI of its own.
program module_operator
  use, intrinsic :: iso_fortran_env, only: int64
  use acefmm
  use reference_calls
  implicit none
  integer, parameter :: n = 199, band = 12
  real(dp), parameter :: whole_bound = 1e-3_dp, far_bound = 1e-2_dp   ! as in c_operator.c
  complex(dp), parameter :: k = (6, -0.0625_dp), weights(3) = [(0.25, 0.5), (1.0, 0.0), (0.5, -0.25)]
  complex(dp), external :: entry_double
  complex, external :: entry_single
  real(dp) :: nodes(3, n + 3)
  integer :: triangles(3, n + 1), pairs(2, n), ierr
  complex(dp), save :: z(n, n)
  logical, save :: near(n, n)
  complex(WP) :: x(n, 2), y(n, 2)
  type(acefmm_options) :: options
  type(acefmm_rwg) :: op

  x = reshape(cmplx(noise(2 * n), noise(2 * n), WP), shape(x))
  options%tolerance = 1e-4_dp
  options%threads = 1
  call make_ribbon(1, weights)
  call test_conventions()
  call test_library_pattern()
  call use_band()
  call test_products()
  call test_solves()
  call acefmm_rwg_serve(op)
  if (acefmm_rank() == 0) call check_product('a product by rank 0 alone')
  call acefmm_rwg_dismiss(op)
  call acefmm_rwg_destroy(op=op, ierr=ierr)
  call test_descriptions()
  call test_distributed()
  call test_library_integrals()
  call test_mesh_file()

contains

  subroutine make_ribbon(curved, with)
    integer, intent(in) :: curved
    complex(dp), intent(in) :: with(3)
    integer :: i, j
    call ribbon(curved, k, with, nodes, triangles, pairs)
    z = reshape([((entry_double(i, j), i=1, n), j=1, n)], shape(z))
    near = reshape([((abs(i - j) <= band, i=1, n), j=1, n)], shape(near))
  end subroutine make_ribbon

  subroutine compare(what, got, exact, bound)
    character(*), intent(in) :: what
    complex(WP), intent(in) :: got(:)
    complex(dp), intent(in) :: exact(:)
    real(dp), intent(in) :: bound
    call expect(is_close(cmplx(got, kind=dp), exact, bound), what)
  end subroutine compare

  subroutine check_product(what)
    character(*), intent(in) :: what
    y = 0
    call acefmm_rwg_apply(op, x(:, 1), y(:, 1))
    call compare(what, y(:, 1), matmul(z, x(:, 1)), whole_bound)
  end subroutine check_product

  ! Leaves `op` with the weights that were found.
  subroutine test_conventions()
    type(acefmm_rwg_problem) :: p
    real(dp) :: residual
    p = acefmm_rwg_problem(nodes=real(nodes, WP), triangles=triangles, basis=pairs, k=cmplx(k, kind=WP), &
                           basis_kind=ACEFMM_BASIS_PAIRS)
    options%time_sign = -1
    call acefmm_rwg_find_conventions(p, options, entry_single=entry_single)
    call acefmm_rwg_find_conventions(problem=p, options=options, ierr=ierr, entry=entry_double, residual=residual)
    call expect(is_close([p%l_weight, p%m_weight, p%k_weight], weights, far_bound), 'the weights')
    call expect(residual <= far_bound .and. options%time_sign == 1 .and. .not. p%without_length, 'the fit')
    call acefmm_rwg_create(op=op, problem=p, ierr=ierr, options=options, comm=ACEFMM_COMM_WORLD)
    call expect(ierr == ACEFMM_SUCCESS, 'the operator')
  end subroutine test_conventions

  subroutine test_library_pattern()
    integer, allocatable :: start(:), columns(:)
    integer(int64), allocatable :: long_start(:), long_columns(:)
    complex(WP), allocatable :: values(:)
    type(acefmm_rwg_info) :: info
    integer :: i
    interface
      subroutine pair_block(test, source, block)
        import :: dp
        integer, intent(in) :: test, source
        complex(dp), intent(out) :: block(3, 3)
      end subroutine pair_block
    end interface
    call acefmm_rwg_near_pattern(op=op, row_start=start, columns=columns, ierr=ierr)
    values = [(cmplx(z(i, columns(start(i):start(i + 1) - 1)), kind=WP), i=1, n)]
    call acefmm_rwg_set_near_values(op=op, row_start=start, columns=columns, values=values, ierr=ierr)
    call check_product('values by default integers')
    call acefmm_rwg_near_pattern(op, long_start, columns)
    call acefmm_rwg_set_near_values(op, long_start, columns, values)
    call check_product('values by mixed integers')
    call acefmm_rwg_near_pattern(op, long_start, long_columns)
    call acefmm_rwg_set_near_values(op, long_start, long_columns, values)
    call check_product('values by long integers')
    call acefmm_rwg_fill_near_pairs(op=op, pair=pair_block, ierr=ierr)
    call check_product('values by pairs of triangles')
    call acefmm_rwg_get_info(op=op, info=info, ierr=ierr)
    call expect(info%unknowns == n .and. info%vector_length == n .and. info%near_entries == size(columns) &
                .and. info%products == 4 .and. info%rank == acefmm_rank() .and. info%threads == 1, 'the counts')
    call expect(all([info%product_seconds, info%product_flops, info%product_bytes_sent] >= 0) .and. &
                info%depth >= 0, 'the costs')
    call expect(info%ranks > info%rank .and. 8 * info%size == storage_size(info), 'the ranks and the size')
  end subroutine test_library_pattern

  ! Makes `near` the pattern, and checks the far part.
  subroutine use_band()
    integer :: start(n + 1), columns(count(near)), i, j
    start = [(1 + count(near(:, :i)), i=0, n)]
    columns = pack([((i, i=1, n), j=1, n)], [near])
    call acefmm_rwg_set_near_pattern(op, int(start, int64), int(columns, int64))
    call acefmm_rwg_set_near_pattern(op, int(start, int64), columns)
    call acefmm_rwg_set_near_pattern(op=op, row_start=start, columns=columns, ierr=ierr)
    call acefmm_rwg_far(op, x(:, 1), y(:, 1))
    call compare('the far part', y(:, 1), matmul(merge(0 * z, z, near), x(:, 1)), far_bound)
  end subroutine use_band

  subroutine test_products()
    real(dp) :: errors(2)
    call acefmm_rwg_apply(op, x, y, ierr)
    call expect(ierr == ACEFMM_ERROR_STATE, 'a product without near values')
    call acefmm_rwg_fill_near(op, entry_single=entry_single)
    call check_product('single entries')
    call acefmm_rwg_fill_near(op=op, ierr=ierr, entry=entry_double)
    call acefmm_rwg_apply(op=op, x=x, y=y, ierr=ierr, transposition=ACEFMM_ADJOINT)
    call compare('the adjoint', [y], [matmul(conjg(transpose(z)), x)], whole_bound)
    call acefmm_rwg_far(op=op, x=x, y=y, ierr=ierr, transposition=ACEFMM_TRANSPOSED)
    call compare('the transposed far part', [y], [matmul(transpose(merge(0 * z, z, near)), x)], far_bound)
    call acefmm_rwg_near(op=op, x=x, y=y, ierr=ierr, transposition=ACEFMM_PLAIN)
    call compare('the near part', [y], [matmul(merge(z, 0 * z, near), x)], whole_bound)
    call acefmm_rwg_near(op, x(:, 2), y(:, 1))
    call compare('that of one vector', y(:, 1), matmul(merge(z, 0 * z, near), x(:, 2)), whole_bound)
    call acefmm_rwg_estimate_error(op=op, x=x(:, 1), error=errors(1), ierr=ierr, rows=20)
    call acefmm_rwg_estimate_error(op, x(:, 2:2), errors(2))
    call expect(all(errors <= 2 * options%tolerance), 'the estimated errors')
  end subroutine test_products

  subroutine test_solves()
    type(acefmm_solve_options) :: o
    type(acefmm_solve_report) :: report
    o = acefmm_solve_options(residual=1e-4_dp, max_iterations=500, restart=200, &
                             preconditioner=ACEFMM_PRECONDITIONER_BLOCK, use_guess=0)
    call acefmm_rwg_solve(op=op, b=x, x=y, ierr=ierr, options=o, report=report)
    call compare('the solutions', [x], [matmul(z, y)], whole_bound)
    call expect(report%residual <= o%residual .and. report%iterations > 0 .and. report%products > 0, 'the report')
    o = acefmm_solve_options(max_iterations=1, preconditioner=ACEFMM_PRECONDITIONER_NONE, use_guess=1)
    call acefmm_rwg_solve(op, x(:, 1), y(:, 1), options=o)
    o%use_guess = 0
    call acefmm_rwg_solve(op, x(:, 1), y(:, 1), ierr, o)
    call expect(ierr == ACEFMM_ERROR_CONVERGENCE, 'one iteration from zero')
  end subroutine test_solves

  subroutine test_descriptions()
    type(acefmm_rwg_problem) :: p, points
    class(*), allocatable :: copy
    integer :: i
    p = acefmm_rwg_problem(nodes, triangles, reshape([([i + 1, i + 2, i, i + 1], i=1, n)], [4, n]), k, &
                           ACEFMM_BASIS_EDGES)
    p%without_length = .true.
    p%scales = norm2(nodes(:, 2:n + 1) - nodes(:, 3:n + 2), 1)
    p%weights_per_triangle = .true.
    p%l_weights = spread(weights(1), 1, n + 1)
    p%m_weights = spread(weights(2), 1, n + 1)
    p%k_weights = spread(weights(3), 1, n + 1)
    allocate (copy, source=p)   ! by procedures that the compiler put in the library
    select type (copy)
    type is (acefmm_rwg_problem)
      call acefmm_rwg_create(op, copy, options=options)
    end select
    call use_band()
    call acefmm_rwg_destroy(op)

    allocate (points%nodes(3, 6 * n), points%currents(3, 6 * n), points%charges(6 * n), points%normals(3, 6 * n))
    points%basis_kind = ACEFMM_BASIS_POINTS
    points%first_point = [(1 + 6 * i, i=0, n)]
    do i = 1, 6 * n, 6
      call ribbon_points(i / 6, points%nodes(1, i), points%currents(1, i), points%charges(i), points%normals(1, i))
    end do
    call create_with_weights(points)
    call use_band()
    call acefmm_rwg_destroy(op)
  end subroutine test_descriptions

  subroutine create_with_weights(p)
    type(acefmm_rwg_problem), intent(inout) :: p
    p%k = k
    p%l_weight = weights(1)
    p%m_weight = weights(2)
    p%k_weight = weights(3)
    call acefmm_rwg_create(op, p, options=options)
  end subroutine create_with_weights

  ! Rank 0 has everything, numbered from 0 and with gaps.
  subroutine test_distributed()
    type(acefmm_rwg_problem) :: p
    integer :: i, own
    own = merge(n, 0, acefmm_rank() == 0)
    p%distributed = .true.
    p%index_base = 0
    if (own > 0) then
      p%nodes = nodes
      p%triangles = 3 * (triangles - 1)
      p%basis = 2 * (pairs - 1)
      p%node_numbers = [(3 * i, i=0, n + 2)]
      p%triangle_numbers = [(2 * i, i=0, n)]
      p%unknown_numbers = [(i, i=1, n)]
    end if
    call create_with_weights(p)
    call acefmm_rwg_fill_near(op, entry=entry_double)
    call acefmm_rwg_apply(op, x(:own, 1), y(:own, 1))
    call compare('the distributed form', y(:own, 1), matmul(z(:own, :), x(:, 1)), whole_bound)
    call acefmm_rwg_destroy(op)
  end subroutine test_distributed

  subroutine test_library_integrals()
    call make_ribbon(0, [(0.0_dp, 0.0_dp), (2.0_dp, 0.0_dp), (0.0_dp, 0.0_dp)])
    call acefmm_rwg_create(op=op, nodes=real(nodes, WP), triangles=triangles, basis=pairs, k=k, l_weight=0, &
                           m_weight=2.0, ierr=ierr, options=options, comm=ACEFMM_COMM_NONE)
    call acefmm_rwg_fill_near(op)
    call check_product('the library''s integrals')
    call acefmm_rwg_destroy(op)
  end subroutine test_library_integrals

  subroutine test_mesh_file()
    real(dp), allocatable :: points(:, :)
    integer, allocatable :: corners(:, :), basis(:, :)
    logical, allocatable :: closed(:)
    character(:), allocatable :: repairs
    call acefmm_mesh_read('ball.obj', points, corners, repair=.false.)
    call expect(size(corners, 2) == 181 .and. minval(corners) == 1, 'the mesh as it is')
    call acefmm_mesh_read(path='ball.obj', nodes=points, triangles=corners, ierr=ierr, basis=basis, &
                          closed=closed, repair=.true., max_edge=0.3_dp, repairs=repairs)
    call expect(ierr == ACEFMM_SUCCESS .and. all(closed) .and. len(repairs) > 0, 'the repair')
    call expect(size(points, 2) - size(basis, 2) + size(corners, 2) == 2, 'Euler''s formula')
    call expect(all(norm2(points(:, corners(1, :)) - points(:, corners(2, :)), 1) <= 0.3_dp), 'the edges')
    call acefmm_mesh_read('absent.obj', points, corners, ierr)
    call expect(ierr == ACEFMM_ERROR_FILE, 'a missing file')
  end subroutine test_mesh_file

end program module_operator

function entry_double(m, n)
  use reference_calls, only: dp, ribbon_entry
  implicit none
  integer, intent(in) :: m, n
  complex(dp) :: entry_double
  call ribbon_entry(m, n, entry_double)
end function entry_double

complex function entry_single(m, n)
  use reference_calls, only: dp
  implicit none
  integer, intent(in) :: m, n
  complex(dp), external :: entry_double
  entry_single = cmplx(entry_double(m, n), kind=kind(0.0))
end function entry_single

subroutine pair_block(test, source, block)
  use reference_calls, only: dp, ribbon_block
  implicit none
  integer, intent(in) :: test, source
  complex(dp), intent(out) :: block(3, 3)
  call ribbon_block(test, source, block)
end subroutine pair_block
