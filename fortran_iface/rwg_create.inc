! The body of a module with the short form of acefmm_rwg_create, for real(wp) nodes.
  use acefmm_c_types, only: acefmm_options
  use acefmm_rwg_description
  use acefmm_rwg_handle
  use acefmm_scalars
  implicit none
  private
  public :: acefmm_rwg_create

  interface acefmm_rwg_create
    module procedure create_from_tables
  end interface acefmm_rwg_create

contains

  subroutine create_from_tables(op, nodes, triangles, basis, k, l_weight, m_weight, ierr, options, comm)
    type(acefmm_rwg), intent(out) :: op
    real(wp), intent(in) :: nodes(:, :)
    integer, intent(in) :: triangles(:, :), basis(:, :)
    class(*), intent(in) :: k, l_weight, m_weight
    integer, intent(out), optional :: ierr
    type(acefmm_options), intent(in), optional :: options
    class(*), intent(in), optional :: comm
    type(acefmm_rwg_problem) :: problem
    problem = acefmm_rwg_problem(nodes, triangles, basis, k)
    problem%l_weight = complex_number(l_weight)
    problem%m_weight = complex_number(m_weight)
    call acefmm_rwg_create(op, problem, ierr, options, comm)
  end subroutine create_from_tables
