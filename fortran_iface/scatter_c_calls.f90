! The C calls of acefmm/scatter.h.
module acefmm_scatter_c_calls
  use acefmm_c_types
  implicit none

  interface
    integer(c_int) function c_create(run, problem, options, comm) &
        bind(c, name='acefmm_scatter_create')
      import
      type(c_ptr), intent(out) :: run
      type(c_scatter_problem), intent(in) :: problem
      type(c_ptr), value :: options
      integer(c_int), value :: comm
    end function c_create

    integer(c_int) function c_destroy(run) &
        bind(c, name='acefmm_scatter_destroy')
      import
      type(c_ptr), intent(inout) :: run
    end function c_destroy

    integer(c_int) function c_solve(run, amplitudes) &
        bind(c, name='acefmm_scatter_solve')
      import
      type(c_ptr), value :: run
      complex(c_double_complex), intent(out) :: amplitudes(*)
    end function c_solve

    integer(c_int) function c_get_mesh(run, nodes, triangles) &
        bind(c, name='acefmm_scatter_get_mesh')
      import
      type(c_ptr), value :: run
      real(c_double), intent(out) :: nodes(*)
      integer(c_int32_t), intent(out) :: triangles(*)
    end function c_get_mesh

    integer(c_int) function c_write_mesh(run, file) &
        bind(c, name='acefmm_scatter_write_mesh')
      import
      type(c_ptr), value :: run, file
    end function c_write_mesh

    integer(c_int) function c_get_faults(run, count, kinds, corners) &
        bind(c, name='acefmm_scatter_get_faults')
      import
      type(c_ptr), value :: run, kinds, corners
      integer(c_int64_t), intent(out) :: count
    end function c_get_faults

    integer(c_int) function c_get_currents(run, frequency, wave, polarisation, first, count, currents) &
        bind(c, name='acefmm_scatter_get_currents')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: frequency, wave, polarisation
      integer(c_int64_t), value :: first, count
      complex(c_double_complex), intent(out) :: currents(*)
    end function c_get_currents

    pure real(c_double) function c_dbsm(amplitude) bind(c, name='acefmm_dbsm')
      import
      complex(c_double_complex), value :: amplitude
    end function c_dbsm

    integer(c_int) function c_get_body(run, body) &
        bind(c, name='acefmm_scatter_get_body')
      import
      type(c_ptr), value :: run
      type(acefmm_scatter_body), intent(inout) :: body
    end function c_get_body

    integer(c_int) function c_get_info(run, info) &
        bind(c, name='acefmm_scatter_get_info')
      import
      type(c_ptr), value :: run
      type(acefmm_scatter_info), intent(inout) :: info
    end function c_get_info

    integer(c_int) function c_get_forecast(run, frequency, forecast) &
        bind(c, name='acefmm_scatter_get_forecast')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: frequency
      type(acefmm_scatter_forecast), intent(inout) :: forecast
    end function c_get_forecast

    integer(c_int) function c_get_report(run, frequency, report) &
        bind(c, name='acefmm_scatter_get_report')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: frequency
      type(acefmm_scatter_report), intent(inout) :: report
    end function c_get_report

    integer(c_int) function c_refuse_call(run, status, message) &
        bind(c, name='acefmm_scatter_refuse')
      import
      type(c_ptr), value :: run
      integer(c_int), value :: status
      character(kind=c_char), intent(in) :: message(*)
    end function c_refuse_call
  end interface

end module acefmm_scatter_c_calls
