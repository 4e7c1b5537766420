! The kernels of point sums. Their formulas are in acefmm/sum.h.
module acefmm_kernels
  use acefmm_c_types
  use acefmm_scalars
  implicit none
  private
  public :: acefmm_kernel, kernel_for_c, acefmm_helmholtz, acefmm_maxwell, acefmm_laplace, acefmm_yukawa
  public :: acefmm_stokeslet, acefmm_power, acefmm_log, acefmm_gaussian, acefmm_multiquadric
  public :: acefmm_polyharmonic, acefmm_radial

  abstract interface
    subroutine radial_derivatives(r, order, derivatives)
      import :: dp
      real(dp), intent(in) :: r
      integer, intent(in) :: order
      real(dp), intent(out) :: derivatives(0:order)
    end subroutine radial_derivatives
  end interface

  type acefmm_kernel
    private
    integer :: kind = 0
    complex(dp) :: k = 0
    real(dp) :: parameter = 0
    procedure(radial_derivatives), pointer, nopass :: radial => null()
    integer(long) :: reserved(4) = 0    ! room for later components, since hosts compile in the size
  end type acefmm_kernel

contains

  type(acefmm_kernel) function acefmm_helmholtz(k)
    class(*), intent(in) :: k
    acefmm_helmholtz = acefmm_kernel(ACEFMM_KERNEL_HELMHOLTZ, complex_number(k))
  end function acefmm_helmholtz

  type(acefmm_kernel) function acefmm_maxwell(k)
    class(*), intent(in) :: k
    acefmm_maxwell = acefmm_kernel(ACEFMM_KERNEL_MAXWELL, complex_number(k))
  end function acefmm_maxwell

  type(acefmm_kernel) function acefmm_laplace()
    acefmm_laplace = acefmm_kernel(ACEFMM_KERNEL_LAPLACE)
  end function acefmm_laplace

  type(acefmm_kernel) function acefmm_yukawa(gamma)
    class(*), intent(in) :: gamma
    acefmm_yukawa = acefmm_kernel(ACEFMM_KERNEL_YUKAWA, parameter=real_number(gamma))
  end function acefmm_yukawa

  type(acefmm_kernel) function acefmm_stokeslet()
    acefmm_stokeslet = acefmm_kernel(ACEFMM_KERNEL_STOKESLET)
  end function acefmm_stokeslet

  type(acefmm_kernel) function acefmm_power(nu)
    class(*), intent(in) :: nu
    acefmm_power = acefmm_kernel(ACEFMM_KERNEL_POWER, parameter=real_number(nu))
  end function acefmm_power

  type(acefmm_kernel) function acefmm_log()
    acefmm_log = acefmm_kernel(ACEFMM_KERNEL_LOG)
  end function acefmm_log

  type(acefmm_kernel) function acefmm_gaussian(width)
    class(*), intent(in) :: width
    acefmm_gaussian = acefmm_kernel(ACEFMM_KERNEL_GAUSSIAN, parameter=real_number(width))
  end function acefmm_gaussian

  type(acefmm_kernel) function acefmm_multiquadric(shape)
    class(*), intent(in) :: shape
    acefmm_multiquadric = acefmm_kernel(ACEFMM_KERNEL_MULTIQUADRIC, parameter=real_number(shape))
  end function acefmm_multiquadric

  type(acefmm_kernel) function acefmm_polyharmonic(power)
    class(*), intent(in) :: power
    acefmm_polyharmonic = acefmm_kernel(ACEFMM_KERNEL_POLYHARMONIC, parameter=real_number(power))
  end function acefmm_polyharmonic

  ! `derivatives` must stay callable until the sums made with this kernel are destroyed.
  type(acefmm_kernel) function acefmm_radial(derivatives)
    procedure(radial_derivatives) :: derivatives
    acefmm_radial%kind = ACEFMM_KERNEL_RADIAL
    acefmm_radial%radial => derivatives
  end function acefmm_radial

  ! The result points to `kernel`.
  function kernel_for_c(kernel) result(c)
    type(acefmm_kernel), intent(in), target :: kernel
    type(c_kernel) :: c
    c = c_kernel(c_sizeof(c), kernel%kind, k=kernel%k, parameter=kernel%parameter)
    if (.not. associated(kernel%radial)) return
    c%function = c_funloc(relay_radial)
    c%context = c_loc(kernel)
  end function kernel_for_c

  subroutine relay_radial(r, order, derivatives, context) bind(c, name='')
    real(c_double), value :: r
    integer(c_int), value :: order
    real(c_double), intent(out) :: derivatives(0:order)
    type(c_ptr), value :: context
    type(acefmm_kernel), pointer :: kernel
    call c_f_pointer(context, kernel)
    call kernel%radial(r, order, derivatives)
  end subroutine relay_radial

end module acefmm_kernels
