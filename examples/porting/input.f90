! The command line: [sphere|almond] [length in wavelengths]
module mom_input
  use mom_bodies
  use mom_mesh
  use mom_matrix
  implicit none
  private
  public :: read_problem

contains

  ! The wavelength is the unit of length, and edges are about a tenth of it.
  subroutine read_problem
    character(32) :: body, word
    real(dp) :: extent
    body = 'sphere'
    word = '1'
    if (command_argument_count() >= 1) call get_command_argument(1, body)
    if (command_argument_count() >= 2) call get_command_argument(2, word)
    read (word, *) extent
    call mesh_body(body, extent, 0.1_dp)
    call set_equation(2 * pi, 0.5_dp)
  end subroutine read_problem

end module mom_input
