! What a scattering run gives. Each call allocates its arrays, on every rank.
module acefmm_scatter_results
  use acefmm_c_files
  use acefmm_failures
  use acefmm_scatter_c_calls
  use acefmm_scatter_handle
  implicit none
  private
  public :: acefmm_scatter_solve, acefmm_scatter_get_mesh, acefmm_scatter_get_currents, acefmm_dbsm
  public :: acefmm_scatter_write_mesh, acefmm_scatter_get_faults
  public :: acefmm_scatter_get_body, acefmm_scatter_get_info, acefmm_scatter_get_forecast, acefmm_scatter_get_report

contains

  ! amplitudes(received, incident, direction, wave, frequency). After a failure it stays allocated only if it
  ! holds what was reached.
  subroutine acefmm_scatter_solve(run, amplitudes, ierr)
    type(acefmm_scatter), intent(in) :: run
    complex(dp), allocatable, intent(out) :: amplitudes(:, :, :, :, :)
    integer, intent(out), optional :: ierr
    type(acefmm_scatter_info) :: info
    integer :: status, failed
    status = c_get_info(c_run_of(run), info)
    if (status == ACEFMM_SUCCESS) then
      allocate (amplitudes(2, 2, info%directions, info%waves, info%frequencies), stat=failed)
      if (failed /= 0) status = out_of_memory(run, 'acefmm_scatter_solve')
      if (failed == 0) status = c_solve(c_run_of(run), amplitudes)
      if (failed == 0 .and. all(status /= [ACEFMM_SUCCESS, ACEFMM_ERROR_CONVERGENCE])) deallocate (amplitudes)
    end if
    call finish(status, ierr)
  end subroutine acefmm_scatter_solve

  subroutine acefmm_scatter_get_mesh(run, nodes, triangles, ierr)
    type(acefmm_scatter), intent(in) :: run
    real(dp), allocatable, intent(out) :: nodes(:, :)
    integer, allocatable, intent(out) :: triangles(:, :)
    integer, intent(out), optional :: ierr
    type(acefmm_scatter_info) :: info
    integer :: status, failed
    status = c_get_info(c_run_of(run), info)
    if (status == ACEFMM_SUCCESS) then
      allocate (nodes(3, info%nodes), triangles(3, info%triangles), stat=failed)
      if (failed /= 0) status = out_of_memory(run, 'acefmm_scatter_get_mesh')
      if (failed == 0) status = c_get_mesh(c_run_of(run), nodes, triangles)
    end if
    call finish(status, ierr)
  end subroutine acefmm_scatter_get_mesh

  ! Rank 0 writes the file.
  subroutine acefmm_scatter_write_mesh(run, path, ierr)
    type(acefmm_scatter), intent(in) :: run
    character(*), intent(in) :: path
    integer, intent(out), optional :: ierr
    type(acefmm_scatter_info) :: info
    type(c_ptr) :: file
    integer :: status, ignored
    file = c_null_ptr
    status = c_get_info(c_run_of(run), info)
    if (status == ACEFMM_SUCCESS) then
      if (info%rank == 0) file = fopen(trim(path)//c_null_char, for_writing)
      if (info%rank == 0 .and. .not. c_associated(file)) then
        status = c_refuse_call(c_run_of(run), ACEFMM_ERROR_FILE, 'cannot write '//trim(path)//c_null_char)
      else
        status = c_write_mesh(c_run_of(run), file)
      end if
    end if
    if (c_associated(file)) ignored = fclose(file) ! the call has flushed it
    call finish(status, ierr)
  end subroutine acefmm_scatter_write_mesh

  ! Not collective. kinds(fault) and corners(3, corner, fault).
  subroutine acefmm_scatter_get_faults(run, kinds, corners, ierr)
    type(acefmm_scatter), intent(in) :: run
    integer, allocatable, intent(out), target :: kinds(:)
    real(dp), allocatable, intent(out), target :: corners(:, :, :)
    integer, intent(out), optional :: ierr
    integer(c_int64_t) :: count
    integer :: status, failed
    status = c_get_faults(c_run_of(run), count, c_null_ptr, c_null_ptr)
    if (status == ACEFMM_SUCCESS) then
      allocate (kinds(count), corners(3, 3, count), stat=failed)
      if (failed /= 0) then
        status = refuse(ACEFMM_COMM_NONE, ACEFMM_ERROR_MEMORY, complaint('acefmm_scatter_get_faults', 'out of memory'))
      else if (count > 0) then
        status = c_get_faults(c_run_of(run), count, c_loc(kinds), c_loc(corners))
      end if
    end if
    call finish(status, ierr)
  end subroutine acefmm_scatter_get_faults

  ! currents(3, triangle)
  subroutine acefmm_scatter_get_currents(run, frequency, wave, polarisation, currents, ierr)
    type(acefmm_scatter), intent(in) :: run
    integer, intent(in) :: frequency, wave, polarisation
    complex(dp), allocatable, intent(out) :: currents(:, :)
    integer, intent(out), optional :: ierr
    type(acefmm_scatter_info) :: info
    integer :: status, failed
    status = c_get_info(c_run_of(run), info)
    if (status == ACEFMM_SUCCESS) then
      allocate (currents(3, info%triangles), stat=failed)
      if (failed /= 0) status = out_of_memory(run, 'acefmm_scatter_get_currents')
      if (failed == 0) status = c_get_currents(c_run_of(run), c_index(frequency), c_index(wave), polarisation, &
                                               0_long, info%triangles, currents)
    end if
    call finish(status, ierr)
  end subroutine acefmm_scatter_get_currents

  subroutine acefmm_scatter_get_body(run, body, ierr)
    type(acefmm_scatter), intent(in) :: run
    type(acefmm_scatter_body), intent(inout) :: body
    integer, intent(out), optional :: ierr
    call finish(c_get_body(c_run_of(run), body), ierr)
  end subroutine acefmm_scatter_get_body

  subroutine acefmm_scatter_get_info(run, info, ierr)
    type(acefmm_scatter), intent(in) :: run
    type(acefmm_scatter_info), intent(inout) :: info
    integer, intent(out), optional :: ierr
    call finish(c_get_info(c_run_of(run), info), ierr)
  end subroutine acefmm_scatter_get_info

  subroutine acefmm_scatter_get_forecast(run, frequency, forecast, ierr)
    type(acefmm_scatter), intent(in) :: run
    integer, intent(in) :: frequency
    type(acefmm_scatter_forecast), intent(inout) :: forecast
    integer, intent(out), optional :: ierr
    call finish(c_get_forecast(c_run_of(run), c_index(frequency), forecast), ierr)
  end subroutine acefmm_scatter_get_forecast

  subroutine acefmm_scatter_get_report(run, frequency, report, ierr)
    type(acefmm_scatter), intent(in) :: run
    integer, intent(in) :: frequency
    type(acefmm_scatter_report), intent(inout) :: report
    integer, intent(out), optional :: ierr
    call finish(c_get_report(c_run_of(run), c_index(frequency), report), ierr)
  end subroutine acefmm_scatter_get_report

  elemental real(dp) function acefmm_dbsm(amplitude)
    complex(dp), intent(in) :: amplitude
    acefmm_dbsm = c_dbsm(amplitude)
  end function acefmm_dbsm

  integer function c_index(index)
    integer, intent(in) :: index
    c_index = max(index, 0) - 1
  end function c_index

  ! Collective, in place of the C call.
  integer function out_of_memory(run, routine)
    type(acefmm_scatter), intent(in) :: run
    character(*), intent(in) :: routine
    type(complaint) :: fault
    fault%routine = routine
    fault%text = 'out of memory for the results'
    out_of_memory = c_refuse_call(c_run_of(run), ACEFMM_ERROR_MEMORY, c_text(fault))
  end function out_of_memory

end module acefmm_scatter_results
