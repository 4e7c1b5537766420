! Hosts that use MPI themselves, through each of its three Fortran bindings.
module with_mpif_h
  use acefmm
  use checks
  use mom_mesh
  use reference
  implicit none
  private
  public :: solver_on_rank_0
  include 'mpif.h'

contains

  ! With `distributed`, the other ranks never see the mesh.
  subroutine solver_on_rank_0(distributed)
    logical, intent(in) :: distributed
    type(acefmm_rwg_problem) :: problem
    type(acefmm_rwg) :: op
    complex(dp) :: x(nedge), y(nedge)
    integer :: ierr
    problem = usual_problem()
    problem%distributed = distributed
    if (acefmm_rank() > 0 .and. distributed) deallocate (problem%nodes, problem%triangles, problem%basis)
    call acefmm_rwg_create(op, problem, options=small_leaves, comm=MPI_COMM_WORLD)
    call acefmm_rwg_fill_near(op)
    call acefmm_rwg_serve(op)
    if (acefmm_rank() == 0) then
      call acefmm_rwg_apply(op, noise(nedge - 1, 1), y, ierr)
      call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, 'x has shape')
      call acefmm_rwg_apply(op, noise(nedge, 1), y)
      call check_close('a served product', y, matmul(z, noise(nedge, 1)), tolerance)
      call acefmm_rwg_solve(op, y, x)
      call check_close('a served solve', matmul(z, x), y, 1e-3_dp + tolerance)
      if (.not. distributed) call acefmm_rwg_dismiss(op)
    end if
    if (.not. distributed) call check_operator('after the service', op)
    call acefmm_rwg_destroy(op)
  end subroutine solver_on_rank_0

end module with_mpif_h

module with_use_mpi
  use acefmm
  use checks
  use mom_mesh
  use mpi
  use reference
  implicit none
  private
  public :: sub_communicators

contains

  ! Two groups of ranks have different operators, and each rank has one of its own, all alive at once.
  subroutine sub_communicators
    type(acefmm_rwg) :: shared, alone
    integer, allocatable :: row_start(:), columns(:)
    integer :: group, comm, owners(nedge), ierr
    group = mod(acefmm_rank(), 2) + 1
    call MPI_Comm_split(MPI_COMM_WORLD, group, 0, comm, ierr)
    call acefmm_rwg_create(shared, xyz, corner, edge_tri, k, group * weights(1), group * weights(2), &
                           options=small_leaves, comm=comm)
    call acefmm_rwg_create(alone, usual_problem(), options=small_leaves, comm=ACEFMM_COMM_NONE)
    call acefmm_rwg_near_pattern(shared, row_start, columns)
    owners = merge(1, 0, row_start(2:) > row_start(:nedge))
    call MPI_Allreduce(MPI_IN_PLACE, owners, nedge, MPI_INTEGER, MPI_SUM, comm, ierr)
    call check('each row is on one rank', all(owners == 1))
    call acefmm_rwg_fill_near(alone, entry=z_entry)
    z = z * group
    call acefmm_rwg_fill_near(shared, entry=z_entry)
    call check_operator('a sub-communicator', shared, comm)
    z = z / group
    call MPI_Comm_free(comm, ierr)
    call acefmm_rwg_destroy(shared)
    call check_operator('no communicator', alone, MPI_COMM_SELF)
    call acefmm_rwg_destroy(alone)
  end subroutine sub_communicators

end module with_use_mpi

program mpi_hosts
  use acefmm
  use checks
  use mom_mesh
  use mpi_f08
  use reference
  use with_mpif_h
  use with_use_mpi
  implicit none
  integer :: rank, ranks
  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)
  call load_reference
  call solver_on_rank_0(distributed=.false.)
  call solver_on_rank_0(distributed=.true.)
  call sub_communicators
  call distributed_vectors(0_long)
  call distributed_vectors(5000000000_long)
  call MPI_Finalize()
  call end_test

contains

  ! Unknowns are dealt out in turn, and all numbers begin past `offset`.
  function own_part(rows, offset) result(problem)
    integer, intent(in) :: rows(:)
    integer(long), intent(in) :: offset
    type(acefmm_rwg_problem) :: problem
    integer, allocatable :: triangles(:), nodes(:)
    integer :: i
    triangles = pack(sequence(ntri), [(any(edge_tri(:, rows) == i), i=1, ntri)])
    nodes = pack(sequence(nnode), [(any(corner(:, triangles) == i), i=1, nnode)])
    problem = usual_problem()
    problem%distributed = .true.
    problem%nodes = xyz(:, nodes)
    problem%triangles = corner(:, triangles) + offset
    problem%basis = edge_tri(:, rows) + offset
    problem%node_numbers = nodes + offset
    problem%triangle_numbers = triangles + offset
    problem%unknown_numbers = rows + offset
  end function own_part

  subroutine distributed_vectors(offset)
    integer(long), intent(in) :: offset
    type(acefmm_rwg) :: op
    integer, allocatable :: rows(:), short_columns(:)
    integer(long), allocatable :: row_start(:), columns(:)
    complex(dp), allocatable :: y(:)
    complex(dp) :: x(nedge)
    integer :: i, ierr
    allocate (rows, source=[(i, i=rank + 1, nedge, ranks)])
    allocate (y(size(rows)))
    x = noise(nedge, 1)
    call acefmm_rwg_create(op, own_part(rows, offset), options=small_leaves, comm=MPI_COMM_WORLD)
    call acefmm_rwg_fill_near(op, ierr, z_entry)
    if (offset > 0) then
      call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, 'default integers')
      call acefmm_rwg_near_pattern(op, row_start, short_columns, ierr)
      call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, 'columns must be integer(8)')
      call acefmm_rwg_near_pattern(op, row_start, columns)
      call acefmm_rwg_set_near_values(op, row_start, columns, &
        [(z(rows(i), columns(row_start(i):row_start(i + 1) - 1) - offset), i=1, size(rows))])
    end if
    call acefmm_rwg_apply(op, x(rows), y)
    call check_close('distributed vectors', y, matmul(z(rows, :), x), tolerance)
    call acefmm_rwg_destroy(op)
  end subroutine distributed_vectors

end program mpi_hosts
