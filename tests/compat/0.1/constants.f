! The constants of the module and of the include file, and the defaults
! of the module's options.
      program constants
      use acefmm
      use reference_calls, only: expect
      implicit none
      type(acefmm_options) o
      type(acefmm_solve_options) s
      include 'constants.inc'
      call without_module()
      call expect(o%tolerance .eq. 1d-3 .and. o%time_sign .eq. 1 .and.
     &  all([o%threads, o%verbose, o%precision, o%order, o%buffer_boxes,
     &  o%leaf_size, o%balance, o%tune] .eq. 0) .and.
     &  all([o%oversampling, o%box_size] .eq. 0), 'the default options')
      call expect(s%residual .eq. 1d-3 .and. all([s%max_iterations,
     &  s%restart, s%preconditioner, s%use_guess] .eq. 0),
     &  'the default options of a solve')
      end

      subroutine without_module()
      implicit none
      include 'acefmm.fi'
      include 'constants.inc'
      end

      subroutine same(constant, value)
      implicit none
      integer, intent(in) :: constant, value
      if (constant .eq. value) return
      print *, 'failed: a constant that was', value, 'is', constant
      error stop 1
      end
