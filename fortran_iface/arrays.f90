! A host's contiguous array of any kind and rank, and the array of 8-byte numbers that C takes in its place.
! The generic procedures only describe their arguments with `view`; the checks and calls are written once.
module acefmm_arrays
  use acefmm_c_types
  use acefmm_failures
  implicit none
  private
  public :: host_array, integers, reals, complexes, view, is_given, expect_array, stage, write_back

  integer, parameter :: integers = 0, reals = 1, complexes = 2

  type host_array
    character(12) :: name = ''
    integer :: category = reals
    logical :: narrow = .false.            ! of 4-byte numbers
    integer :: rank = 0                    ! zero for an absent argument
    integer(long) :: extents(3) = 1
    type(c_ptr) :: host = c_null_ptr
    type(c_ptr) :: address = c_null_ptr    ! for C, once staged
    real(dp), allocatable :: real_copy(:)
    integer(long), allocatable :: integer_copy(:)
  end type host_array

contains

  type(host_array) function view(name, host, extents, category, kind)
    character(*), intent(in) :: name
    type(c_ptr), intent(in) :: host
    integer(long), intent(in) :: extents(:)
    integer, intent(in) :: category, kind
    view = host_array(name, category, kind == merge(c_int32_t, sp, category == integers), size(extents), &
                      host=host)
    view%extents(:size(extents)) = extents
  end function view

  logical function is_given(array)
    type(host_array), intent(in) :: array
    is_given = array%rank > 0
  end function is_given

  ! The array may leave out a last extent of 1.
  subroutine expect_array(fault, array, extents)
    type(complaint), intent(inout) :: fault
    type(host_array), intent(in) :: array
    integer(long), intent(in) :: extents(:)
    integer :: rank
    if (.not. is_given(array)) return
    rank = size(extents)
    if (array%rank < rank .and. rank > 1 .and. extents(rank) == 1) rank = rank - 1
    call expect_shape(fault, array%name, array%extents(:array%rank), extents(:rank))
  end subroutine expect_array

  ! Sets `address`. Only a narrow array is copied, and its values only if it `is_input`, since an output may
  ! hold signalling NaNs.
  subroutine stage(array, fault, is_input)
    type(host_array), intent(inout), target :: array
    type(complaint), intent(inout) :: fault
    logical, intent(in) :: is_input
    integer(c_int32_t), pointer :: host_integers(:)
    real(sp), pointer :: host_reals(:)
    integer(long) :: numbers
    integer :: failed
    array%address = array%host
    numbers = product(array%extents) * max(1, array%category)
    if (.not. array%narrow .or. numbers == 0 .or. fault%text /= '') return
    if (array%category == integers) then
      allocate (array%integer_copy(numbers), source=0_long, stat=failed)
    else
      allocate (array%real_copy(numbers), source=0.0_dp, stat=failed)
    end if
    if (failed /= 0) then
      call complain(fault, 'out of memory for an 8-byte copy of '//array%name)
    else if (array%category == integers) then
      array%address = c_loc(array%integer_copy)
      call c_f_pointer(array%host, host_integers, [numbers])
      if (is_input) array%integer_copy(:) = host_integers
    else
      array%address = c_loc(array%real_copy)
      call c_f_pointer(array%host, host_reals, [numbers])
      if (is_input) array%real_copy(:) = host_reals
    end if
  end subroutine stage

  subroutine write_back(array)
    type(host_array), intent(in) :: array
    integer(c_int32_t), pointer :: host_integers(:)
    real(sp), pointer :: host_reals(:)
    if (allocated(array%integer_copy)) then
      call c_f_pointer(array%host, host_integers, shape(array%integer_copy, long))
      host_integers = int(array%integer_copy, c_int32_t)
    else if (allocated(array%real_copy)) then
      call c_f_pointer(array%host, host_reals, shape(array%real_copy, long))
      host_reals = real(array%real_copy, sp)
    end if
  end subroutine write_back

end module acefmm_arrays
