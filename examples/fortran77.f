C     The input impedance of a strip dipole, 10.5 wavelengths long and
C     fed in the middle, from fixed-form Fortran 77 with no module.
      PROGRAM DIPOLE
      INCLUDE 'acefmm.fi'
      INTEGER CELLS, NN, NT, N
      PARAMETER (CELLS = 210, NN = 2*CELLS + 2, NT = 2*CELLS, N = NT-1)
      DOUBLE PRECISION XYZ(3,NN), SET(ACEFMM_F77_SETTINGS), WIDTH
      COMPLEX*16 K, LW, MW, B(N), X(N), ZIN
      INTEGER TRI(3,NT), BASIS(2,N), OP, I, STEPS, RANK, IERR
      DATA SET /ACEFMM_F77_SETTINGS*0D0/, B /N*(0D0,0D0)/

      WIDTH = 0.02D0
      DO I = 1, NN
         XYZ(1,I) = 0.05D0 * INT(0.5D0*(I - 1))
         XYZ(2,I) = WIDTH * MOD(I, 2)
         XYZ(3,I) = 0D0
      END DO
      DO I = 1, NT
         TRI(1,I) = I
         TRI(2,I) = I + 2 - MOD(I, 2)
         TRI(3,I) = I + 1 + MOD(I, 2)
      END DO
      DO I = 1, N
         BASIS(1,I) = I
         BASIS(2,I) = I + 1
      END DO
      B(CELLS) = WIDTH

      K = 8D0 * ATAN(1D0)
      LW = (0D0,1D0) * K * 376.73D0
      MW = 0D0
      SET(ACEFMM_F77_TOLERANCE) = 1D-4
      CALL ACEFMM_F77_ZCREATE(OP, NN, XYZ, NT, TRI, N, BASIS, K, LW, MW,
     &                        SET, ACEFMM_COMM_WORLD, IERR)
      CALL CHECK(IERR)
      CALL ACEFMM_F77_INTEGRATE(OP, IERR)
      CALL CHECK(IERR)
      CALL ACEFMM_F77_ZSOLVE(OP, N, 1, B, X, 1D-4, STEPS, IERR)
      CALL CHECK(IERR)
      CALL ACEFMM_F77_DESTROY(OP, IERR)

      ZIN = 1D0 / (X(CELLS) * WIDTH)
      CALL ACEFMM_F77_RANK(RANK)
      IF (RANK .EQ. 0) WRITE (*,'(A,2F8.1)') 'impedance, ohms:', ZIN
      END

      SUBROUTINE CHECK(IERR)
      INTEGER IERR
      CHARACTER*200 TEXT
      IF (IERR .EQ. 0) RETURN
      CALL ACEFMM_F77_MESSAGE(TEXT)
      WRITE (*,*) TEXT
      STOP 1
      END
