! Van der Vorst's Bi-CGSTAB.
module mom_bicgstab
  use mom_mesh, only: dp
  implicit none
  private
  public :: bicgstab

contains

  ! Solves Z x = b to the relative residual `goal`.
  subroutine bicgstab(matvec, b, x, goal)
    interface
      subroutine matvec(x, y)
        complex(kind(1.0d0)), intent(in) :: x(:)
        complex(kind(1.0d0)), intent(out) :: y(:)
      end subroutine matvec
    end interface
    complex(dp), intent(in) :: b(:)
    complex(dp), intent(out) :: x(:)
    real(dp), intent(in) :: goal
    complex(dp), allocatable :: r(:), p(:), zp(:), zr(:)
    complex(dp) :: rho, step, omega
    integer :: iteration
    allocate (r(size(b)), p(size(b)), zp(size(b)), zr(size(b)))
    x = 0
    r = b
    p = b
    do iteration = 1, 1000
      rho = dot_product(b, r)
      call matvec(p, zp)
      step = rho / dot_product(b, zp)
      r = r - step * zp
      call matvec(r, zr)
      omega = dot_product(zr, r) / dot_product(zr, zr)
      x = x + step * p + omega * r
      r = r - omega * zr
      if (sum(abs(r)**2) <= goal**2 * sum(abs(b)**2)) exit
      p = r + dot_product(b, r) / rho * step / omega * (p - omega * zp)
    end do
    if (iteration > 1000) stop 'Bi-CGSTAB did not converge'
    deallocate (r, p, zp, zr)
  end subroutine bicgstab

end module mom_bicgstab
