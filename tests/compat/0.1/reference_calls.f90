! reference.h, for the Fortran programs.
module reference_calls
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  implicit none
  private
  public :: dp, ribbon, ribbon_entry, ribbon_block, ribbon_points, direct_sum, expect, is_close, noise
  public :: helmholtz, maxwell, laplace, yukawa, stokeslet, power, logarithm, gaussian, multiquadric
  public :: polyharmonic, own

  integer, parameter :: dp = c_double
  enum, bind(c)
    enumerator :: helmholtz = 1, maxwell, laplace, yukawa, stokeslet, power, logarithm, gaussian, multiquadric
    enumerator :: polyharmonic, own
  end enum

  interface
    subroutine ribbon(curved, k, weights, nodes, triangles, pairs) bind(c, name='ribbon_')
      import
      integer(c_int), intent(in) :: curved
      complex(c_double_complex), intent(in) :: k, weights(3)
      real(c_double), intent(out) :: nodes(3, *)
      integer(c_int), intent(out) :: triangles(3, *), pairs(2, *)
    end subroutine ribbon

    subroutine ribbon_entry(m, n, value) bind(c, name='matrix_')
      import
      integer(c_int), intent(in) :: m, n
      complex(c_double_complex), intent(out) :: value
    end subroutine ribbon_entry

    subroutine ribbon_block(test, source, block) bind(c, name='block_')
      import
      integer(c_int), intent(in) :: test, source
      complex(c_double_complex), intent(out) :: block(3, 3)
    end subroutine ribbon_block

    subroutine ribbon_points(unknown, points, currents, charges, normals) bind(c)
      import
      integer(c_int), value :: unknown
      real(c_double), intent(out) :: points(3, 6), currents(3, 6), charges(6), normals(3, 6)
    end subroutine ribbon_points

    subroutine c_direct_sum(kind, parameter, source_count, sources, strengths, second, target_count, targets, &
                            exact) bind(c, name='direct_sum')
      import
      integer(c_int), value :: kind, source_count, target_count
      complex(c_double_complex), value :: parameter
      real(c_double), intent(in) :: sources(*), targets(*)
      complex(c_double_complex), intent(in) :: strengths(*), second(*)
      complex(c_double_complex), intent(out) :: exact(*)
    end subroutine c_direct_sum

    logical(c_bool) function c_is_close(count, got, exact, bound) bind(c, name='is_close')
      import
      integer(c_int), value :: count
      complex(c_double_complex), intent(in) :: got(*), exact(*)
      real(c_double), value :: bound
    end function c_is_close

    subroutine c_noise(count, numbers) bind(c, name='noise')
      import
      integer(c_int), value :: count
      real(c_double), intent(out) :: numbers(*)
    end subroutine c_noise
  end interface

contains

  function direct_sum(kind, parameter, sources, targets, strengths, second) result(exact)
    integer, intent(in) :: kind
    complex(dp), intent(in) :: parameter, strengths(:)
    real(dp), intent(in) :: sources(:, :), targets(:, :)
    complex(dp), intent(in), optional :: second(:)
    complex(dp) :: exact(12, size(targets, 2)), other(size(sources))
    other = 0
    if (present(second)) other = second
    call c_direct_sum(kind, parameter, size(sources, 2), sources, strengths, other, size(targets, 2), targets, &
                      exact)
  end function direct_sum

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    write (error_unit, '(2a)') 'failed: ', what
    error stop 1
  end subroutine expect

  logical function is_close(got, exact, bound)
    complex(dp), intent(in) :: got(:), exact(:)
    real(dp), intent(in) :: bound
    is_close = size(got) == size(exact)
    if (is_close) is_close = c_is_close(size(got), got, exact, bound)
  end function is_close

  function noise(count) result(numbers)
    integer, intent(in) :: count
    real(dp) :: numbers(count)
    call c_noise(count, numbers)
  end function noise

end module reference_calls
