! The solver's mesh and its table of edges, one RWG unknown to an edge.
module mom_mesh
  implicit none
  integer, parameter :: dp = kind(1.0d0)
  real(dp), parameter :: pi = 3.14159265358979323846_dp
  complex(dp), parameter :: j = (0.0_dp, 1.0_dp)

  integer :: nnode, ntri, nedge
  real(dp), allocatable :: xyz(:, :)          ! (3, nnode)
  integer, allocatable :: corner(:, :)        ! (3, ntri), anticlockwise seen from outside
  real(dp), allocatable :: area(:), longest_side(:), centre(:, :), normal(:, :)
  integer, allocatable :: edge_tri(:, :)      ! (2, nedge): the plus and the minus triangle
  integer, allocatable :: edge_free(:, :)     ! (2, nedge): their corner, 1 to 3, that faces the edge
  real(dp), allocatable :: edge_length(:)

contains

  function cross(a, b) result(c)
    real(dp), intent(in) :: a(3), b(3)
    real(dp) :: c(3)
    c(1) = a(2) * b(3) - a(3) * b(2)
    c(2) = a(3) * b(1) - a(1) * b(3)
    c(3) = a(1) * b(2) - a(2) * b(1)
  end function cross

  real(dp) function length(a)
    real(dp), intent(in) :: a(3)
    length = sqrt(a(1)**2 + a(2)**2 + a(3)**2)
  end function length

  integer function next(i)
    integer, intent(in) :: i
    next = mod(i, 3) + 1
  end function next

  ! Side i of a triangle faces its corner i.
  real(dp) function side_length(t, i)
    integer, intent(in) :: t, i
    side_length = length(xyz(:, corner(next(i), t)) - xyz(:, corner(next(next(i)), t)))
  end function side_length

  subroutine set_mesh(nodes, triangles)
    real(dp), intent(in) :: nodes(:, :)
    integer, intent(in) :: triangles(:, :)
    if (allocated(xyz)) deallocate (xyz, corner, area, longest_side, centre, normal)
    if (allocated(edge_tri)) deallocate (edge_tri, edge_free, edge_length)
    nnode = size(nodes, 2)
    ntri = size(triangles, 2)
    allocate (xyz(3, nnode), corner(3, ntri))
    xyz = nodes
    corner = triangles
    call measure_triangles
    call number_edges
  end subroutine set_mesh

  subroutine measure_triangles
    real(dp) :: v(3, 3)
    integer :: t
    allocate (area(ntri), longest_side(ntri), centre(3, ntri), normal(3, ntri))
    do t = 1, ntri
      v = xyz(:, corner(:, t))
      centre(:, t) = sum(v, 2) / 3
      normal(:, t) = cross(v(:, 2) - v(:, 1), v(:, 3) - v(:, 1))
      area(t) = length(normal(:, t)) / 2
      normal(:, t) = normal(:, t) / (2 * area(t))
      longest_side(t) = max(side_length(t, 1), side_length(t, 2), side_length(t, 3))
    end do
  end subroutine measure_triangles

  ! A side waits in a list at its lower node. Each later side with the same ends makes an unknown with it,
  ! so a boundary has none and a junction of three sheets has two.
  subroutine number_edges
    integer, allocatable :: head(:), link(:), high_node(:), sides(:, :)
    integer :: t, i, side, found, low, e
    allocate (head(nnode), link(3 * ntri), high_node(3 * ntri), sides(2, 3 * ntri))
    head = 0
    nedge = 0
    do side = 1, 3 * ntri
      t = (side + 2) / 3
      i = side - 3 * (t - 1)
      low = min(corner(next(i), t), corner(next(next(i)), t))
      high_node(side) = max(corner(next(i), t), corner(next(next(i)), t))
      found = head(low)
      do while (found > 0)
        if (high_node(found) == high_node(side)) exit
        found = link(found)
      end do
      if (found > 0) then
        nedge = nedge + 1
        sides(:, nedge) = (/found, side/)
      else
        link(side) = head(low)
        head(low) = side
      end if
    end do
    allocate (edge_tri(2, nedge), edge_free(2, nedge), edge_length(nedge))
    edge_tri = (sides(:, :nedge) + 2) / 3
    edge_free = sides(:, :nedge) - 3 * (edge_tri - 1)
    do e = 1, nedge
      edge_length(e) = side_length(edge_tri(1, e), edge_free(1, e))
    end do
    deallocate (head, link, high_node, sides)
  end subroutine number_edges

end module mom_mesh
