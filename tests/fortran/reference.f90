! Dense matrices for the tests, from the integrals of examples/porting. The body is a small sphere with two
! long ribbons, so it has junctions, boundaries and distant pairs, and the medium is lossy.
!
! Side i of triangle t, which faces its corner i, is number 3 (t - 1) + i. It carries the half function
! (r - corner) / (2 area), and every basis is a signed and scaled sum of those.
module reference
  use acefmm
  use checks
  use mom_bodies
  use mom_integrals
  use mom_matrix, only: triangle_pair
  use mom_mesh
  use mpi
  implicit none
  private
  public :: k, tolerance, small_leaves, sphere_triangles, z, weights, write_reference, load_reference
  public :: edge_sides, dense
  public :: usual_problem, z_entry, z_single, half_block, check_operator

  complex(dp), parameter :: k = 2 * pi * (1 - 0.02_dp * j)
  real(dp), parameter :: tolerance = 1e-3_dp
  complex(dp), parameter :: weights(3) = [0.6_dp * j * k, (0.4_dp, 0.1_dp), (0.0_dp, 0.0_dp)]   ! of L, M and K

  ! So few unknowns would otherwise all be near.
  type(acefmm_options), parameter :: small_leaves = acefmm_options(leaf_size=12)

  integer :: sphere_triangles
  complex(dp), allocatable :: halves(:, :, :)     ! L, M and K between half functions
  complex(dp), allocatable :: z(:, :)             ! the host's matrix; at first that of `usual_problem`

contains

  subroutine make_body
    call mesh_body('sphere', 0.4_dp, 0.11_dp)
    sphere_triangles = ntri
    call add_ribbon(corner(1:2, 10))
    call add_ribbon(corner(2:3, sphere_triangles / 2))
  end subroutine make_body

  ! Two wavelengths long, from the edge between two nodes.
  subroutine add_ribbon(ends)
    integer, intent(in) :: ends(2)
    integer, parameter :: cells = 24
    real(dp) :: nodes(3, nnode + 2 * cells), outward(3)
    integer :: triangles(3, ntri + 2 * cells), old(2), new(2), i
    nodes(:, :nnode) = xyz
    triangles(:, :ntri) = corner
    outward = sum(xyz(:, ends), 2) / length(sum(xyz(:, ends), 2))
    old = ends
    do i = 1, cells
      new = nnode + 2 * i - [1, 0]
      nodes(:, new) = nodes(:, old) + spread(outward / 12 + 0.02_dp * sin([0.3_dp, 0.5_dp, 0.7_dp] * i), 2, 2)
      triangles(:, ntri + 2 * i - 1) = [old, new(1)]
      triangles(:, ntri + 2 * i) = [new(1), old(2), new(2)]
      old = new
    end do
    call set_mesh(nodes, triangles)
  end subroutine add_ribbon

  ! K(m,n) = int f_m . int grad g x f_n, which vanishes within a plane.
  function k_pair(p, q) result(block)
    integer, intent(in) :: p, q
    complex(dp) :: block(3, 3), pot, moment(3), grad(3)
    real(dp) :: r(3, max_points), w(max_points)
    integer :: points, i, a, b
    block = 0
    if (p == q) return
    call test_points(p, q, points, r, w)
    do i = 1, points
      call source_integrals(k, q, r(:, i), is_close(p, q, 2.0_dp), pot, moment, grad)
      do b = 1, 3
        do a = 1, 3
          block(a, b) = block(a, b) + w(i) / (4 * area(p) * area(q)) * &
                        sum(grad * cross(r(:, i) - xyz(:, corner(b, q)), r(:, i) - xyz(:, corner(a, p))))
        end do
      end do
    end do
  end function k_pair

  integer function open_reference(action) result(unit)
    character(*), intent(in) :: action
    call make_body
    allocate (halves(3 * ntri, 3 * ntri, 3))
    open (newunit=unit, file='reference.bin', access='stream', form='unformatted', action=action)
  end function open_reference

  ! The integrals are done once, for all tests.
  subroutine write_reference
    complex(dp) :: pair(3, 3, 3)
    integer :: unit, p, q
    unit = open_reference('write')
    do q = 1, ntri
      do p = 1, ntri
        call triangle_pair(k, p, q, pair(:, :, 1), pair(:, :, 2))
        pair(:, :, 3) = k_pair(p, q)
        halves(3 * p - 2:3 * p, 3 * q - 2:3 * q, :) = pair
      end do
    end do
    write (unit) halves
    close (unit)
  end subroutine write_reference

  subroutine load_reference
    integer :: unit
    unit = open_reference('read')
    read (unit) halves
    close (unit)
    z = dense(edge_sides(), edge_length, spread(weights, 2, ntri))
  end subroutine load_reference

  function edge_sides() result(sides)
    integer :: sides(2, nedge)
    sides = 3 * (edge_tri - 1) + edge_free
  end function edge_sides

  ! The matrix of the functions factor(n) (half sides(1,n) - half sides(2,n)), where side 0 is missing, with
  ! the three weights of each test triangle.
  function dense(sides, factor, by_triangle) result(matrix)
    integer, intent(in) :: sides(:, :)
    real(dp), intent(in) :: factor(:)
    complex(dp), intent(in) :: by_triangle(:, :)
    complex(dp), allocatable :: matrix(:, :)
    integer :: m, n, a, b
    allocate (matrix(size(factor), size(factor)), source=(0.0_dp, 0.0_dp))
    do n = 1, size(factor)
      do m = 1, size(factor)
        do b = 1, 2
          do a = 1, 2
            if (sides(a, m) == 0 .or. sides(b, n) == 0) cycle
            matrix(m, n) = matrix(m, n) + merge(1, -1, a == b) * factor(m) * factor(n) * &
                           sum(by_triangle(:, (sides(a, m) + 2) / 3) * halves(sides(a, m), sides(b, n), :))
          end do
        end do
      end do
    end do
  end function dense

  ! With the edge lengths and the usual weights.
  function half_block(p, q) result(block)
    integer, intent(in) :: p, q
    complex(dp) :: block(3, 3)
    integer :: a, b
    do b = 1, 3
      do a = 1, 3
        block(a, b) = side_length(p, a) * side_length(q, b) * &
          sum(weights * halves(3 * p - 3 + a, 3 * q - 3 + b, :))
      end do
    end do
  end function half_block

  function usual_problem() result(problem)
    type(acefmm_rwg_problem) :: problem
    problem = acefmm_rwg_problem(xyz, corner, edge_tri, k)
    problem%l_weight = weights(1)
    problem%m_weight = weights(2)
  end function usual_problem

  complex(dp) function z_entry(m, n)
    integer, intent(in) :: m, n
    z_entry = z(m, n)
  end function z_entry

  complex(sp) function z_single(m, n)
    integer, intent(in) :: m, n
    z_single = cmplx(z(m, n), kind=sp)
  end function z_single

  ! The whole and the far product of a filled operator meet the tolerance against z. `comm` is the operator's,
  ! if that is not the world.
  subroutine check_operator(what, op, comm)
    character(*), intent(in) :: what
    type(acefmm_rwg), intent(in) :: op
    integer, intent(in), optional :: comm
    complex(dp), dimension(size(z, 1)) :: x, y, whole, near
    integer, allocatable :: row_start(:), columns(:), row(:)
    integer :: m, ranks, ierr
    x = noise(size(x), 1)
    whole = matmul(z, x)
    call acefmm_rwg_apply(op, x, y)
    call check_close(what, y, whole, tolerance)

    call acefmm_rwg_near_pattern(op, row_start, columns)
    do m = 1, size(x)
      row = columns(row_start(m):row_start(m + 1) - 1)
      near(m) = sum(z(m, row) * x(row))
    end do
    ranks = MPI_COMM_WORLD
    if (present(comm)) ranks = comm
    call MPI_Allreduce(MPI_IN_PLACE, near, size(near), MPI_DOUBLE_COMPLEX, MPI_SUM, ranks, ierr)
    call acefmm_rwg_far(op, x, y)
    call check_close(what//', far', y, whole - near, 10 * tolerance)
  end subroutine check_operator

end module reference
