! test_checks_fortran below|close GOT EXPECTED makes one assertion of the module `checks`, for tools.sh.
program assertions
  use checks
  use mom_mesh, only: dp
  implicit none
  character(16) :: words(3)
  real(dp) :: got, expected
  integer :: i
  do i = 1, size(words)
    call get_command_argument(i, words(i))
  end do
  read (words(2:), *) got, expected
  if (words(1) == 'below') then
    call check_below('a value', got, expected)
  else
    call check_close('a vector', cmplx([1.0_dp, got, 2.0_dp], kind=dp), &
                     cmplx([1.0_dp, expected, 2.0_dp], kind=dp), 1e-3_dp)
  end if
  call end_test
end program assertions
