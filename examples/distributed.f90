! The strip dipole of fortran77.f with nothing global: each rank makes its own stretch of the strip, and holds
! only that part of the vectors.
program distributed
  use, intrinsic :: iso_fortran_env, only: int64, dp => real64
  use acefmm
  use mpi_f08
  implicit none
  integer(int64), parameter :: unknowns = 419, feed = 210
  real(dp), parameter :: width = 0.02_dp, k = 8 * atan(1.0_dp)
  type(acefmm_rwg_problem) :: problem
  type(acefmm_rwg) :: op
  complex(dp), allocatable :: b(:), x(:)
  integer(int64) :: first, last, i
  integer :: rank, ranks

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)
  first = unknowns * rank / ranks + 1
  last = unknowns * (rank + 1) / ranks

  ! Unknown i lies on triangles i and i + 1, and triangle i on nodes i to i + 2.
  problem%distributed = .true.
  problem%unknown_numbers = [(i, i=first, last)]
  problem%triangle_numbers = [(i, i=first, last + 1)]
  problem%node_numbers = [(i, i=first, last + 3)]
  problem%basis = reshape([(i, i + 1, i=first, last)], [2_int64, last - first + 1])
  problem%triangles = reshape([(corners(i), i=first, last + 1)], [3_int64, last - first + 2])
  problem%nodes = reshape([(position(i), i=first, last + 3)], [3_int64, last - first + 4])
  problem%k = k
  problem%l_weight = (0, 1) * k * 376.73_dp
  call acefmm_rwg_create(op, problem, options=acefmm_options(tolerance=1e-4_dp), comm=MPI_COMM_WORLD)
  call acefmm_rwg_fill_near(op)

  b = merge(width, 0.0_dp, problem%unknown_numbers == feed)
  allocate (x, mold=b)
  call acefmm_rwg_solve(op, b, x, options=acefmm_solve_options(residual=1e-4_dp))
  if (first <= feed .and. feed <= last) &
    print '(a, 2f8.1)', 'impedance, ohms:', 1 / (x(feed - first + 1) * width)
  call acefmm_rwg_destroy(op)
  deallocate (b, x)
  call MPI_Finalize()

contains

  function corners(triangle)
    integer(int64), intent(in) :: triangle
    integer(int64) :: corners(3)
    corners = triangle + merge([0, 1, 2], [0, 2, 1], btest(triangle, 0))
  end function corners

  function position(node)
    integer(int64), intent(in) :: node
    real(dp) :: position(3)
    position = [0.05_dp * ((node - 1) / 2), merge(width, 0.0_dp, btest(node, 0)), 0.0_dp]
  end function position

end program distributed
