! A host written for FMM3D. Release 2 has 8-byte integers and a factor 1/(4 pi).
program relinked
  implicit none
  real(8), parameter :: source(3, 2) = reshape([0, 0, 0, 0, 0, 2], [3, 2]), charge(2) = [1, 3]
  real(8), parameter :: exact = 1.5d0/merge(1d0, 16*atan(1d0), FMM3D_RELEASE == 1)
  integer(4*FMM3D_RELEASE) :: ns = 2, ier
  real(8) :: pot(2)

  call lfmm3d_s_c_p(1d-6, ns, source, charge, pot, ier)
  if (ier /= 0 .or. .not. abs(pot(1)/exact - 1) < 1d-6) error stop 'the potential is wrong'
end program
