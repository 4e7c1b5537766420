! A scattering problem as a Fortran host states it, and its translation for C.
module acefmm_scatter_description
  use acefmm_c_types
  use acefmm_failures
  implicit none
  private
  public :: acefmm_scatter_problem, problem_for_c, c_name

  ! The longest path that Linux takes.
  integer, parameter :: path_length = 4096

  ! The fields of the C struct, whose counts are the sizes of the arrays. Components are only ever appended, and
  ! `revision` tells which of them a compiled host has.
  type acefmm_scatter_problem
    integer :: revision = 2
    character(path_length) :: path = ''
    real(dp), allocatable :: nodes(:, :)
    integer, allocatable :: triangles(:, :)
    logical :: check_only = .false.
    real(dp) :: unit = 1, max_edge = 0
    real(dp), allocatable :: frequencies(:), theta(:), phi(:), incident_theta(:), incident_phi(:)
    logical :: monostatic = .false.
    integer :: polarisation = ACEFMM_POLARISATION_BOTH, kept_currents = 0
    integer :: formulation = ACEFMM_FORMULATION_AUTO, solver = ACEFMM_SOLVER_AUTO
    real(dp) :: alpha = -1, residual = 1e-3_dp
    integer :: max_iterations = 0, restart = 0, preconditioner = ACEFMM_PRECONDITIONER_AUTO
    logical :: no_compression = .false.
    character(path_length) :: checkpoint = ''
    logical :: resume = .false.
    ! From revision 2 on.
    real(dp) :: remesh = 0, rotation(3) = 0
    logical :: override_unit = .false., no_join = .false., keep_faults = .false.
  end type acefmm_scatter_problem

  type c_name
    character(kind=c_char) :: letters(path_length + 1)
  end type c_name

contains

  ! The result points into `p` and `names`.
  subroutine problem_for_c(p, names, fault, c)
    type(acefmm_scatter_problem), intent(in), target :: p
    type(c_name), intent(out), target :: names(2)
    type(complaint), intent(inout) :: fault
    type(c_scatter_problem), intent(out) :: c
    c = c_scatter_problem(c_sizeof(c), check_only=flag(p%check_only), unit=p%unit, max_edge=p%max_edge, &
                          monostatic=flag(p%monostatic), polarisation=p%polarisation, &
                          kept_currents=p%kept_currents, formulation=p%formulation, solver=p%solver, &
                          alpha=p%alpha, residual=p%residual, max_iterations=p%max_iterations, &
                          restart=p%restart, preconditioner=p%preconditioner, &
                          no_compression=flag(p%no_compression), resume=flag(p%resume))
    if (p%revision == 2) then
      c%remesh = p%remesh
      c%rotation = p%rotation
      c%override_unit = flag(p%override_unit)
      c%no_join = flag(p%no_join)
      c%keep_faults = flag(p%keep_faults)
    else if (p%revision /= 1) then
      call complain(fault, 'the revision of the problem is not known: leave it alone')
    end if
    call point_to_name(p%path, names(1), c%path)
    call point_to_name(p%checkpoint, names(2), c%checkpoint)
    if (allocated(p%nodes)) then
      call expect_shape(fault, 'nodes', shape(p%nodes, long), [3_long, any_extent])
      if (size(p%nodes, kind=long) > 0) c%nodes = c_loc(p%nodes)
      c%node_count = size(p%nodes, 2, long)
    end if
    if (allocated(p%triangles)) then
      call expect_shape(fault, 'triangles', shape(p%triangles, long), [3_long, any_extent])
      if (size(p%triangles, kind=long) > 0) c%triangles = c_loc(p%triangles)
      c%triangle_count = size(p%triangles, 2, long)
    end if
    call point_to_list('frequencies', p%frequencies, fault, c%frequencies, c%frequency_count)
    call point_to_list('theta', p%theta, fault, c%theta, c%theta_count)
    call point_to_list('phi', p%phi, fault, c%phi, c%phi_count)
    call point_to_list('incident_theta', p%incident_theta, fault, c%incident_theta, c%incident_theta_count)
    call point_to_list('incident_phi', p%incident_phi, fault, c%incident_phi, c%incident_phi_count)
  end subroutine problem_for_c

  integer function flag(is_set)
    logical, intent(in) :: is_set
    flag = merge(1, 0, is_set)
  end function flag

  subroutine point_to_name(text, name, address)
    character(*), intent(in) :: text
    type(c_name), intent(out), target :: name
    type(c_ptr), intent(inout) :: address
    if (text == '') return
    name%letters(:len_trim(text) + 1) = transfer(trim(text)//c_null_char, name%letters)
    address = c_loc(name%letters)
  end subroutine point_to_name

  subroutine point_to_list(name, list, fault, address, count)
    character(*), intent(in) :: name
    real(dp), allocatable, intent(in), target :: list(:)
    type(complaint), intent(inout) :: fault
    type(c_ptr), intent(inout) :: address
    integer(c_int), intent(inout) :: count
    if (.not. allocated(list)) return
    count = int(min(size(list, kind=long), int(huge(count), long)))
    if (count == 0) call complain(fault, name//' has no values: give some, or leave it unallocated')
    if (count > 0) address = c_loc(list)
  end subroutine point_to_list

end module acefmm_scatter_description
