! Scattering runs against the Mie series, with their callbacks and their failures.
module scattering_callbacks
  use acefmm
  implicit none
  integer :: coarse_warnings = 0

contains

  subroutine count_warnings(kind, text)
    integer, intent(in) :: kind
    character(*), intent(in) :: text
    if (kind == ACEFMM_MESSAGE_WARNING .and. index(text, 'too long') > 0) coarse_warnings = coarse_warnings + 1
  end subroutine count_warnings

  logical function after_first_frequency(progress)
    type(acefmm_scatter_progress), intent(in) :: progress
    after_first_frequency = progress%event == ACEFMM_EVENT_WAVES .and. progress%frequency == 1
  end function after_first_frequency

end module scattering_callbacks

program scattering
  use, intrinsic :: iso_c_binding
  use acefmm
  use checks
  use mom_mesh, only: dp
  use scattering_callbacks
  implicit none

  interface
    subroutine mie_amplitudes(k, radius, theta, amplitudes) bind(c)
      import
      real(c_double), value :: k, radius, theta
      complex(c_double_complex), intent(out) :: amplitudes(2)
    end subroutine mie_amplitudes
  end interface

  real(dp), parameter :: pi = acos(-1.0_dp), radius = 0.3_dp, one_metre = 299792458
  type(acefmm_scatter_problem) :: sphere
  character(4096) :: cube

  call get_command_argument(1, cube)
  call acefmm_mesh_read(cube, sphere%nodes, sphere%triangles, max_edge=0.15_dp)
  sphere%nodes = sphere%nodes - 0.5_dp
  sphere%nodes = radius * sphere%nodes / spread(norm2(sphere%nodes, 1), 1, 3)
  sphere%frequencies = [one_metre, one_metre / 2]
  sphere%theta = 30.0_dp * (sequence(7) - 1)
  call test_stop_and_resume(sphere)
  call test_mesh_and_currents(sphere)
  call test_mistakes(sphere)
  call end_test

contains

  function mie(frequency) result(s)
    integer, intent(in) :: frequency
    complex(dp) :: s(2, 2, 7), series(2)
    integer :: i
    s = 0
    do i = 1, 7
      call mie_amplitudes(2 * pi * sphere%frequencies(frequency) / one_metre, radius, sphere%theta(i) * pi / 180, &
                          series)
      s(1, 1, i) = series(1)
      s(2, 2, i) = series(2)
    end do
  end function mie

  subroutine test_stop_and_resume(given)
    type(acefmm_scatter_problem), intent(in) :: given
    type(acefmm_scatter_problem) :: problem
    type(acefmm_scatter) :: run
    type(acefmm_scatter_info) :: info
    type(acefmm_scatter_report) :: first, second
    complex(dp), allocatable :: s(:, :, :, :, :)
    integer :: ierr, unit
    problem = given
    problem%solver = ACEFMM_SOLVER_GMRES
    call get_command_argument(2, problem%checkpoint)
    call acefmm_scatter_create(run, problem, on_progress=after_first_frequency)
    call acefmm_scatter_solve(run, s, ierr)
    call check_failure(ierr, ACEFMM_ERROR_CONVERGENCE, 'stopped the run')
    call acefmm_scatter_get_info(run, info)
    call check('one frequency is left', info%stopped /= 0 .and. info%solves_left == 1)
    call acefmm_scatter_destroy(run)

    problem%resume = .true.
    call acefmm_scatter_create(run, problem)
    call acefmm_scatter_solve(run, s)
    call acefmm_scatter_get_report(run, 1, first)
    call acefmm_scatter_get_report(run, 2, second)
    call check('only it is solved', first%products == 0 .and. second%products > 0)
    call check('the shape of the amplitudes', all(shape(s) == [2, 2, 7, 1, 2]))
    call check_close('against Mie', [s], [mie(1), mie(2)], 0.03_dp)
    call check_below('dBsm', abs(acefmm_dbsm(cmplx(0, 5 / sqrt(pi), dp)) - 20), 1e-12_dp)
    call acefmm_scatter_destroy(run)
    if (acefmm_rank() > 0) return
    open (newunit=unit, file=problem%checkpoint, status='old')
    close (unit, status='delete')
  end subroutine test_stop_and_resume

  ! A small sphere carries 3/2 of n x H, and H is -y / eta for the wave v from +z.
  subroutine test_mesh_and_currents(given)
    type(acefmm_scatter_problem), intent(in) :: given
    type(acefmm_scatter_problem) :: problem
    type(acefmm_scatter) :: run
    type(acefmm_scatter_forecast) :: forecast
    complex(dp), allocatable :: s(:, :, :, :, :), currents(:, :), expected(:, :)
    real(dp), allocatable :: nodes(:, :)
    integer, allocatable :: triangles(:, :)
    real(dp) :: n(3)
    integer :: t
    problem = given
    problem%frequencies = [one_metre / 200]
    problem%kept_currents = 1
    call acefmm_scatter_create(run, problem)
    call acefmm_scatter_get_forecast(run, 1, forecast)
    call check('a small body is solved by LU', forecast%solver == ACEFMM_SOLVER_LU)
    call acefmm_scatter_get_mesh(run, nodes, triangles)
    call acefmm_scatter_solve(run, s)
    call acefmm_scatter_get_currents(run, 1, 1, ACEFMM_POLARISATION_V, currents)
    allocate (expected(3, size(triangles, 2)))
    do t = 1, size(triangles, 2)
      n = sum(nodes(:, triangles(:, t)), 2)
      expected(:, t) = 1.5_dp * [n(3), 0.0_dp, -n(1)] / norm2(n) / 376.73_dp
    end do
    call check_close('currents', [currents], [expected], 0.1_dp)
    call acefmm_scatter_destroy(run)
  end subroutine test_mesh_and_currents

  subroutine test_mistakes(given)
    type(acefmm_scatter_problem), intent(in) :: given
    type(acefmm_scatter_problem) :: problem
    type(acefmm_scatter) :: run, copy
    type(acefmm_scatter_body) :: body
    complex(dp), allocatable :: s(:, :, :, :, :)
    integer :: ierr
    problem = given
    if (acefmm_rank() == 0) problem%nodes = given%nodes(:2, :)
    call acefmm_scatter_create(run, problem, ierr)
    call check_failure(ierr, ACEFMM_ERROR_ARGUMENT, 'nodes has shape (2,')
    problem = acefmm_scatter_problem(path=cube, frequencies=[one_metre])
    call acefmm_scatter_create(run, problem, on_message=count_warnings)
    call check('rank 0 is warned', coarse_warnings == merge(1, 0, acefmm_rank() == 0))
    call acefmm_scatter_get_body(run, body)
    call check('the cube is closed', body%closed_parts == 1 .and. body%read_triangles == 12)
    call check_below('its area and size', abs(body%area - 6) + sum(abs(body%upper - 1)), 1e-12_dp)
    copy = run
    call acefmm_scatter_destroy(run)
    call acefmm_scatter_solve(copy, s, ierr)
    call check_failure(ierr, ACEFMM_ERROR_STATE, 'destroyed')
  end subroutine test_mistakes

end program scattering
