! The general description of an RWG operator, and its translation for C.
module acefmm_rwg_description
  use acefmm_c_types
  use acefmm_failures
  use acefmm_scalars
  implicit none
  private
  public :: acefmm_rwg_problem, describe

  ! The fields mean what they do in acefmm/rwg.h. Assigning to the arrays converts a host's kinds and
  ! sections; an array left unallocated is not used.
  type acefmm_rwg_problem
    real(dp), allocatable :: nodes(:, :)
    integer(long), allocatable :: triangles(:, :), basis(:, :)
    complex(dp) :: k = 0, l_weight = 0, m_weight = 0, k_weight = 0
    integer :: basis_kind = ACEFMM_BASIS_PAIRS
    integer :: index_base = 1
    logical :: without_length = .false.
    real(dp), allocatable :: scales(:)

    logical :: weights_per_triangle = .false.
    complex(dp), allocatable :: l_weights(:), m_weights(:), k_weights(:)

    logical :: distributed = .false.
    integer(long), allocatable :: node_numbers(:), triangle_numbers(:), unknown_numbers(:)

    ! For ACEFMM_BASIS_POINTS, where `first_point` takes the place of `basis`.
    integer(long), allocatable :: first_point(:)
    real(dp), allocatable :: currents(:, :), charges(:), normals(:, :)

    ! Hosts compile this type's size into their programs, so later components take their room from here.
    integer(long), private :: reserved(64) = 0
    ! Bars the built-in constructor, with which gfortran 12 silently scrambles a transposed array.
    logical, private :: no_default
  end type acefmm_rwg_problem

  interface acefmm_rwg_problem
    module procedure problem_of_tables, problem_of_single_tables
  end interface acefmm_rwg_problem

contains

  function problem_of_tables(nodes, triangles, basis, k, basis_kind) result(problem)
    real(dp), intent(in) :: nodes(:, :)
    integer, intent(in) :: triangles(:, :), basis(:, :)
    class(*), intent(in) :: k
    integer, intent(in), optional :: basis_kind
    type(acefmm_rwg_problem) :: problem
    allocate (problem%nodes, source=nodes)
    allocate (problem%triangles, source=int(triangles, long))
    allocate (problem%basis, source=int(basis, long))
    problem%k = complex_number(k)
    problem%basis_kind = value_or(basis_kind, ACEFMM_BASIS_PAIRS)
  end function problem_of_tables

  function problem_of_single_tables(nodes, triangles, basis, k, basis_kind) result(problem)
    real(sp), intent(in) :: nodes(:, :)
    integer, intent(in) :: triangles(:, :), basis(:, :)
    class(*), intent(in) :: k
    integer, intent(in), optional :: basis_kind
    type(acefmm_rwg_problem) :: problem
    problem = problem_of_tables(real(nodes, dp), triangles, basis, k, basis_kind)
  end function problem_of_single_tables

  ! `c` points into `p`.
  subroutine describe(p, fault, c)
    type(acefmm_rwg_problem), intent(in), target :: p
    type(complaint), intent(inout) :: fault
    type(c_rwg_problem), intent(out) :: c
    c%size = c_sizeof(c)
    c%distributed = merge(1, 0, p%distributed)
    c%index_base = p%index_base
    c%index_bytes = storage_size(c%node_count) / 8
    c%basis_kind = p%basis_kind
    c%without_length = merge(1, 0, p%without_length)
    c%weights_per_triangle = merge(1, 0, p%weights_per_triangle)
    c%k = p%k
    c%l_weight = p%l_weight
    c%m_weight = p%m_weight
    c%k_weight = p%k_weight
    call describe_mesh(p, fault, c)
    call describe_basis(p, fault, c)
    call describe_lists(p, fault, c)
  end subroutine describe

  subroutine describe_mesh(p, fault, c)
    type(acefmm_rwg_problem), intent(in), target :: p
    type(complaint), intent(inout) :: fault
    type(c_rwg_problem), intent(inout) :: c
    if (allocated(p%nodes)) then
      c%node_count = size(p%nodes, 2, long)
      c%nodes = checked('nodes', c_loc(p%nodes), shape(p%nodes, long), [3_long, any_extent], fault)
    end if
    if (allocated(p%triangles)) then
      c%triangle_count = size(p%triangles, 2, long)
      c%triangles = checked('triangles', c_loc(p%triangles), shape(p%triangles, long), &
                            [3_long, any_extent], fault)
    end if
    if (allocated(p%currents)) &
      c%currents = checked('currents', c_loc(p%currents), shape(p%currents, long), &
                           [3_long, c%node_count], fault)
    if (allocated(p%normals)) &
      c%normals = checked('normals', c_loc(p%normals), shape(p%normals, long), [3_long, c%node_count], fault)
    if (allocated(p%charges)) &
      c%charges = checked('charges', c_loc(p%charges), shape(p%charges, long), [c%node_count], fault)
  end subroutine describe_mesh

  subroutine describe_basis(p, fault, c)
    type(acefmm_rwg_problem), intent(in), target :: p
    type(complaint), intent(inout) :: fault
    type(c_rwg_problem), intent(inout) :: c
    integer(long) :: rows
    if (p%basis_kind == ACEFMM_BASIS_POINTS .and. allocated(p%first_point)) then
      c%unknown_count = max(0_long, size(p%first_point, kind=long) - 1)
      c%basis = checked('first_point', c_loc(p%first_point), shape(p%first_point, long), [any_extent], fault)
    end if
    if (.not. allocated(p%basis)) return
    select case (p%basis_kind)
    case (ACEFMM_BASIS_PAIRS, ACEFMM_BASIS_EDGES)
      rows = merge(2, 4, p%basis_kind == ACEFMM_BASIS_PAIRS)
      c%unknown_count = size(p%basis, 2, long)
      c%basis = checked('basis', c_loc(p%basis), shape(p%basis, long), [rows, any_extent], fault)
    case (ACEFMM_BASIS_OPPOSITE_SIDES, ACEFMM_BASIS_FOLLOWING_SIDES)
      c%unknown_count = max(0_long, maxval(abs(p%basis)))
      if (allocated(p%unknown_numbers)) then
        c%unknown_count = size(p%unknown_numbers, kind=long)
      else if (p%distributed .and. c%unknown_count > 0) then
        call complain(fault, 'a distributed side table needs unknown_numbers, to say which are this rank''s')
      end if
      c%basis = checked('basis', c_loc(p%basis), shape(p%basis, long), [3_long, c%triangle_count], fault)
    case (ACEFMM_BASIS_POINTS)
      call complain(fault, 'ACEFMM_BASIS_POINTS takes first_point in the place of basis')
    end select
  end subroutine describe_basis

  subroutine describe_lists(p, fault, c)
    type(acefmm_rwg_problem), intent(in), target :: p
    type(complaint), intent(inout) :: fault
    type(c_rwg_problem), intent(inout) :: c
    integer(long) :: weights
    weights = merge(c%triangle_count, c%unknown_count, p%weights_per_triangle)
    if (allocated(p%scales)) &
      c%scales = checked('scales', c_loc(p%scales), shape(p%scales, long), [c%unknown_count], fault)
    if (allocated(p%l_weights)) &
      c%l_weights = checked('l_weights', c_loc(p%l_weights), shape(p%l_weights, long), [weights], fault)
    if (allocated(p%m_weights)) &
      c%m_weights = checked('m_weights', c_loc(p%m_weights), shape(p%m_weights, long), [weights], fault)
    if (allocated(p%k_weights)) &
      c%k_weights = checked('k_weights', c_loc(p%k_weights), shape(p%k_weights, long), [weights], fault)
    if (allocated(p%node_numbers)) &
      c%node_numbers = checked('node_numbers', c_loc(p%node_numbers), shape(p%node_numbers, long), &
                               [c%node_count], fault)
    if (allocated(p%triangle_numbers)) &
      c%triangle_numbers = checked('triangle_numbers', c_loc(p%triangle_numbers), &
                                   shape(p%triangle_numbers, long), [c%triangle_count], fault)
    if (allocated(p%unknown_numbers)) &
      c%unknown_numbers = checked('unknown_numbers', c_loc(p%unknown_numbers), shape(p%unknown_numbers, long), &
                                  [c%unknown_count], fault)
  end subroutine describe_lists

  type(c_ptr) function checked(name, address, actual, expected, fault)
    character(*), intent(in) :: name
    type(c_ptr), intent(in) :: address
    integer(long), intent(in) :: actual(:), expected(:)
    type(complaint), intent(inout) :: fault
    call expect_shape(fault, name, actual, expected)
    checked = address
  end function checked

end module acefmm_rwg_description
