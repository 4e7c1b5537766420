! Every way of giving the near field, and every way of spelling a callback.
module old_style
  use mom_mesh, only: dp
  use reference
  implicit none

contains

  ! Hosts seldom declare intents.
  complex(dp) function without_intents(m, n)
    integer :: m, n
    without_intents = z(m, n)
  end function without_intents

  subroutine pair(p, q, block)
    integer, intent(in) :: p, q
    complex(dp), intent(out) :: block(3, 3)
    block = half_block(p, q)
  end subroutine pair

end module old_style

complex(8) function outside_any_module(m, n)
  use reference
  implicit none
  integer :: m, n
  outside_any_module = z(m, n)
end function outside_any_module

program near_field
  use acefmm
  use checks
  use mom_mesh
  use old_style
  use reference
  implicit none
  type(acefmm_rwg) :: op
  call load_reference
  call acefmm_rwg_create(op, xyz, corner, edge_tri, k, weights(1), weights(2), options=small_leaves)
  call callbacks
  call values_handed_back
  call own_list('a list narrower than the library''s', 0.15_dp)
  call own_list('a list wider than the library''s', 1.2_dp)
  call acefmm_rwg_destroy(op)
  call end_test

contains

  ! Checks the near values, then spoils them so that the next way cannot pass on these.
  subroutine check_filled(what)
    character(*), intent(in) :: what
    call check_operator(what, op)
    z = -z
    call acefmm_rwg_fill_near(op, entry=z_entry)
    z = -z
  end subroutine check_filled

  complex(dp) function internal(m, n)
    integer, intent(in) :: m, n
    internal = z(m, n)
  end function internal

  subroutine callbacks
    complex(8), external :: outside_any_module
    call acefmm_rwg_fill_near(op, entry=without_intents)
    call check_filled('a module function without intents')
    call acefmm_rwg_fill_near(op, entry=outside_any_module)
    call check_filled('an external function')
    call acefmm_rwg_fill_near(op, entry=internal)
    call check_filled('an internal function')
    call acefmm_rwg_fill_near(op, entry_single=z_single)
    call check_filled('a single precision function')
    call acefmm_rwg_fill_near_pairs(op, pair)
    call check_filled('pairs of triangles')
  end subroutine callbacks

  subroutine values_handed_back
    integer(long), allocatable :: row_start(:), long_columns(:)
    integer, allocatable :: short_start(:), columns(:)
    complex(dp), allocatable :: values(:)
    integer :: m
    call acefmm_rwg_near_pattern(op, row_start, long_columns)
    call acefmm_rwg_near_pattern(op, short_start, columns)
    call check('the kinds of pattern agree', all(row_start == short_start) .and. all(long_columns == columns))
    values = [(z(m, columns(row_start(m):row_start(m + 1) - 1)), m=1, nedge)]
    call acefmm_rwg_set_near_values(op, row_start, columns, values)
    call check_filled('values in compressed rows')
    call acefmm_rwg_set_near_values(op, row_start, long_columns, cmplx(values, kind=sp))
    call check_filled('single values, long columns')
    call acefmm_rwg_set_near_values(op, short_start, [columns, 0, 0], [values, j])
    call check_filled('arrays with room to spare')
  end subroutine values_handed_back

  ! The rows are in descending order, and not symmetric.
  subroutine own_list(what, reach)
    character(*), intent(in) :: what
    real(dp), intent(in) :: reach
    logical, allocatable :: near(:, :)
    integer, allocatable :: row_start(:), columns(:)
    complex(dp) :: x(nedge), y(nedge)
    integer :: m, n
    near = reshape([((m == n .or. length(centre(:, edge_tri(1, m)) - centre(:, edge_tri(2, n))) < reach, &
                      m=1, nedge), n=1, nedge)], [nedge, nedge])
    row_start = [(1 + count(near(:m, :)), m=0, nedge)]
    columns = [(pack([(n, n=nedge, 1, -1)], near(m, nedge:1:-1)), m=1, nedge)]
    call acefmm_rwg_set_near_pattern(op, row_start, columns)
    x = noise(nedge, 2)
    call acefmm_rwg_far(op, x, y)
    call check_close(what//', its complement', y, matmul(merge(0 * z, z, near), x), 10 * tolerance)
    call acefmm_rwg_set_near_values(op, row_start, columns, &
                                    [(z(m, columns(row_start(m):row_start(m + 1) - 1)), m=1, nedge)])
    call check_filled(what)
  end subroutine own_list

end program near_field
