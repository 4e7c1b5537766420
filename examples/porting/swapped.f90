! Scattering from a conducting body by the method of moments.
module mom_system
  use acefmm
  use mom_matrix
  use mom_mesh
  implicit none
  type(acefmm_rwg) :: z

contains

  subroutine fill
    call acefmm_rwg_create(z, xyz, corner, edge_tri, k, alpha * j * k * eta, (1 - alpha) * eta)
    call acefmm_rwg_fill_near(z, entry=zmn)
  end subroutine fill

  subroutine matvec(x, y)
    complex(dp), intent(in) :: x(:)
    complex(dp), intent(out) :: y(:)
    call acefmm_rwg_apply(z, x, y)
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
  if (acefmm_rank() == 0) call print_rcs(current)
  deallocate (b, current)
  call acefmm_rwg_destroy(z)
end program scatter
