! Reads the unit cube of the examples, whose path is the argument.
program mesh_files
  use acefmm
  use checks
  use mom_mesh
  implicit none
  character(1024) :: path
  character(:), allocatable :: repairs
  real(dp), allocatable :: nodes(:, :)
  integer, allocatable :: triangles(:, :), basis(:, :)
  logical, allocatable :: closed(:)
  type(acefmm_rwg) :: op
  integer :: ierr

  call get_command_argument(1, path)
  call acefmm_mesh_read(path, nodes, triangles, repair=.false.)
  call check('as read', all(shape(nodes) == [3, 8]) .and. all(shape(triangles) == [3, 12]))
  call acefmm_mesh_read(path, nodes, triangles, ierr, basis, repair=.false.)
  call check_failure(ierr, ACEFMM_ERROR_STATE, 'repair')
  call acefmm_mesh_read(trim(path)//'.missing', nodes, triangles, ierr)
  call check_failure(ierr, ACEFMM_ERROR_FILE, '.missing')

  call acefmm_mesh_read(path, nodes, triangles, ierr, basis, closed, max_edge=0.4_dp, repairs=repairs)
  call check('repaired', ierr == 0 .and. all(closed) .and. size(closed) == size(triangles, 2) .and. &
             allocated(repairs))
  call set_mesh(nodes, triangles)
  call check('an unknown on each edge', size(basis, 2) == nedge)
  call check('no edge is longer than max_edge', all(edge_length <= 0.4_dp))
  call check_below('the error in the volume', abs(sum(area * sum(centre * normal, 1)) / 3 - 1), 1e-12_dp)
  call acefmm_rwg_create(op, nodes, triangles, basis, 1, 1, 0, ierr)
  call check('the tables make an operator', ierr == 0)
  call acefmm_rwg_destroy(op)
  deallocate (nodes, triangles, basis, closed, repairs)
  call end_test
end program mesh_files
