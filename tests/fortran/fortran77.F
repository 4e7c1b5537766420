C     The Fortran 77 entry points, by implicit interfaces. The modules
C     here only supply the reference. WP and the names come from CMake.
      PROGRAM F77
      USE CHECKS
      USE MOM_MESH
      USE REFERENCE
      INCLUDE 'acefmm.fi'
      INTEGER ROOM
      PARAMETER (ROOM = 100000)
      DOUBLE PRECISION SET(ACEFMM_F77_SETTINGS)
      COMPLEX(WP) LW, MW, X(1000), Y(1000), VALUES(ROOM)
      COMPLEX(WP), EXTERNAL :: ZMN
      INTEGER OP, N, M, IERR, STEPS, RANK, IA(1000), JA(ROOM)
      INTEGER CAUSE, PAIRS, DOUBT
      CHARACTER*200 TEXT
      SAVE
      DATA SET /ACEFMM_F77_SETTINGS*0D0/

      CALL LOAD_REFERENCE
      N = NEDGE
      X(:N) = CMPLX(NOISE(N, 1), KIND=WP)
      Z = CONJG(Z)
      CALL CONVENTIONS(NNODE, REAL(XYZ, WP), NTRI, CORNER, N, EDGE_TRI,
     &     CMPLX(CONJG(K), KIND=WP), ZMN, LW, MW, SET, IERR)
      CALL CHECK('the time sign',
     &     IERR .EQ. 0 .AND. NINT(SET(ACEFMM_F77_TIME_SIGN)) .EQ. -1)
      DO M = 1, 0, -1
         SET(ACEFMM_F77_SETTINGS) = M
         CALL CREATE(OP, NNODE, REAL(XYZ, WP), NTRI, CORNER, N,
     &        EDGE_TRI, CMPLX(CONJG(K), KIND=WP), LW, MW, SET,
     &        ACEFMM_COMM_WORLD, IERR)
         CALL CHECK('unused settings must be zero', IERR .EQ. M)
      END DO

      CALL FILL(OP, ZMN, IERR)
      CALL COMPARE('own entries', OP, X, N)
      CALL ACEFMM_F77_VERDICT(OP, CAUSE, PAIRS, DOUBT, IERR)
      CALL CHECK('a good verdict', IERR .EQ. 0 .AND. PAIRS .GT. 0
     &     .AND. CAUSE .EQ. ACEFMM_MISMATCH_NONE .AND. DOUBT .EQ. 0)
      CALL ACEFMM_F77_PATTERN(OP, N, 10, IA, JA, IERR)
      CALL CHECK_FAILURE(IERR, ACEFMM_ERROR_ARGUMENT, 'columns has')
      CALL ACEFMM_F77_PATTERN(OP, N, ROOM, IA, JA, IERR)
      DO M = 1, N
         VALUES(IA(M):IA(M+1)-1) =
     &        CMPLX(Z(M, JA(IA(M):IA(M+1)-1)), KIND=WP)
      END DO
      CALL SET_VALUES(OP, N, IA, JA, VALUES, IERR)
      CALL CHECK('values', IERR .EQ. 0)
      CALL COMPARE('values handed back', OP, X, N)

      CALL ACEFMM_F77_SERVE(OP, IERR)
      CALL ACEFMM_F77_RANK(RANK)
      IF (RANK .EQ. 0) THEN
         CALL SOLVE(OP, N, 1, X, Y, REAL(1D-3, WP), STEPS, IERR)
         CALL CHECK('solve', IERR .EQ. 0 .AND. STEPS .GT. 0)
         CALL CHECK_CLOSE('residual', MATMUL(Z, Y(:N)), NOISE(N, 1),
     &        1D-3 + TOLERANCE)
      END IF
      CALL ACEFMM_F77_DESTROY(OP, IERR)

      CALL CREATE(OP, NNODE, REAL(XYZ, WP), NTRI, CORNER, N, EDGE_TRI,
     &     CMPLX(CONJG(K), KIND=WP), LW, MW, SET, ACEFMM_COMM_WORLD,
     &     IERR)
      CALL ACEFMM_F77_SET_PATTERN(OP, N, SEQUENCE(N+1), SEQUENCE(N),
     &     IERR)
      CALL CHECK('a diagonal pattern', IERR .EQ. 0)
      CALL ACEFMM_F77_INTEGRATE(OP, IERR)
      CALL COMPARE('the integrals of the library', OP, X, N)
      M = OP
      CALL ACEFMM_F77_DESTROY(OP, IERR)
      CALL ACEFMM_F77_INTEGRATE(M, IERR)
      CALL ACEFMM_F77_MESSAGE(TEXT)
      CALL CHECK('a destroyed handle', IERR .EQ. ACEFMM_ERROR_STATE
     &     .AND. INDEX(TEXT, 'destroyed') .GT. 0)

C     The other time sign, in silence: CTest fails on any warning.
      SET(ACEFMM_F77_QUIET) = 1
      SET(ACEFMM_F77_TIME_SIGN) = 1
      CALL CREATE(OP, NNODE, REAL(XYZ, WP), NTRI, CORNER, N, EDGE_TRI,
     &     CMPLX(K, KIND=WP), CONJG(LW), CONJG(MW), SET,
     &     ACEFMM_COMM_WORLD, IERR)
      CALL FILL(OP, ZMN, IERR)
      CALL ACEFMM_F77_VERDICT(OP, CAUSE, PAIRS, DOUBT, IERR)
      CALL CHECK('a bad verdict', CAUSE .EQ. ACEFMM_MISMATCH_TIME_SIGN)
      CALL ACEFMM_F77_DESTROY(OP, IERR)
      CALL END_TEST
      END

      SUBROUTINE COMPARE(WHAT, OP, X, N)
      USE CHECKS
      USE REFERENCE
      INCLUDE 'acefmm.fi'
      CHARACTER*(*) WHAT
      INTEGER OP, N, IERR
      COMPLEX(WP) X(N), Y(N)
      CALL MULTIPLY(OP, ACEFMM_PART_WHOLE, ACEFMM_TRANSPOSED, N, 1, X,
     &     Y, IERR)
      CALL CHECK(WHAT, IERR .EQ. 0)
      CALL CHECK_CLOSE(WHAT, Y + (0D0,0D0), MATMUL(X, Z), TOLERANCE)
      END

      COMPLEX(WP) FUNCTION ZMN(M, N)
      USE REFERENCE
      INTEGER M, N
      ZMN = CMPLX(Z(M, N), KIND=WP)
      END
