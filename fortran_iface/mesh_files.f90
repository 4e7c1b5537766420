! Mesh files, over acefmm/mesh.h.
module acefmm_mesh_files
  use acefmm_c_types
  use acefmm_failures
  implicit none
  private
  public :: acefmm_mesh_read

  interface
    integer(c_int) function c_read(mesh, path) bind(c, name='acefmm_mesh_read')
      import
      type(c_ptr), intent(out) :: mesh
      character(kind=c_char), intent(in) :: path(*)
    end function c_read

    integer(c_int) function c_repair(mesh) bind(c, name='acefmm_mesh_repair')
      import
      type(c_ptr), value :: mesh
    end function c_repair

    integer(c_int) function c_subdivide(mesh, max_edge) bind(c, name='acefmm_mesh_subdivide')
      import
      type(c_ptr), value :: mesh
      real(c_double), value :: max_edge
    end function c_subdivide

    integer(c_int) function c_counts(mesh, nodes, triangles, unknowns) bind(c, name='acefmm_mesh_counts')
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), intent(out) :: nodes, triangles, unknowns
    end function c_counts

    integer(c_int) function c_arrays(mesh, index_base, nodes, triangles) bind(c, name='acefmm_mesh_arrays')
      import
      type(c_ptr), value :: mesh
      integer(c_int), value :: index_base
      real(c_double), intent(out) :: nodes(*)
      integer(c_int32_t), intent(out) :: triangles(*)
    end function c_arrays

    integer(c_int) function c_basis(mesh, index_base, basis, closed) bind(c, name='acefmm_mesh_basis')
      import
      type(c_ptr), value :: mesh
      integer(c_int), value :: index_base
      integer(c_int32_t), intent(out) :: basis(*), closed(*)
    end function c_basis

    type(c_ptr) function c_repairs(mesh) bind(c, name='acefmm_mesh_repairs')
      import
      type(c_ptr), value :: mesh
    end function c_repairs

    subroutine c_destroy(mesh) bind(c, name='acefmm_mesh_destroy')
      import
      type(c_ptr), intent(inout) :: mesh
    end subroutine c_destroy
  end interface

contains

  ! Not collective. Reads a file, repairs the mesh unless `repair` is false, and splits edges longer than
  ! `max_edge`. `basis` and `closed` need the repair, and `repairs` says what it did.
  subroutine acefmm_mesh_read(path, nodes, triangles, ierr, basis, closed, repair, max_edge, repairs)
    character(*), intent(in) :: path
    real(dp), allocatable, intent(out) :: nodes(:, :)
    integer, allocatable, intent(out) :: triangles(:, :)
    integer, intent(out), optional :: ierr
    integer, allocatable, intent(out), optional :: basis(:, :)
    logical, allocatable, intent(out), optional :: closed(:)
    logical, intent(in), optional :: repair
    real(dp), intent(in), optional :: max_edge
    character(:), allocatable, intent(out), optional :: repairs
    type(c_ptr) :: mesh
    logical :: repairing
    integer :: status
    repairing = .true.
    if (present(repair)) repairing = repair
    status = c_read(mesh, trim(path)//c_null_char)
    if (status == ACEFMM_SUCCESS .and. repairing) status = c_repair(mesh)
    if (status == ACEFMM_SUCCESS .and. present(max_edge)) status = c_subdivide(mesh, max_edge)
    if (status == ACEFMM_SUCCESS) call copy_out(mesh, nodes, triangles, status, basis, closed)
    if (status == ACEFMM_SUCCESS .and. present(repairs)) call read_c_text(c_repairs(mesh), repairs)
    call c_destroy(mesh)
    call finish(status, ierr)
  end subroutine acefmm_mesh_read

  subroutine copy_out(mesh, nodes, triangles, status, basis, closed)
    type(c_ptr), intent(in) :: mesh
    real(dp), allocatable, intent(out) :: nodes(:, :)
    integer, allocatable, intent(out) :: triangles(:, :)
    integer, intent(out) :: status
    integer, allocatable, intent(out), optional :: basis(:, :)
    logical, allocatable, intent(out), optional :: closed(:)
    integer, allocatable :: pairs(:, :), flags(:)
    integer :: node_count, triangle_count, unknowns, failed
    status = c_counts(mesh, node_count, triangle_count, unknowns)
    if (status /= ACEFMM_SUCCESS) return
    allocate (nodes(3, node_count), triangles(3, triangle_count), pairs(2, unknowns), flags(triangle_count), &
              stat=failed)
    if (failed /= 0) then
      status = refuse(ACEFMM_COMM_NONE, ACEFMM_ERROR_MEMORY, complaint('acefmm_mesh_read', 'out of memory'))
      return
    end if
    status = c_arrays(mesh, 1, nodes, triangles)
    if (status /= ACEFMM_SUCCESS .or. .not. (present(basis) .or. present(closed))) return
    status = c_basis(mesh, 1, pairs, flags)
    if (status /= ACEFMM_SUCCESS) return
    if (present(basis)) call move_alloc(pairs, basis)
    if (present(closed)) closed = flags /= 0
  end subroutine copy_out

end module acefmm_mesh_files
