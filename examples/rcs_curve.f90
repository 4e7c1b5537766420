! The bistatic RCS of the body in a mesh file, lit from +z at 150 MHz. Run it alone or under mpirun.
program rcs_curve
  use acefmm
  implicit none
  type(acefmm_scatter_problem) :: problem
  type(acefmm_scatter) :: run
  complex(8), allocatable :: s(:, :, :, :, :)
  integer :: i
  call get_command_argument(1, problem%path)
  problem%max_edge = 0.2d0
  problem%frequencies = [150d6]
  problem%theta = [(10d0 * i, i=0, 18)]
  call acefmm_scatter_create(run, problem)
  call acefmm_scatter_solve(run, s)
  if (acefmm_rank() == 0) print '(f6.1, f9.2)', (problem%theta(i), acefmm_dbsm(s(1, 1, i, 1, 1)), i=1, 19)
  call acefmm_scatter_destroy(run)
end program rcs_curve
