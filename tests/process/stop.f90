! stop HOW LOG: rank 0 writes a line to LOG and stops, which exits with status 0, while the others go on to a sum.
program host
  use acefmm
  implicit none
  external :: lfmm3d_s_c_p
  type(acefmm_sum) :: s
  double precision :: x(3, 100), charges(100), potentials(100)
  character(1000) :: how, log
  integer :: unit, ier

  call get_command_argument(1, how)
  call get_command_argument(2, log)
  call random_number(x)
  charges = 1
  if (acefmm_rank() == 0) then
    open (newunit=unit, file=log)
    write (unit, '(a)') 'last words'
    stop 'cannot read the input'
  end if
  if (how == 'relinked') then
    call lfmm3d_s_c_p(1d-3, size(x, 2), x, charges, potentials, ier)
  else
    call acefmm_sum_create(s, acefmm_laplace(), x)
  end if
end program host
