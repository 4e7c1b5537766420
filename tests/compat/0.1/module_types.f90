! Prints what a compiled host has built in of the module's types that do not carry their size: the bytes of a
! variable with its defaults. They depend on the compiler, so this program is built with the module of 0.1 and
! with today's, and both must print the same.
program module_types
  use, intrinsic :: iso_fortran_env, only: int8
  use acefmm
  use reference_calls, only: expect
  implicit none
  type(acefmm_kernel), save :: kernel
  type(acefmm_rwg), save :: op
  type(acefmm_rwg_problem), save :: problem
  type(acefmm_sum), save :: s
  call show('acefmm_kernel', kernel, transfer(kernel, [0_int8]))
  call show('acefmm_rwg', op, transfer(op, [0_int8]))
  call show('acefmm_rwg_problem', problem, transfer(problem, [0_int8]))
  call show('acefmm_sum', s, transfer(s, [0_int8]))

contains

  ! A polymorphic value leads to a table that the compiler made for its type, and put in the library.
  subroutine show(name, value, bytes)
    character(*), intent(in) :: name
    class(*), intent(in) :: value
    integer(int8), intent(in) :: bytes(:)
    integer :: i
    call expect(storage_size(value) == 8 * size(bytes), 'the size of '//name//' in the library')
    print '(2a, i0, a)', name, ' has ', size(bytes), ' bytes'
    do i = 1, size(bytes)
      if (bytes(i) /= 0) print '(2a, i0, a, i0)', name, ' byte ', i, ' is ', bytes(i)
    end do
  end subroutine show

end program module_types
