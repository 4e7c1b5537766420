! Mesh files, over acefmm/mesh.h.
module acefmm_mesh_files
  use acefmm_c_files
  use acefmm_c_types
  use acefmm_failures
  implicit none
  private
  public :: acefmm_mesh_read, acefmm_mesh_load

  interface
    integer(c_int) function c_read(mesh, path) bind(c, name='acefmm_mesh_read')
      import
      type(c_ptr), intent(out) :: mesh
      character(kind=c_char), intent(in) :: path(*)
    end function c_read

    integer(c_int) function c_load(mesh, path, options) bind(c, name='acefmm_mesh_load')
      import
      type(c_ptr), intent(out) :: mesh
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), value :: options
    end function c_load

    integer(c_int) function c_write(mesh, file) bind(c, name='acefmm_mesh_write')
      import
      type(c_ptr), value :: mesh, file
    end function c_write

    integer(c_int) function c_faults(mesh, count, kinds, corners) bind(c, name='acefmm_mesh_faults')
      import
      type(c_ptr), value :: mesh, kinds, corners
      integer(c_int64_t), intent(out) :: count
    end function c_faults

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

  ! Not collective. Makes a repaired mesh in metres from a mesh file or a CAD model, and writes it to the file
  ! `save_as`. The faults are fault_kinds(fault) and fault_corners(3, corner, fault).
  subroutine acefmm_mesh_load(path, nodes, triangles, ierr, basis, closed, options, repairs, save_as, fault_kinds, &
                              fault_corners)
    character(*), intent(in) :: path
    real(dp), allocatable, intent(out) :: nodes(:, :)
    integer, allocatable, intent(out) :: triangles(:, :)
    integer, intent(out), optional :: ierr
    integer, allocatable, intent(out), optional :: basis(:, :), fault_kinds(:)
    logical, allocatable, intent(out), optional :: closed(:)
    type(acefmm_mesh_options), intent(in), optional, target :: options
    character(:), allocatable, intent(out), optional :: repairs
    character(*), intent(in), optional :: save_as
    real(dp), allocatable, intent(out), optional :: fault_corners(:, :, :)
    type(c_ptr) :: mesh, c_options
    integer :: status
    c_options = c_null_ptr
    if (present(options)) c_options = c_loc(options)
    status = c_load(mesh, trim(path)//c_null_char, c_options)
    if (status == ACEFMM_SUCCESS .and. present(save_as)) status = save_mesh(mesh, save_as)
    if (status == ACEFMM_SUCCESS) call copy_out(mesh, nodes, triangles, status, basis, closed)
    if (status == ACEFMM_SUCCESS) call copy_faults(mesh, status, fault_kinds, fault_corners)
    if (status == ACEFMM_SUCCESS .and. present(repairs)) call read_c_text(c_repairs(mesh), repairs)
    call c_destroy(mesh)
    call finish(status, ierr)
  end subroutine acefmm_mesh_load

  integer function save_mesh(mesh, path) result(status)
    type(c_ptr), intent(in) :: mesh
    character(*), intent(in) :: path
    type(c_ptr) :: file
    integer :: ignored
    file = fopen(trim(path)//c_null_char, for_writing)
    if (c_associated(file)) then
      status = c_write(mesh, file)
      ignored = fclose(file) ! the call has flushed it
    else
      status = refuse(ACEFMM_COMM_NONE, ACEFMM_ERROR_FILE, complaint('acefmm_mesh_load', 'cannot write '//path))
    end if
  end function save_mesh

  subroutine copy_faults(mesh, status, kinds, corners)
    type(c_ptr), intent(in) :: mesh
    integer, intent(out) :: status
    integer, allocatable, intent(out), optional :: kinds(:)
    real(dp), allocatable, intent(out), optional :: corners(:, :, :)
    integer, allocatable, target :: all_kinds(:)
    real(dp), allocatable, target :: all_corners(:, :, :)
    integer(c_int64_t) :: count
    integer :: failed
    status = c_faults(mesh, count, c_null_ptr, c_null_ptr)
    if (status /= ACEFMM_SUCCESS .or. .not. (present(kinds) .or. present(corners))) return
    allocate (all_kinds(count), all_corners(3, 3, count), stat=failed)
    if (failed /= 0) then
      status = refuse(ACEFMM_COMM_NONE, ACEFMM_ERROR_MEMORY, complaint('acefmm_mesh_load', 'out of memory'))
      return
    end if
    if (count > 0) status = c_faults(mesh, count, c_loc(all_kinds), c_loc(all_corners))
    if (present(kinds)) call move_alloc(all_kinds, kinds)
    if (present(corners)) call move_alloc(all_corners, corners)
  end subroutine copy_faults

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
