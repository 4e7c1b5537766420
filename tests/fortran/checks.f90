! Assertions, and vectors that are the same on every rank. A failed assertion is reported and counted, and the
! test goes on.
module checks
  use, intrinsic :: iso_fortran_env, only: error_unit, int64, real32
  use acefmm
  use mom_mesh, only: dp, j
  implicit none
  private
  public :: sp, long, check, check_below, check_close, check_failure, end_test, noise, real_noise, sequence

  integer, parameter :: sp = real32, long = int64
  integer :: failures = 0

contains

  subroutine check(what, holds)
    character(*), intent(in) :: what
    logical, intent(in) :: holds
    if (holds) return
    write (error_unit, '(2a)') 'FAILED: ', what
    failures = failures + 1
  end subroutine check

  subroutine check_below(what, value, bound)
    character(*), intent(in) :: what
    real(dp), intent(in) :: value, bound
    character(40) :: figures
    write (figures, '(a, es9.2, a, es8.1)') ':', value, ' against', bound
    if (acefmm_rank() == 0) print '(2a)', what, trim(figures)
    call check(what//trim(figures), value <= bound)
  end subroutine check_below

  ! In the relative L2 norm.
  subroutine check_close(what, got, expected, bound)
    character(*), intent(in) :: what
    complex(dp), intent(in) :: got(:), expected(:)
    real(dp), intent(in) :: bound
    call check(what//': the lengths differ', size(got) == size(expected))
    if (size(expected) == 0) return
    call check(what//': there is nothing to compare with', any(abs(expected) > 0))
    if (any(abs(expected) > 0)) call check_below(what, norm2(abs(got - expected)) / norm2(abs(expected)), bound)
  end subroutine check_close

  ! The last call failed with this status, and a message that contains `text`.
  subroutine check_failure(ierr, status, text)
    integer, intent(in) :: ierr, status
    character(*), intent(in) :: text
    call check('a failure about "'//text//'", not "'//acefmm_error_message()//'"', &
               ierr == status .and. index(acefmm_error_message(), text) > 0)
  end subroutine check_failure

  subroutine end_test
    if (failures > 0) error stop 'checks failed'
  end subroutine end_test

  ! Uniform on (-1, 1), by the generator of Park and Miller.
  function real_noise(n, seed) result(x)
    integer, intent(in) :: n, seed
    real(dp) :: x(n)
    integer(long), parameter :: prime = 2147483647
    integer(long) :: state
    integer :: i
    state = mod(123456789_long * seed**2 + 987654321, prime)
    do i = 1, n
      state = mod(48271 * state, prime)
      x(i) = 2 * real(state, dp) / prime - 1
    end do
  end function real_noise

  function noise(n, seed) result(x)
    integer, intent(in) :: n, seed
    complex(dp) :: x(n)
    x = real_noise(n, 2 * seed) + j * real_noise(n, 2 * seed + 1)
  end function noise

  pure function sequence(n)
    integer, intent(in) :: n
    integer :: sequence(n), i
    sequence = [(i, i=1, n)]
  end function sequence

end module checks
