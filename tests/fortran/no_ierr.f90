! Without `ierr`, a failure must stop the program with its message.
program no_ierr
  use acefmm
  implicit none
  type(acefmm_rwg) :: op
  real :: nodes(3, 3) = 0
  call acefmm_rwg_create(op, nodes(:2, :), reshape([1, 2, 3], [3, 1]), reshape([1, 0], [2, 1]), 1, 1, 0)
end program no_ierr
