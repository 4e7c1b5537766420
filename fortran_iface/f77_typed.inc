! The Fortran 77 entry points that take real(WP) and complex(WP) arguments.

subroutine F77_CREATE(op, node_count, nodes, triangle_count, triangles, n, basis, k, l_weight, m_weight, &
                      settings, comm, ierr)
  use acefmm_f77_support
  implicit none
  integer, intent(out) :: op, ierr
  integer, intent(in) :: node_count, triangle_count, triangles(3, triangle_count), n, basis(*), comm
  real(WP), intent(in) :: nodes(3, node_count)
  complex(WP), intent(in) :: k, l_weight, m_weight
  real(dp), intent(in) :: settings(ACEFMM_F77_SETTINGS)
  type(acefmm_rwg_problem) :: problem
  problem%nodes = nodes
  problem%triangles = triangles
  problem%k = k
  problem%l_weight = l_weight
  problem%m_weight = m_weight
  call create(op, problem, n, basis, settings, comm, ierr)
end subroutine F77_CREATE

subroutine F77_CONVENTIONS(node_count, nodes, triangle_count, triangles, n, basis, k, entry, l_weight, &
                           m_weight, settings, ierr)
  use acefmm_f77_support
  implicit none
  integer, intent(in) :: node_count, triangle_count, triangles(3, triangle_count), n, basis(*)
  real(WP), intent(in) :: nodes(3, node_count)
  complex(WP), intent(in) :: k
  complex(WP), external :: entry
  complex(WP), intent(out) :: l_weight, m_weight
  real(dp), intent(inout) :: settings(ACEFMM_F77_SETTINGS)
  integer, intent(out) :: ierr
  type(acefmm_rwg_problem) :: problem
  type(acefmm_options) :: options
  problem%nodes = nodes
  problem%triangles = triangles
  problem%k = k
  call read_settings(settings, n, basis, ACEFMM_COMM_NONE, problem, options, ierr)
  if (ierr == ACEFMM_SUCCESS) call acefmm_rwg_find_conventions(problem, options, ierr, ENTRY_KEYWORD=entry)
  if (ierr == ACEFMM_SUCCESS) call write_settings(problem, options, settings, ierr)
  l_weight = cmplx(problem%l_weight, kind=WP)
  m_weight = cmplx(problem%m_weight, kind=WP)
end subroutine F77_CONVENTIONS

subroutine F77_FILL(op, entry, ierr)
  use acefmm_f77_support
  implicit none
  integer, intent(in) :: op
  complex(WP), external :: entry
  integer, intent(out) :: ierr
  call acefmm_rwg_fill_near(rwg_of_ticket(op), ierr, ENTRY_KEYWORD=entry)
end subroutine F77_FILL

subroutine F77_VALUES(op, n, row_start, columns, values, ierr)
  use acefmm_f77_support
  implicit none
  integer, intent(in) :: op, n, row_start(n + 1), columns(row_start(n + 1) - 1)
  complex(WP), intent(in) :: values(row_start(n + 1) - 1)
  integer, intent(out) :: ierr
  call acefmm_rwg_set_near_values(rwg_of_ticket(op), row_start, columns, values, ierr)
end subroutine F77_VALUES

subroutine F77_MULTIPLY(op, part, transposition, n, vectors, x, y, ierr)
  use acefmm_f77_support
  implicit none
  integer, intent(in) :: op, part, transposition, n, vectors
  complex(WP), intent(in), target :: x(n, vectors)
  complex(WP), intent(inout), target :: y(n, vectors)
  integer, intent(out) :: ierr
  type(host_array) :: pair(2)
  pair(1) = view('x', c_loc(x), shape(x, long), complexes, WP)
  pair(2) = view('y', c_loc(y), shape(y, long), complexes, WP)
  call multiply(rwg_of_ticket(op), part, pair, ierr, transposition)
end subroutine F77_MULTIPLY

subroutine F77_SOLVE(op, n, vectors, b, x, residual, iterations, ierr)
  use acefmm_f77_support
  implicit none
  integer, intent(in) :: op, n, vectors
  complex(WP), intent(in) :: b(n, vectors)
  complex(WP), intent(inout) :: x(n, vectors)
  real(WP), intent(in) :: residual
  integer, intent(out) :: iterations, ierr
  type(acefmm_solve_report) :: report
  call acefmm_rwg_solve(rwg_of_ticket(op), b, x, ierr, acefmm_solve_options(residual=residual), report)
  iterations = report%iterations
end subroutine F77_SOLVE

#undef WP
#undef ENTRY_KEYWORD
#undef F77_CREATE
#undef F77_CONVENTIONS
#undef F77_FILL
#undef F77_VALUES
#undef F77_MULTIPLY
#undef F77_SOLVE
