! Failures. What the module finds wrong with a call's arguments is noted in a complaint, which then takes the
! place of the collective C call, so that every rank gets it.
module acefmm_failures
  use, intrinsic :: iso_fortran_env, only: error_unit
  use acefmm_c_types
  implicit none
  private
  public :: complaint, any_extent, complain, expect_shape, c_text, refuse, finish, read_c_text
  public :: acefmm_error_message

  type complaint
    character(32) :: routine
    character(256) :: text = ''
  end type complaint

  integer(long), parameter :: any_extent = -1

  interface
    type(c_ptr) function c_error_message() bind(c, name='acefmm_error_message')
      import
    end function c_error_message

    integer(c_int) function c_refuse(comm, status, message) bind(c, name='acefmm_refuse')
      import
      integer(c_int), value :: comm, status
      character(kind=c_char), intent(in) :: message(*)
    end function c_refuse

    integer(c_size_t) function strlen(text) bind(c)
      import
      type(c_ptr), value :: text
    end function strlen
  end interface

contains

  ! The first complaint stands.
  subroutine complain(fault, text)
    type(complaint), intent(inout) :: fault
    character(*), intent(in) :: text
    if (fault%text == '') fault%text = text
  end subroutine complain

  subroutine expect_shape(fault, name, actual, expected)
    type(complaint), intent(inout) :: fault
    character(*), intent(in) :: name
    integer(long), intent(in) :: actual(:), expected(:)
    if (size(actual) == size(expected)) then
      if (all(actual == expected .or. expected == any_extent)) return
    end if
    call complain(fault, trim(name)//' has shape '//trim(shape_text(actual))//' where '// &
                  trim(shape_text(expected))//' is needed; pass just the section that is in use')
  end subroutine expect_shape

  character(80) function shape_text(extents)
    integer(long), intent(in) :: extents(:)
    character(20) :: word
    integer :: i
    shape_text = '('
    do i = 1, size(extents)
      write (word, '(i0)') extents(i)
      if (extents(i) == any_extent) word = ':'
      shape_text = trim(shape_text)//trim(word)//merge(')', ',', i == size(extents))
    end do
  end function shape_text

  character(300, c_char) function c_text(fault)
    type(complaint), intent(in) :: fault
    c_text = trim(fault%routine)//': '//trim(fault%text)//c_null_char
  end function c_text

  ! Collective on `comm`, in place of a call that creates something.
  integer function refuse(comm, status, fault)
    integer, intent(in) :: comm, status
    type(complaint), intent(in) :: fault
    refuse = c_refuse(comm, status, c_text(fault))
  end function refuse

  ! Ends a public call. A host that takes no status is stopped by a failure.
  subroutine finish(status, ierr)
    integer, intent(in) :: status
    integer, intent(out), optional :: ierr
    if (present(ierr)) then
      ierr = status
    else if (status /= ACEFMM_SUCCESS) then
      write (error_unit, '(2a)') 'acefmm: ', acefmm_error_message()
      flush (error_unit)
      error stop 1
    end if
  end subroutine finish

  subroutine read_c_text(address, text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable, intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(address, letters, [strlen(address)])
    allocate (character(size(letters)) :: text)
    if (len(text) > 0) text = transfer(letters, text)
  end subroutine read_c_text

  ! The text of this thread's last failure.
  function acefmm_error_message() result(text)
    character(:), allocatable :: text
    call read_c_text(c_error_message(), text)
  end function acefmm_error_message

end module acefmm_failures
