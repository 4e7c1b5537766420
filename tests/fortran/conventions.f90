! The convention finder recovers how a host's matrix was made, or says that it cannot.
program conventions
  use acefmm
  use checks
  use mom_mesh
  use reference
  implicit none
  complex(dp), parameter :: zero = 0
  call load_reference
  call recover('a CFIE', [377 * weights(1), 377 * weights(2), zero], 1, .false.)
  call recover('an EFIE with exp(-iwt), without lengths', [-j * k, zero, zero], -1, .true.)
  call recover('L and K', [j, zero, (0.3_dp, 0.2_dp)], 1, .false.)
  call misfit
  call end_test

contains

  subroutine recover(what, made_with, time_sign, without_length)
    character(*), intent(in) :: what
    complex(dp), intent(in) :: made_with(3)
    integer, intent(in) :: time_sign
    logical, intent(in) :: without_length
    type(acefmm_rwg_problem) :: problem
    type(acefmm_options) :: options
    type(acefmm_rwg) :: op
    real(dp) :: residual
    options = small_leaves
    problem = usual_problem()
    problem%l_weight = 0
    problem%m_weight = 0
    z = dense(edge_sides(), merge(1.0_dp, edge_length, without_length), spread(made_with, 2, ntri))
    if (time_sign < 0) then
      z = conjg(z)
      problem%k = conjg(k)
      call acefmm_rwg_find_conventions(problem, options, entry_single=z_single, residual=residual)
    else
      call acefmm_rwg_find_conventions(problem, options, entry=z_entry, residual=residual)
    end if
    call check_below(what//', residual', residual, 1e-4_dp)
    call check(what, options%time_sign == time_sign .and. (problem%without_length .eqv. without_length))
    call check_close(what//', weights', [problem%l_weight, problem%m_weight, problem%k_weight], &
                     merge(made_with, conjg(made_with), time_sign > 0), 1e-4_dp)
    call acefmm_rwg_create(op, problem, options=options)
    call acefmm_rwg_fill_near(op, entry=z_entry)
    call check_operator(what, op)
    call acefmm_rwg_destroy(op)
  end subroutine recover

  ! The host's plus and minus triangles are not those of its table.
  subroutine misfit
    type(acefmm_rwg_problem) :: problem
    type(acefmm_options) :: options
    real(dp) :: residual
    integer :: ierr
    problem = usual_problem()
    z = dense(edge_sides(), sign(edge_length, real_noise(nedge, 1)), spread(weights, 2, ntri))
    call acefmm_rwg_find_conventions(problem, options, ierr, z_entry, residual=residual)
    call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, 'sign')
    call check('the misfit is reported', residual > 0.1_dp)
  end subroutine misfit

end program conventions
