! Scattering from a conducting body by the method of moments.
module mom_system
  use mom_matrix
  use mom_mesh
  implicit none
  complex(dp), allocatable :: z(:, :)

contains

  subroutine fill
    integer :: m, n
    allocate (z(nedge, nedge))
    do m = 1, nedge
      do n = 1, nedge
        z(m, n) = zmn(m, n)
      end do
    end do
  end subroutine fill

  subroutine matvec(x, y)
    complex(dp), intent(in) :: x(:)
    complex(dp), intent(out) :: y(:)
    y = matmul(z, x)
  end subroutine matvec

end module mom_system

program scatter
  use mom_bicgstab
  use mom_fields
  use mom_input
  use mom_system
  implicit none
  complex(dp), allocatable :: b(:), current(:)

  call read_problem
  call fill
  allocate (b(nedge), current(nedge))
  call excite(b)
  call bicgstab(matvec, b, current, 1e-4_dp)
  call print_rcs(current)
  deallocate (b, current)
  deallocate (z)
end program scatter
