! A serial Fortran host: solves for the current on a tetrahedron, and checks the residual.
program host
  use acefmm
  implicit none
  real(8), parameter :: k = 1
  real(8), parameter :: nodes(3, 4) = reshape([0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1], [3, 4])
  integer, parameter :: triangles(3, 4) = reshape([1, 3, 2, 1, 2, 4, 1, 4, 3, 2, 3, 4], [3, 4])
  integer, parameter :: basis(2, 6) = reshape([1, 2, 1, 3, 1, 4, 2, 3, 2, 4, 3, 4], [2, 6])
  type(acefmm_rwg) :: op
  complex(8) :: b(6), x(6), y(6)
  integer :: ierr

  b = 1
  x = 0
  call acefmm_rwg_create(op, nodes, triangles, basis, k, (0d0, 0.5d0), (0.5d0, 0d0), ierr)
  if (ierr == 0) call acefmm_rwg_fill_near(op, ierr)
  if (ierr == 0) call acefmm_rwg_solve(op, b, x, ierr)
  if (ierr == 0) call acefmm_rwg_apply(op, x, y, ierr)
  if (ierr /= 0) then
    print *, acefmm_error_message()
    error stop 1
  end if
  call acefmm_rwg_destroy(op)
  if (.not. norm2(abs(y - b)) < 2d-3*norm2(abs(b))) error stop 'the residual is too large'
end program
