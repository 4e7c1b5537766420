! Arguments that hosts spell in many ways: numbers of any type, and communicators.
module acefmm_scalars
  use acefmm_c_types
  use acefmm_failures
  implicit none
  private
  public :: complex_number, real_number, read_comm, value_or, acefmm_rank, acefmm_version

  real(dp), parameter :: not_a_number = transfer(shiftl(4095_long, 51), 1.0_dp)

  interface
    integer(c_int) function c_rank() bind(c, name='acefmm_rank')
      import
    end function c_rank

    type(c_ptr) function c_version() bind(c, name='acefmm_version')
      import
    end function c_version
  end interface

contains

  ! Anything but a number becomes NaN, which the C library refuses by name.
  complex(dp) function complex_number(number)
    class(*), intent(in) :: number
    select type (number)
    type is (complex(dp))
      complex_number = number
    type is (complex(sp))
      complex_number = number
    class default
      complex_number = real_number(number)
    end select
  end function complex_number

  real(dp) function real_number(number)
    class(*), intent(in) :: number
    select type (number)
    type is (real(dp))
      real_number = number
    type is (real(sp))
      real_number = number
    type is (integer)
      real_number = number
    type is (integer(long))
      real_number = real(number, dp)
    class default
      real_number = not_a_number
    end select
  end function real_number

  ! A type(MPI_Comm) holds just the integer handle. It has BIND(C), so `select type` cannot name it.
  subroutine read_comm(comm, fault, handle)
    class(*), intent(in), optional :: comm
    type(complaint), intent(inout) :: fault
    integer, intent(out) :: handle
    logical :: understood
    handle = ACEFMM_COMM_WORLD
    if (.not. present(comm)) return
    understood = storage_size(comm) == storage_size(handle)
    select type (comm)
    type is (real)
      understood = .false.
    type is (logical)
      understood = .false.
    end select
    if (understood) then
      handle = transfer(comm, handle)
    else
      handle = ACEFMM_COMM_NONE
      call complain(fault, 'comm must be a default integer or a type(MPI_Comm)')
    end if
  end subroutine read_comm

  integer function value_or(given, default)
    integer, intent(in), optional :: given
    integer, intent(in) :: default
    value_or = default
    if (present(given)) value_or = given
  end function value_or

  ! This process's rank in the world, so that a host without MPI calls can write its results once.
  integer function acefmm_rank()
    acefmm_rank = c_rank()
  end function acefmm_rank

  function acefmm_version() result(text)
    character(:), allocatable :: text
    call read_c_text(c_version(), text)
  end function acefmm_version

end module acefmm_scalars
