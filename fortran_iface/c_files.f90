! C's files, for the calls that write a mesh.
module acefmm_c_files
  use acefmm_c_types
  implicit none
  private
  public :: fopen, fclose, for_writing

  character(*, c_char), parameter :: for_writing = 'we'//c_null_char

  interface
    type(c_ptr) function fopen(path, mode) bind(c)
      import
      character(kind=c_char), intent(in) :: path(*), mode(*)
    end function fopen

    integer(c_int) function fclose(file) bind(c)
      import
      type(c_ptr), value :: file
    end function fclose
  end interface

end module acefmm_c_files
