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
  call test_loading
  deallocate (nodes, triangles, basis, closed, repairs)
  call end_test

contains

  ! The cube is halved and turned about z, by each of the two ways in, and comes back from a saved file.
  subroutine test_loading
    character(*), parameter :: saved = 'mesh_files.msh'
    type(acefmm_mesh_options) :: options
    type(acefmm_scatter_problem) :: problem
    type(acefmm_scatter) :: run
    type(acefmm_scatter_body) :: body
    real(dp), allocatable :: again(:, :), corners(:, :, :)
    integer, allocatable :: kinds(:)
    integer :: unit
    options%unit = 0.5_dp
    options%rotation = [0, 0, 90]
    call acefmm_mesh_load(path, nodes, triangles, options=options, save_as=saved, fault_kinds=kinds)
    call check_below('turned', norm2(minval(nodes, 2) - [-0.5_dp, 0.0_dp, 0.0_dp]), 1e-15_dp)
    call check('no faults', size(kinds) == 0)
    call acefmm_mesh_read(saved, again, triangles)
    call check_below('saved', norm2(again - nodes), 1e-15_dp)
    call acefmm_mesh_load(path, again, triangles, ierr, save_as='absent/'//saved)
    call check_failure(ierr, ACEFMM_ERROR_FILE, 'absent/')

    call acefmm_mesh_read(path, problem%nodes, triangles)
    problem%triangles = triangles(:, 2:)
    problem%unit = options%unit
    problem%rotation = options%rotation
    problem%check_only = .true.
    problem%keep_faults = .true.
    call acefmm_scatter_create(run, problem, comm=ACEFMM_COMM_NONE)
    call acefmm_scatter_get_body(run, body)
    call check_below('the unit', abs(body%unit - 0.5_dp), 1e-15_dp)
    call acefmm_scatter_get_faults(run, kinds, corners)
    call check('a hole', all(shape(corners) == [3, 3, 3]) .and. all(kinds == ACEFMM_FAULT_OPEN_EDGE))
    call acefmm_scatter_write_mesh(run, saved)
    call acefmm_scatter_write_mesh(run, 'absent/'//saved, ierr)
    call check_failure(ierr, ACEFMM_ERROR_FILE, 'absent/')
    call acefmm_scatter_destroy(run)
    call acefmm_mesh_read(saved, again, triangles)
    call check_below('the same by a run', norm2(again - nodes), 1e-15_dp)
    problem%remesh = 10
    call acefmm_scatter_create(run, problem, ierr, comm=ACEFMM_COMM_NONE)
    call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, '`remesh`')
    open (newunit=unit, file=saved, status='old')
    close (unit, status='delete')
  end subroutine test_loading

end program mesh_files
